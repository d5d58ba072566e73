using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>Scales a standard form in place, so that its rows and columns have largest entries near 1 (Ruiz 2001).</summary>
/// <remarks>
/// The rows of a cone share one factor. Unscaled, x is Primal Columns x, s is Primal s / Rows, z is Dual Rows z, and the
/// objective is Primal Dual times the scaled one.
/// </remarks>
internal sealed class Equilibration
{
    private const int Passes = 6;

    public Equilibration(StandardForm form, Deadline deadline)
    {
        (Rows, Columns) = ([.. Enumerable.Repeat(1.0, form.RowCount)], [.. Enumerable.Repeat(1.0, form.VariableCount)]);
        (double[] rows, double[] columns) = (new double[form.RowCount], new double[form.VariableCount]);
        for (int pass = 0; pass <= Passes; pass++)
        {
            if (deadline.Expired)
            {
                throw new DeadlineException();
            }

            // The last pass brings the rows alone to exactly 1.
            Measure(form, rows, columns);
            Invert(rows, Rows, pass < Passes ? 0.5 : 1);
            Invert(columns, Columns, pass < Passes ? 0.5 : 0);
            Scale(form.G, rows, columns);
        }

        for (int i = 0; i < Rows.Length; i++)
        {
            form.H[i] *= Rows[i];
        }

        for (int j = 0; j < Columns.Length; j++)
        {
            form.Q[j] *= Columns[j];
        }

        Scale(form.P, Columns, Columns);
        Primal = PrimalSize(form);
        Dual = Math.Max(DenseKernels.MaxNorm(form.Q), Primal * DenseKernels.MaxNorm(form.P.Values)) is > 0 and double size
            ? size : 1;
        Multiply(form.H, 1 / Primal);
        Multiply(form.Q, 1 / Dual);
        Multiply(form.P.Values, Primal / Dual);
    }

    public double[] Rows { get; }

    public double[] Columns { get; }

    public double Primal { get; }

    public double Dual { get; }

    /// <summary>How far the constants force the point from the origin. A row or cone that holds there forces nothing.</summary>
    private static double PrimalSize(StandardForm form)
    {
        double size = Math.Max(1, DenseKernels.MaxNorm(form.H.AsSpan(0, form.EquationCount)));
        foreach (ConeRange range in form.Ranges)
        {
            for (int i = range.Offset; i < range.End; i++)
            {
                bool isHead = range.IsNonnegative || (i == range.Offset && range.Pattern is null);
                size = Math.Max(size, isHead ? -form.H[i] : Math.Abs(form.H[i]));
            }
        }

        return size;
    }

    /// <summary>Finds the largest entries. A bound says nothing of its column's size.</summary>
    private static void Measure(StandardForm form, double[] rows, double[] columns)
    {
        Array.Clear(columns);
        (SparseRows g, ConeRange linear) = (form.G, form.Ranges[0]);
        for (int i = 0; i < rows.Length; i++)
        {
            bool isBound = i >= linear.Offset && i < linear.End && g.Start[i + 1] - g.Start[i] == 1;
            rows[i] = 0;
            for (int k = g.Start[i]; k < g.Start[i + 1]; k++)
            {
                double size = Math.Abs(g.Values[k]);
                rows[i] = size > rows[i] ? size : rows[i];
                if (!isBound && size > columns[g.Columns[k]])
                {
                    columns[g.Columns[k]] = size;
                }
            }
        }

        foreach (ConeRange range in form.Ranges.Skip(1))
        {
            Span<double> own = rows.AsSpan(range.Offset, range.Length);
            own.Fill(DenseKernels.MaxNorm(own));
        }
    }

    private static void Invert(double[] sizes, double[] total, double power)
    {
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = sizes[i] == 0 || power == 0 ? 1 : 1 / (power == 1 ? sizes[i] : Math.Sqrt(sizes[i]));
            total[i] *= sizes[i];
        }
    }

    private static void Scale(SparseRows matrix, double[] rows, double[] columns)
    {
        for (int i = 0; i < matrix.Count; i++)
        {
            for (int k = matrix.Start[i]; k < matrix.Start[i + 1]; k++)
            {
                matrix.Values[k] *= rows[i] * columns[matrix.Columns[k]];
            }
        }
    }

    private static void Multiply(Span<double> values, double factor)
    {
        foreach (ref double value in values)
        {
            value *= factor;
        }
    }
}
