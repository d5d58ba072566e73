using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// The linear equalities of a problem as orthonormal columns Q with Q'(1, u) = 0. Then Y Q = 0, which is their product with every
/// variable. With multipliers W and the penalty r they add (|T|^2 - |W|^2) / 2r to the augmented Lagrangian, where T = W + r Y Q.
/// </summary>
internal sealed class PenalizedEqualities(QuadraticProblem problem, DenseAlgebra algebra)
{
    /// <summary>A row is left out if the others make up all but this share of it, since rounding would spoil the rest.</summary>
    private const double LeastRemainder = 1e-3;

    private MatrixView _basis, _multipliers, _next;
    private double[] _small = [], _other = [];

    public int Count => _basis.Columns;

    public double Penalty { get; set; }

    public static bool Takes(QuadraticRow row) => row.IsLinear && row.Lower == row.Upper;

    /// <summary>Takes over the multipliers of an outer frame, if any, divided by the unit.</summary>
    public void Load(Frame frame, MatrixStart? start, double unit)
    {
        _basis = BasisOf(frame);
        (_multipliers, _next) = (MatrixView.Allocate(frame.Order, Count), MatrixView.Allocate(frame.Order, Count));
        if (Count > 0 && start is { Equalities: { Basis.Columns: > 0 } outer })
        {
            MatrixView overlap = MatrixView.Allocate(outer.Basis.Columns, Count);
            algebra.Multiply(1, Narrow(outer.Basis, start.Frame, frame).Transposed, _basis, 0, overlap);
            algebra.Multiply(1 / unit, Narrow(outer.Multipliers, start.Frame, frame), overlap, 0, _multipliers);
        }

        algebra.Work += (long)frame.Order * Count * (Count + 20);
    }

    public (MatrixView Basis, MatrixView Multipliers) Save(double unit) =>
        (_basis, _multipliers with { Array = Array.ConvertAll(_multipliers.Array, value => unit * value) });

    /// <summary>Returns their part of the augmented Lagrangian at Y = V V', and adds its gradient in V.</summary>
    public double Evaluate(MatrixView factor, MatrixView gradient)
    {
        if (Count == 0)
        {
            return 0;
        }

        MatrixView residuals = MatrixView.Reuse(ref _small, Count, factor.Columns);
        MatrixView forces = MatrixView.Reuse(ref _other, Count, factor.Columns);
        algebra.Multiply(1, _basis.Transposed, factor, 0, residuals);
        _multipliers.CopyTo(_next);
        algebra.Multiply(Penalty, factor, residuals.Transposed, 1, _next);
        algebra.Multiply(1, _next.Transposed, factor, 0, forces);
        algebra.Multiply(1, _basis, forces, 1, gradient);
        algebra.Multiply(1, _next, residuals, 1, gradient);
        return (DenseKernels.Dot(_next.Array, _next.Array)
            - DenseKernels.Dot(_multipliers.Array, _multipliers.Array)) / (2 * Penalty);
    }

    /// <summary>Takes the multipliers of the last evaluation, and returns the squared norm of Y Q.</summary>
    public double Advance()
    {
        DenseKernels.AddMultiple(_multipliers.Array, -1, _next.Array);
        double squares = DenseKernels.Dot(_multipliers.Array, _multipliers.Array);
        _next.CopyTo(_multipliers);
        return squares / (Penalty * Penalty);
    }

    /// <summary>Replaces S by P S P, where P = I - Q Q', which leaves tr(S Y) as it is.</summary>
    public void Project(MatrixView matrix)
    {
        if (Count > 0)
        {
            MatrixView product = MatrixView.Reuse(ref _small, matrix.Rows, Count);
            algebra.Multiply(1, matrix, _basis, 0, product);
            algebra.Multiply(-1, product, _basis.Transposed, 1, matrix);
            algebra.Multiply(1, matrix.Transposed, _basis, 0, product);
            algebra.Multiply(-1, _basis, product.Transposed, 1, matrix);
        }
    }

    /// <summary>Adds to each place the penalty's curvature along the entries of its row of Y.</summary>
    public void AddCurvature(Span<double> curvature, double factor)
    {
        for (int column = 0; column < Count; column++)
        {
            for (int place = 0; place < curvature.Length; place++)
            {
                curvature[place] += factor * Penalty * (1 + (curvature.Length * _basis[place, column] * _basis[place, column]));
            }
        }
    }

    /// <summary>Writes linear functions of the outer coordinates, one a column, in the inner ones.</summary>
    private static MatrixView Narrow(MatrixView functions, Frame outer, Frame inner)
    {
        MatrixView result = MatrixView.Allocate(inner.Order, functions.Columns);
        for (int column = 0; column < functions.Columns; column++)
        {
            result[0, column] = functions[0, column];
            for (int place = 1; place < outer.Order; place++)
            {
                int index = outer.Indices[place];
                double weight = functions[place, column] / outer.Half[index];
                result[0, column] += weight * (inner.Middle[index] - outer.Middle[index]);
                result[inner.Places[index], column] += weight * inner.Half[index];
            }
        }

        return result;
    }

    private MatrixView BasisOf(Frame frame)
    {
        List<double[]> basis = [];
        foreach (QuadraticRow row in problem.Rows.Where(Takes))
        {
            double[] column = frame.ToLinear(row, row.Lower, 1);
            double terms = Math.Abs(row.Lower) + row.Entries.Sum(entry => Math.Abs(entry.Weight * frame.Middle[entry.Second]));
            double size = Math.Max(LeastRemainder * terms, Math.Sqrt(DenseKernels.Dot(column, column)));
            foreach (double[] earlier in basis.Concat(basis))
            {
                DenseKernels.AddMultiple(column, -DenseKernels.Dot(earlier, column), earlier);
            }

            double remainder = Math.Sqrt(DenseKernels.Dot(column, column));
            if (remainder > LeastRemainder * size)
            {
                basis.Add(Array.ConvertAll(column, value => value / remainder));
            }
        }

        return new([.. basis.SelectMany(column => column)], frame.Order, basis.Count);
    }
}
