namespace Thalweg.Engines.Simplex;

/// <summary>Which entries of the scaled tableau the primal and dual methods accept as pivots.</summary>
internal static class PivotRules
{
    /// <summary>A smaller pivot is taken only when no other row or column offers a larger one.</summary>
    public const double Safe = 1e-7;

    /// <summary>In a ratio test, the fraction of the tolerance left to a value that has used up its own.</summary>
    public const double LeastSlack = 0.1;

    private const double Smallest = 1e-9, SmallestAsLastResort = 1e-13;

    /// <summary>The relative error of a pivot that calls for fresh factors, and the one that rules it out with them.</summary>
    private const double Drift = 1e-8, Disagreement = 1e-3;

    /// <summary>The size up to which a ratio test ignores an entry.</summary>
    public static double Ignored(bool lastResort) => lastResort ? SmallestAsLastResort : Smallest;

    /// <summary>Whether the values of a pivot computed from its column and from its row are close enough to trust.</summary>
    public static bool Agree(double fromColumn, double fromRow, int updateCount) =>
        Math.Abs(fromColumn - fromRow) < (updateCount > 0 ? Drift : Disagreement) * Math.Abs(fromRow);
}
