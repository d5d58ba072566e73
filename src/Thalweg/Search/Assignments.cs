using Thalweg.Numerics;

namespace Thalweg.Search;

/// <summary>
/// Compares lists of values by content, and splits nodes until one assignment of integer variables stands alone.
/// </summary>
internal sealed class Assignments : IEqualityComparer<double[]>
{
    public static Assignments Comparer { get; } = new();

    /// <summary>
    /// Splits the first variable that is not fixed into its value at the point and the two sides; null if all are fixed.
    /// </summary>
    public static Split? Isolate(SearchState search, int[] variables)
    {
        foreach (int variable in variables)
        {
            if (search.Settings.Variables!.ColumnOf(variable) is { } column && !search.Domain.IsFixed(column))
            {
                Interval range = search.Domain[column];
                double value = range.Clamp(Math.Round(search.Point.Values[column]));
                BoundChange[] parts =
                    [BoundChange.Fix(column, value), new(column, range.Lower, value - 1), new(column, value + 1, range.Upper)];

                // Beyond 2^53 whole numbers have no neighbours.
                if (value - 1 < value && value < value + 1)
                {
                    return new([.. parts.Where(part => part.Lower <= part.Upper).Select(part => new Branch([part]))]);
                }
            }
        }

        return null;
    }

    public static bool AreFixed(SearchState search, int[] variables) =>
        Array.TrueForAll(variables, variable => search.Settings.Variables!.RangeIn(variable, search.Domain).IsPoint);

    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] values)
    {
        var hash = default(HashCode);
        foreach (double value in values)
        {
            hash.Add(value);
        }

        return hash.ToHashCode();
    }
}
