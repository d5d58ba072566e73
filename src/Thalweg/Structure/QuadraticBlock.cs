using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>Weight x Base^2.</summary>
internal readonly record struct Square(double Weight, LinearForm Base);

/// <summary>Weight x x_First x x_Second, by places in a block, with First &lt;= Second.</summary>
internal readonly record struct QuadraticEntry(int First, int Second, double Weight);

/// <summary>A quadratic form whose variables, in ascending order, are connected by its products.</summary>
internal sealed record QuadraticBlock(int[] Variables, QuadraticEntry[] Entries)
{
    private const int LargestFactored = 500;

    /// <summary>On the matrix scaled to a unit diagonal, what elimination leaves below this is rounding error.</summary>
    private const double Residue = 1e-12;

    /// <summary>A pivot is at least this share of the largest remaining diagonal; among those the sparsest wins.</summary>
    private const double PivotShare = 0.1;

    public bool IsConvex(Deadline deadline) => Variables.Length == 1 ? Entries[0].Weight > 0
        : HasPositiveDiagonal() && Definiteness.IsPositiveSemidefinite(
            Variables.Length,
            Array.ConvertAll(Entries, entry => entry.Second),
            Array.ConvertAll(Entries, entry => entry.First),
            Array.ConvertAll(Entries, entry => entry.First == entry.Second ? entry.Weight : entry.Weight / 2),
            deadline);

    /// <summary>The form as a dense symmetric matrix Q, by rows, such that it equals x'Qx.</summary>
    public double[] ToMatrix()
    {
        int size = Variables.Length;
        double[] matrix = new double[size * size];
        foreach ((int first, int second, double weight) in Entries)
        {
            matrix[(first * size) + second] += weight / 2;
            matrix[(second * size) + first] += weight / 2;
        }

        return matrix;
    }

    /// <summary>
    /// The form as a sum of squares with positive weights, by a pivoted LDL' factorisation; null if it is not convex or too
    /// large. Each base has the coefficient 1 on its pivot, which no later base holds.
    /// </summary>
    public List<(int Pivot, Square Square)>? Factor()
    {
        int size = Variables.Length;
        if (size > LargestFactored || !HasPositiveDiagonal())
        {
            return null;
        }

        double[] matrix = ToMatrix();
        double[] diagonal = [.. Enumerable.Range(0, size).Select(i => matrix[i * (size + 1)])];
        List<int> remaining = [.. Enumerable.Range(0, size)];
        List<(int, Square)> squares = [];
        while (ChoosePivot(matrix, diagonal, remaining) is { } pivot)
        {
            double weight = matrix[pivot * (size + 1)];
            int[] support = [.. remaining
                .Where(i => Math.Abs(matrix[(pivot * size) + i]) > 1e-3 * Residue * Math.Sqrt(diagonal[i] * weight))];
            double[] multipliers = Array.ConvertAll(support, i => matrix[(pivot * size) + i] / weight);
            for (int a = 0; a < support.Length; a++)
            {
                Span<double> row = matrix.AsSpan(support[a] * size, size);
                double factor = weight * multipliers[a];
                for (int b = 0; b < support.Length; b++)
                {
                    row[support[b]] -= factor * multipliers[b];
                }
            }

            remaining.Remove(pivot);
            squares.Add((Variables[pivot], new(weight, new(Array.ConvertAll(support, i => Variables[i]), multipliers, 0))));
        }

        bool IsResidue(int i, int j) => Math.Abs(matrix[(i * size) + j]) <= Residue * Math.Sqrt(diagonal[i] * diagonal[j]);
        return remaining.All(i => remaining.All(j => IsResidue(i, j))) ? squares : null;
    }

    private static int? ChoosePivot(double[] matrix, double[] diagonal, List<int> remaining)
    {
        int size = diagonal.Length;
        double Scaled(int i) => matrix[i * (size + 1)] / diagonal[i];
        double largest = remaining.Count == 0 ? 0 : remaining.Max(Scaled);
        if (largest <= Residue || remaining.Min(Scaled) < -Residue)
        {
            return null;
        }

        return remaining.Where(i => Scaled(i) >= PivotShare * largest).MaxBy(i => matrix.AsSpan(i * size, size).Count(0.0));
    }

    private bool HasPositiveDiagonal() =>
        Entries.Count(entry => entry.First == entry.Second && entry.Weight > 0) == Variables.Length;
}
