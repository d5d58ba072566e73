using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Verification;

/// <summary>
/// The least t &gt;= 0 for which M + t scale I is semidefinite. A small matrix gives it by its eigenvalues. For a large one, a
/// few Cholesky factorisations, sparse where M is, bracket it, and the upper end counts. For one thread.
/// </summary>
internal sealed class MatrixResidual(Deadline deadline)
{
    private const int LargestSmallOrder = 150;

    /// <summary>A matrix counts as dense if it stores at least one in so many of its elements.</summary>
    private const int DenseShare = 20;

    /// <summary>A residual below this is reported as zero.</summary>
    private const double Negligible = 1e-13;

    /// <summary>The ratios to which a bracket is narrowed within the tolerance, and beyond it.</summary>
    private const double CoarseRatio = 10, FineRatio = 1.002;

    private SymmetricEigensolver? _eigensolver;
    private DenseAlgebra? _algebra;
    private double[] _buffer = [];

    public double Of(ConeShape shape, ReadOnlySpan<double> entries, double scale, bool isVerdict)
    {
        if (shape.Order <= LargestSmallOrder)
        {
            _eigensolver ??= new(new(1, Deadline.None));
            _eigensolver.FindValues(Dense(shape, entries, 0));
            return shape.Order == 0 ? 0 : Math.Max(0, -_eigensolver.Values[0]) / scale;
        }

        double[] values = entries.ToArray();
        Func<double, bool> isDefinite = (long)DenseShare * values.Length >= (long)shape.Order * shape.Order
            ? shift => (_algebra ??= new(1, deadline)).Cholesky(Dense(shape, values, shift))
            : SparseTest(shape, values);
        try
        {
            return Bracket(t => isDefinite(t * scale), shape.Order * DenseKernels.MaxNorm(values) / scale, isVerdict);
        }
        catch (DeadlineException)
        {
            return double.PositiveInfinity;
        }
    }

    private double Bracket(Func<double, bool> holds, double most, bool isVerdict)
    {
        if (holds(Negligible))
        {
            return 0;
        }

        bool isFeasible = holds(Tolerances.Feasibility);
        (double low, double high) = isFeasible ? (Negligible, Tolerances.Feasibility)
            : (Tolerances.Feasibility, Math.Clamp(most, 2 * Tolerances.Feasibility, double.MaxValue));
        while (high > (isFeasible ? CoarseRatio : FineRatio) * low && (isFeasible || !isVerdict) && !deadline.Expired)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = holds(middle) ? (low, middle) : (middle, high);
        }

        return high;
    }

    private MatrixView Dense(ConeShape shape, ReadOnlySpan<double> entries, double shift)
    {
        var matrix = MatrixView.Reuse(ref _buffer, shape.Order, shape.Order);
        matrix.Clear();
        for (int k = 0; k < entries.Length; k++)
        {
            (int row, int column) = shape.Places[k];
            matrix[row, column] = matrix[column, row] = entries[k];
        }

        matrix.AddToDiagonal(shift);
        return matrix;
    }

    /// <summary>
    /// The diagonal comes first, and is scaled to 1. A threshold of zero takes each pivot in turn, as Cholesky does.
    /// </summary>
    private Func<double, bool> SparseTest(ConeShape shape, double[] entries)
    {
        int order = shape.Order;
        int[] others = [.. Enumerable.Range(0, entries.Length).Where(k => !shape.IsNonNegative(k) && entries[k] != 0)];
        int[] rows = [.. Enumerable.Range(0, order), .. others.Select(k => shape.Places[k].Row)];
        int[] columns = [.. Enumerable.Range(0, order), .. others.Select(k => shape.Places[k].Column)];
        double[] diagonal = new double[order], scaled = new double[rows.Length];
        foreach (int k in Enumerable.Range(0, entries.Length).Where(shape.IsNonNegative))
        {
            diagonal[shape.Places[k].Row] = entries[k];
        }

        SparseLdl? factor = SparseLdl.Analyse(order, rows, columns, deadline);
        return shift =>
        {
            for (int e = 0; e < scaled.Length; e++)
            {
                double value = e < order ? diagonal[e] + shift : entries[others[e - order]];
                scaled[e] = value / Math.Sqrt(diagonal[rows[e]] + shift) / Math.Sqrt(diagonal[columns[e]] + shift);
            }

            return factor is not null && Array.TrueForAll(scaled, double.IsFinite)
                && factor.Factor(scaled, threshold: 0, negativeLimit: 0) == LdlStatus.Factored && factor.ZeroPivots == 0;
        };
    }
}
