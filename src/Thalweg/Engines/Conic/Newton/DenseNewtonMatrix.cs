using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// The Newton matrix by dense Cholesky factors: L L' = M + E'E, which is definite where M is so on the null space of E, and then
/// the complement B'B for B = inverse(L) E'.
/// </summary>
internal sealed class DenseNewtonMatrix(NewtonPattern pattern, DenseAlgebra algebra) : NewtonMatrix(pattern, algebra)
{
    private const int PanelWidth = 64;

    /// <summary>A row with more than this share of the variables waits in the panel for a matrix product.</summary>
    private const double LongRow = 0.2;

    /// <summary>The diagonal is raised by this fraction, and by so many times more for each degree of care.</summary>
    private const double Regularization = 2e-15, CareFactor = 100;

    /// <summary>A pivot that is lost to rounding is replaced by this fraction of its diagonal entry.</summary>
    private const double LostPivot = 1e-16, Boost = 1e-8;

    private readonly MatrixView _matrix = MatrixView.Allocate(pattern.VariableCount, pattern.VariableCount);
    private readonly MatrixView _border = MatrixView.Allocate(pattern.VariableCount, pattern.EquationCount);
    private readonly MatrixView _complement = MatrixView.Allocate(pattern.EquationCount, pattern.EquationCount);
    private readonly MatrixView _panel = MatrixView.Allocate(pattern.VariableCount, PanelWidth);
    private readonly double[] _scratch = new double[pattern.EquationCount];
    private int _equations, _waiting;

    public static double BytesFor(NewtonPattern pattern)
    {
        double variables = pattern.VariableCount, equations = pattern.EquationCount;
        return sizeof(double) * ((variables * (variables + equations + PanelWidth)) + (equations * equations));
    }

    public override void Clear()
    {
        for (int j = 0; j < _matrix.Rows; j++)
        {
            _matrix.Column(j)[j..].Clear();
        }

        _border.Clear();
        (_equations, _waiting) = (0, 0);
    }

    public override void AddEntry(int group, double value) => _matrix[Pattern[group][0], Pattern[group][1]] += value;

    public override void AddEquation(int group, ReadOnlySpan<double> values)
    {
        Scatter(Pattern[group], 1, values, _border.Column(_equations++));
        AddRow(group, 1, values);
    }

    public override void AddRow(int group, double weight, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> variables = Pattern[group];
        if (weight > 0 && variables.Length > 8 + (LongRow * _matrix.Rows))
        {
            _panel.Column(_waiting).Clear();
            Scatter(variables, Math.Sqrt(weight), values, _panel.Column(_waiting));
            if (++_waiting == PanelWidth)
            {
                ApplyPanel();
            }

            return;
        }

        for (int k = 0; k < variables.Length; k++)
        {
            AddToLower(variables[k..], weight * values[k], values[k..]);
        }

        Algebra.Work += 10 + ((long)variables.Length * variables.Length / 2);
    }

    public override void AddBlockColumn(int group, int column, ReadOnlySpan<double> values) =>
        AddToLower(Pattern[group][column..], 1, values);

    public override bool Factor(int care)
    {
        ApplyPanel();
        Algebra.Work += (long)_matrix.Rows * _matrix.Rows;
        double raised = 1 + (Regularization * Math.Pow(CareFactor, care));
        if (!Factor(_matrix, raised))
        {
            return false;
        }

        if (_equations == 0)
        {
            return true;
        }

        Algebra.SolveLeft(_matrix, _border);
        Algebra.RankUpdate(1, _border.Transposed, 0, _complement);
        return Factor(_complement, raised);
    }

    /// <summary>With v the multipliers, (M + E'E) u + E'(v - e) = a and E u = e.</summary>
    public override void Solve(Span<double> vector)
    {
        Span<double> u = vector[.._matrix.Rows], e = vector[_matrix.Rows..];
        Algebra.Solve(_matrix, u);
        if (_equations > 0)
        {
            e.CopyTo(_scratch);
            Algebra.Multiply(1, _border.Transposed, u, -1, _scratch);
            Algebra.SolveCholesky(_complement, _scratch);
            Algebra.Multiply(-1, _border, _scratch, 1, u);
            DenseKernels.AddMultiple(e, 1, _scratch);
        }

        Algebra.Solve(_matrix.Transposed, u);
    }

    private static void Scatter(ReadOnlySpan<int> places, double factor, ReadOnlySpan<double> values, Span<double> target)
    {
        for (int k = 0; k < places.Length; k++)
        {
            target[places[k]] += factor * values[k];
        }
    }

    /// <summary>Adds to the entries between the first variable and each of them.</summary>
    private void AddToLower(ReadOnlySpan<int> variables, double factor, ReadOnlySpan<double> values)
    {
        (double[] entries, int first, int stride) = (_matrix.Array, variables[0], _matrix.Stride);
        for (int k = 0; k < variables.Length; k++)
        {
            int other = variables[k];
            entries[other >= first ? other + (first * stride) : first + (other * stride)] += factor * values[k];
        }
    }

    private bool Factor(MatrixView matrix, double diagonalFactor)
    {
        for (int j = 0; j < matrix.Rows; j++)
        {
            matrix[j, j] *= diagonalFactor;
        }

        return Algebra.BoostedCholesky(matrix, LostPivot, Boost) >= 0;
    }

    private void ApplyPanel()
    {
        if (_waiting > 0)
        {
            Algebra.RankUpdate(1, _panel.Block(0, 0, _panel.Rows, _waiting), 1, _matrix);
            _waiting = 0;
        }
    }
}
