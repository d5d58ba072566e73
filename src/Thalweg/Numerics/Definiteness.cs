namespace Thalweg.Numerics;

internal static class Definiteness
{
    /// <summary>Added to the unit diagonal, so that rounding does not fail a singular matrix.</summary>
    private const double Shift = 1e-10;

    /// <summary>
    /// Whether the symmetric matrix with these entries of one triangle, each given once, is positive semidefinite: scaled to a
    /// unit diagonal and shifted, it has a Cholesky factor. False also if that factor is too large or time runs out.
    /// </summary>
    public static bool IsPositiveSemidefinite(
        int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Deadline deadline)
    {
        var root = new double[size];
        for (int e = 0; e < values.Length; e++)
        {
            if (!double.IsFinite(values[e]) || (rows[e] == columns[e] && values[e] < 0))
            {
                return false;
            }

            if (rows[e] == columns[e])
            {
                root[rows[e]] = Math.Sqrt(values[e]);
            }
        }

        int[] keptRows = new int[size + values.Length], keptColumns = new int[keptRows.Length];
        double[] scaled = new double[keptRows.Length], offDiagonalSum = new double[size];
        int count = 0;
        for (; count < size; count++)
        {
            (keptRows[count], keptColumns[count], scaled[count]) = (count, count, 1 + Shift);
        }

        for (int e = 0; e < values.Length; e++)
        {
            if (rows[e] != columns[e] && values[e] != 0)
            {
                double entry = values[e] / root[rows[e]] / root[columns[e]];
                if (Math.Abs(entry) > 1 + Shift)
                {
                    return false;
                }

                offDiagonalSum[rows[e]] += Math.Abs(entry);
                offDiagonalSum[columns[e]] += Math.Abs(entry);
                (keptRows[count], keptColumns[count], scaled[count]) = (rows[e], columns[e], entry);
                count++;
            }
        }

        // Diagonal dominance is proof enough. Otherwise a threshold of zero takes each positive pivot in turn, as Cholesky does.
        return DenseKernels.MaxNorm(offDiagonalSum) <= 1 + Shift
            || (SparseLdl.Analyse(size, keptRows.AsSpan(0, count), keptColumns.AsSpan(0, count), deadline) is { } factor
                && factor.Factor(scaled, threshold: 0, negativeLimit: 0) == LdlStatus.Factored && factor.ZeroPivots == 0);
    }
}
