using Thalweg.Engines.Conic.Cones;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>The Newton equations of the embedding, centred on the point x / tau so that no large terms cancel.</summary>
/// <remarks>
/// With dx = u + (x / tau) dtau, g = P x / tau + q and c = G x / tau + h, they are
///     P u - G'dz + g dtau = a,      G u + c dtau = e on the equations,      g'u + c'dz - (kappa / tau) dtau = b,
/// and dz = t - D (G u + c dtau) on the cones. The last holds by construction. The factors, with the column of dtau eliminated,
/// precondition a generalised conjugate residual method on the other three (Eisenstat, Elman and Schultz 1983).
/// A solution is stored as (u, dz, dtau) and a right-hand side as (a, e, b).
/// </remarks>
internal sealed class NewtonSystem(
    StandardForm form, ConeState[] cones, NewtonAssembly assembly, NewtonMatrix matrix, MatrixWorkspace workspace)
{
    public const int MostRefinements = 20;

    /// <summary>Refinement ends after so many steps in a row that leave more than this share of the error.</summary>
    private const int Patience = 4;
    private const double Progress = 0.7;

    private readonly int _n = form.VariableCount, _p = form.EquationCount, _m = form.RowCount;
    private readonly double[] _rows = new double[form.RowCount];
    private readonly double[] _column = new double[form.VariableCount + form.RowCount + 1];
    private readonly double[] _vector = new double[form.VariableCount + form.EquationCount + 1];
    private readonly double[] _residual = new double[form.VariableCount + form.EquationCount + 1];
    private readonly double[]?[] _corrections = new double[MostRefinements][], _images = new double[MostRefinements][];
    private double _ratio, _pivot;
    private bool _holdsTau;

    /// <summary>g, to be set before <see cref="Factor"/>.</summary>
    public double[] Gradient { get; } = new double[form.VariableCount];

    /// <summary>c, likewise.</summary>
    public double[] Activity { get; } = new double[form.RowCount];

    /// <summary>The sizes against which the errors in a, e and b are measured.</summary>
    public (double Dual, double Primal, double Gap) Sizes { get; set; }

    public int Refinements { get; private set; }

    /// <summary>Factors at the cones' scalings, given D c and kappa / tau. False if that fails.</summary>
    public bool Factor(ReadOnlySpan<double> scaledActivity, double ratio, int care)
    {
        assembly.Assemble(cones, workspace, matrix);
        if (!matrix.Factor(care))
        {
            return false;
        }

        Array.Clear(_vector);
        DenseKernels.AddMultiple(_vector.AsSpan(0, _n), -1, Gradient);
        DenseKernels.AddMultiple(_vector.AsSpan(_n, _p), -1, Activity.AsSpan(0, _p));
        form.G.AddTransposed(-1, scaledActivity, _vector);
        SolveWithoutTau(_column);
        DenseKernels.AddMultiple(_column.AsSpan(_n, _m), -1, scaledActivity);
        (_column[^1], _ratio) = (1, ratio);

        // The pivot is -kappa / tau less two squares, and rounding must not change its sign.
        _pivot = -ratio - Math.Abs(GapRow(_column) + ratio);
        return double.IsFinite(_pivot);
    }

    /// <summary>
    /// Solves to the given relative error if it can, and returns the error reached. t is zero on the equations.
    /// </summary>
    /// <remarks>If tau is held, the third equation is left out and b must be zero.</remarks>
    public double Solve(
        ReadOnlySpan<double> rightSide, ReadOnlySpan<double> t, double accuracy, double[] solution, bool holdsTau = false)
    {
        _holdsTau = holdsTau;
        Array.Clear(solution);
        t.CopyTo(solution.AsSpan(_n));
        FindImage(solution, _vector);
        rightSide.CopyTo(_residual);
        Weigh(_residual, inverse: false);
        DenseKernels.AddMultiple(_residual, -1, _vector);
        double error = double.PositiveInfinity;
        for (int k = 0, slow = 0; k < MostRefinements && slow < Patience && error > accuracy; k++, Refinements++)
        {
            double[] correction = _corrections[k] ??= new double[solution.Length];
            double[] image = _images[k] ??= new double[_vector.Length];
            Precondition(correction);
            FindImage(correction, image);
            for (int j = 0; j < k; j++)
            {
                double overlap = DenseKernels.Dot(image, _images[j]) / DenseKernels.Dot(_images[j], _images[j]);
                DenseKernels.AddMultiple(image, -overlap, _images[j]);
                DenseKernels.AddMultiple(correction, -overlap, _corrections[j]);
            }

            double length = DenseKernels.Dot(image, _residual) / DenseKernels.Dot(image, image), before = error;
            if (!double.IsFinite(length))
            {
                return DenseKernels.MaxNorm(_residual);
            }

            DenseKernels.AddMultiple(solution, length, correction);
            DenseKernels.AddMultiple(_residual, -length, image);
            error = DenseKernels.MaxNorm(_residual);
            slow = error < Progress * before ? 0 : slow + 1;
        }

        return error;
    }

    private void Precondition(double[] correction)
    {
        _residual.CopyTo(_vector);
        Weigh(_vector, inverse: true);
        SolveWithoutTau(correction);
        DenseKernels.AddMultiple(correction, _holdsTau ? 0 : (_vector[^1] - GapRow(correction)) / _pivot, _column);
    }

    /// <summary>Solves for the a and e in the work vector, with t and dtau zero.</summary>
    private void SolveWithoutTau(double[] solution)
    {
        matrix.Solve(_vector.AsSpan(0, _n + _p));
        _vector.AsSpan(0, _n + _p).CopyTo(solution);
        form.G.Multiply(solution, _rows);
        Span<double> dz = solution.AsSpan(_n, _m);
        foreach (ConeState cone in cones)
        {
            cone.Apply(cone.Of(_rows), dz.Slice(cone.Offset, cone.Length));
        }

        foreach (ref double value in dz)
        {
            value = -value;
        }

        solution[^1] = 0;
        workspace.Algebra.Work += (4L * (form.G.Values.Length + form.P.Values.Length)) + (12L * _m) + (20L * cones.Length);
    }

    private double GapRow(double[] solution) =>
        DenseKernels.Dot(Gradient, solution) + DenseKernels.Dot(Activity, solution.AsSpan(_n)) - (_ratio * solution[^1]);

    private void FindImage(double[] solution, double[] image)
    {
        form.P.Multiply(solution, image);
        form.G.AddTransposed(-1, solution.AsSpan(_n), image);
        DenseKernels.AddMultiple(image.AsSpan(0, _n), solution[^1], Gradient);
        for (int row = 0; row < _p; row++)
        {
            double sum = Activity[row] * solution[^1];
            for (int k = form.G.Start[row]; k < form.G.Start[row + 1]; k++)
            {
                sum += form.G.Values[k] * solution[form.G.Columns[k]];
            }

            image[_n + row] = sum;
        }

        image[^1] = _holdsTau ? 0 : GapRow(solution);
        Weigh(image, inverse: false);
    }

    private void Weigh(double[] vector, bool inverse)
    {
        (double dual, double primal, double gap) = inverse ? Sizes : (1 / Sizes.Dual, 1 / Sizes.Primal, 1 / Sizes.Gap);
        for (int i = 0; i < _n + _p; i++)
        {
            vector[i] *= i < _n ? dual : primal;
        }

        vector[^1] *= gap;
    }
}
