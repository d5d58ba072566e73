using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>The discrete part of a point: its integers, and the members of each ordered set that may be nonzero.</summary>
internal static class DiscreteChoices
{
    /// <summary>
    /// The continuous problem that is left by the choices nearest to the point. A missing value counts as zero.
    /// </summary>
    public static Problem Fix(Problem problem, ReadOnlySpan<double> point)
    {
        double[] lower = [.. problem.Lower], upper = [.. problem.Upper];
        for (int j = 0; j < lower.Length; j++)
        {
            if (problem.IsInteger[j] && lower[j] <= upper[j])
            {
                lower[j] = upper[j] = Math.Clamp(double.IsNaN(point[j]) ? 0 : Math.Round(point[j]), lower[j], upper[j]);
            }
        }

        foreach (OrderedSet set in problem.Sets)
        {
            int first = BestWindow(set, point, lower, upper);
            for (int k = 0; k < set.Variables.Length; k++)
            {
                int j = set.Variables[k];
                if ((k < first || k >= first + set.Width) && lower[j] <= 0 && upper[j] >= 0)
                {
                    lower[j] = upper[j] = 0;
                }
            }
        }

        return problem with { Lower = lower, Upper = upper, IsInteger = new bool[lower.Length], Sets = [] };
    }

    /// <summary>A number that is the same for points with the same choices, and almost surely differs otherwise.</summary>
    public static long Fingerprint(Problem problem, ReadOnlySpan<double> point)
    {
        const long Multiplier = 0x2545F4914F6CDD1D;
        long hash = 0;
        for (int j = 0; j < problem.VariableCount; j++)
        {
            hash = problem.IsInteger[j] ? unchecked((hash * Multiplier) + (long)Math.Round(point[j]) + 1) : hash;
        }

        foreach (OrderedSet set in problem.Sets)
        {
            hash = unchecked((hash * Multiplier) + BestWindow(set, point, problem.Lower, problem.Upper) + 1);
        }

        return hash;
    }

    /// <summary>The number of two-valued integers that differ from a point's.</summary>
    public static LinearForm BinaryDistance(Problem problem, double[] point)
    {
        bool IsBinary(int j) => problem.IsInteger[j] && problem.Upper[j] - problem.Lower[j] == 1;
        bool IsLow(int j) => point[j] < problem.Lower[j] + 0.5;
        int[] binaries = [.. Enumerable.Range(0, problem.VariableCount).Where(IsBinary)];
        double constant = binaries.Sum(j => IsLow(j) ? -problem.Lower[j] : problem.Upper[j]);
        return new(binaries, Array.ConvertAll(binaries, j => IsLow(j) ? 1.0 : -1), constant);
    }

    /// <summary>
    /// Where the heaviest window starts. A member that cannot be zero outweighs all others, and one fixed at zero counts least.
    /// </summary>
    private static int BestWindow(OrderedSet set, ReadOnlySpan<double> point, double[] lower, double[] upper)
    {
        (int best, double heaviest, double previous) = (0, double.NegativeInfinity, 0);
        for (int k = 0; k < set.Variables.Length; k++)
        {
            int j = set.Variables[k];
            double weight = lower[j] > 0 || upper[j] < 0 ? 1e100
                : lower[j] == upper[j] ? -1e-100 : double.IsNaN(point[j]) ? 0 : Math.Abs(point[j]);
            double window = set.Width == 1 ? weight : weight + previous;
            (best, heaviest) = k + 1 >= set.Width && window > heaviest ? (k + 1 - set.Width, window) : (best, heaviest);
            previous = weight;
        }

        return best;
    }
}
