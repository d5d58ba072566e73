namespace Thalweg;

/// <summary>The method by which a model is solved.</summary>
public enum Algorithm
{
    /// <summary>Chosen from the model's structure.</summary>
    Automatic,

    /// <summary>Spatial branch-and-bound on our own simplex, also for linear models.</summary>
    Spatial,

    /// <summary>
    /// The interior-point method alone, from the start values, with integer variables fixed at theirs. It finds a local optimum
    /// and proves no bound.
    /// </summary>
    Local,
}
