namespace Thalweg.Numerics;

/// <summary>The tolerances on which answers rest. An engine's own step rules are named beside that engine.</summary>
internal static class Tolerances
{
    /// <summary>A constraint holds if its violation is at most this, times max(1, SummandScale x its largest summand).</summary>
    public const double Feasibility = 1e-6;

    public const double SummandScale = 1e-3;

    /// <summary>A relaxation's value this close to an integer counts as that integer.</summary>
    public const double Integrality = 1e-6;

    /// <summary>A reduced cost this small counts as zero where its variable has no finite bound.</summary>
    public const double Dual = 1e-7;

    /// <summary>Open domains close this far from their edge or pole: log x needs x at least this.</summary>
    public const double OpenDomain = 1e-9;

    /// <summary>A search region beyond this magnitude is unresolved, and checked points past it show unboundedness.</summary>
    public const double Huge = 1e20;
}
