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

    /// <summary>
    /// For convex models: branch-and-bound that solves the continuous relaxation at each node (Gupta and Ravindran 1985).
    /// </summary>
    NlpBb,

    /// <summary>
    /// For convex models: outer approximation by a sequence of linear master problems (Duran and Grossmann 1986).
    /// </summary>
    Oa,

    /// <summary>For convex models: outer approximation within one tree (Quesada and Grossmann 1992).</summary>
    LpNlp,

    /// <summary>
    /// For convex models: extended cutting planes (Westerlund and Pettersson 1995), with supporting hyperplanes.
    /// </summary>
    Ecp,

    /// <summary>For convex models: generalised Benders decomposition (Geoffrion 1972).</summary>
    Benders,

    /// <summary>
    /// For models whose nonconvex terms each have one argument: sequential convex MINLP (D'Ambrosio, Lee and Wächter 2009).
    /// </summary>
    ScMinlp,
}
