namespace Thalweg.Engines.Conic.Reformulations;

/// <summary>An equivalent problem that is cheaper to solve.</summary>
internal interface IReformulation
{
    ConicProblem Problem { get; }

    /// <summary>The original problem's counterpart of a solution, or of rays. It may reuse the arrays.</summary>
    PrimalDual Recover(PrimalDual solution, bool isRay);
}
