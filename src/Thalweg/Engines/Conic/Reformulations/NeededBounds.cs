using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Reformulations;

/// <summary>The variable bounds that the semidefinite cones do not imply, by S_ii >= 0 and |S_ij|^2 &lt;= S_ii S_jj.</summary>
internal static class NeededBounds
{
    /// <summary>Covers the rounding of the root.</summary>
    private const double Slack = 1e-14;

    /// <summary>Each variable's bounds, infinite where they need not be enforced.</summary>
    public static Interval[] Of(ConicProblem problem)
    {
        Interval[] bounds = [.. problem.BoundsAreImplied.Select((isImplied, j) => isImplied
            ? new Interval(double.NegativeInfinity, double.PositiveInfinity)
            : new(problem.Lower[j], problem.Upper[j]))];

        // The bounds that hold a diagonal down are what implies the others, so they stay.
        (bool[] keepsLower, bool[] keepsUpper) = (new bool[bounds.Length], new bool[bounds.Length]);
        foreach (ConicBlock block in problem.Cones.Where(block => block.IsMatrix))
        {
            (double[] tops, int[] counts) = (new double[block.Size], new int[block.ElementCount]);
            foreach (ConicEntry entry in block.Entries)
            {
                counts[block.ElementOf(entry)]++;
                if (entry.Row == entry.Column && !entry.Imaginary && entry.Coefficient != 0)
                {
                    tops[entry.Row] += entry.Coefficient * (entry.Variable == ConicEntry.One ? 1 : Keep(entry));
                }
            }

            foreach (ConicEntry entry in block.Entries)
            {
                if (entry.Variable != ConicEntry.One && counts[block.ElementOf(entry)] == 1 && block.CountOf(entry) > 0)
                {
                    double most = Math.Sqrt(tops[entry.Row] * tops[entry.Column]) * (1 - Slack) / Math.Abs(entry.Coefficient);
                    bool isDiagonal = entry.Row == entry.Column;
                    double least = isDiagonal && entry.Coefficient > 0 ? 0 : -most;
                    Drop(entry.Variable, least, isDiagonal && entry.Coefficient < 0 ? 0 : most);
                }
            }
        }

        return bounds;

        double Keep(ConicEntry entry)
        {
            (entry.Coefficient > 0 ? keepsUpper : keepsLower)[entry.Variable] = true;
            return entry.Coefficient > 0 ? bounds[entry.Variable].Upper : bounds[entry.Variable].Lower;
        }

        void Drop(int j, double least, double most) => bounds[j] = bounds[j].Lower == bounds[j].Upper ? bounds[j] : new(
            bounds[j].Lower <= least && !keepsLower[j] ? double.NegativeInfinity : bounds[j].Lower,
            bounds[j].Upper >= most && !keepsUpper[j] ? double.PositiveInfinity : bounds[j].Upper);
    }
}
