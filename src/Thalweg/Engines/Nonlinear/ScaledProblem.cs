using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>
/// A problem as a function of its free variables, with the objective and rows scaled by their gradients at the start.
/// </summary>
internal sealed class ScaledProblem
{
    private const double LargestGradient = 100;
    private const double SmallestScale = 1e-8;
    private const double NarrowestWidth = 1e-13;

    private readonly double[] _point, _weights, _targets;

    /// <summary>The start gives the fixed variables their values, and the functions must be differentiable there.</summary>
    public ScaledProblem(Problem original, ProblemTape tape, KktPattern pattern, double[] start, Effort effort)
    {
        (Original, Tape, Pattern, Effort, _point) = (original, tape, pattern, effort, [.. start]);
        (_weights, _targets) = (new double[original.Rows.Length + 1], new double[pattern.Rows.Length]);
        tape.MoveTo(start);
        tape.Differentiate();
        ObjectiveScale = ScaleOf(original.Rows.Length);
        (int first, int end) = tape.GradientRange(original.Rows.Length);
        HasConstantObjective = Array.TrueForAll(tape.Gradients.Variables[first..end], j => pattern.ColumnOf[j] < 0);
        RowScales = Array.ConvertAll(pattern.Rows, ScaleOf);
        for (int i = 0; i < _targets.Length; i++)
        {
            _targets[i] = HasInterior(RowAt(i).Lower, RowAt(i).Upper) ? 0 : RowAt(i).Lower;
        }
    }

    public Problem Original { get; }

    public ProblemTape Tape { get; }

    public KktPattern Pattern { get; }

    public Effort Effort { get; }

    public int VariableCount => Pattern.Variables.Length;

    public double ObjectiveScale { get; }

    public bool HasConstantObjective { get; }

    public double[] RowScales { get; }

    /// <summary>
    /// Whether two bounds are apart by more than rounding. If not, they fix their variable or make an equality.
    /// </summary>
    public static bool HasInterior(double lower, double upper) =>
        upper - lower > NarrowestWidth * Math.Max(1, double.IsFinite(lower) ? Math.Abs(lower) : 0);

    public Row RowAt(int row) => Original.Rows[Pattern.Rows[row]];

    /// <summary>All the problem's variables, given the free ones. Valid until the next call.</summary>
    public ReadOnlySpan<double> Expand(ReadOnlySpan<double> free)
    {
        int[] variables = Pattern.Variables;
        for (int j = 0; j < variables.Length; j++)
        {
            _point[variables[j]] = free[j];
        }

        return _point;
    }

    /// <summary>Writes each scaled row, less its side if it is an equality. False where a function is undefined.</summary>
    public bool TryEvaluate(ReadOnlySpan<double> free, Span<double> rows, out double objective, out double violation)
    {
        Tape.MoveTo(Expand(free));
        ReadOnlySpan<double> values = Tape.Values;
        (objective, violation) = (values[^1], 0);
        for (int i = 0; i < rows.Length; i++)
        {
            Row row = RowAt(i);
            double value = values[Pattern.Rows[i]], excess = value < row.Lower ? row.Lower - value : value - row.Upper;
            rows[i] = RowScales[i] * (value - _targets[i]);
            violation = excess > violation ? excess : violation;
        }

        return double.IsFinite(DenseKernels.MaxNorm(values));
    }

    /// <summary>Writes the scaled gradient and Jacobian. False where they are not finite.</summary>
    public bool TryDifferentiate(ReadOnlySpan<double> free, Span<double> gradient, Span<double> jacobian)
    {
        Tape.MoveTo(Expand(free));
        Tape.Differentiate();
        double[] entries = Tape.Gradients.Entries;
        gradient.Clear();
        for ((int k, int end) = Tape.GradientRange(Original.Rows.Length); k < end; k++)
        {
            if (Pattern.ColumnOf[Tape.Gradients.Variables[k]] is >= 0 and int column)
            {
                gradient[column] = ObjectiveScale * entries[k];
            }
        }

        int[] source = Pattern.JacobianSource;
        for (int i = 0, k = 0; i < RowScales.Length; i++)
        {
            for (int end = Pattern.JacobianStart[i + 1]; k < end; k++)
            {
                jacobian[k] = RowScales[i] * entries[source[k]];
            }
        }

        return double.IsFinite(DenseKernels.MaxNorm(gradient) + DenseKernels.MaxNorm(jacobian));
    }

    /// <summary>Writes the Hessian of the scaled Lagrangian, in the pattern's order. False if time runs out.</summary>
    public bool TryHessian(
        ReadOnlySpan<double> free, double objectiveWeight, ReadOnlySpan<double> duals, Span<double> diagonal, Span<double> below)
    {
        Tape.MoveTo(Expand(free));
        _weights[^1] = objectiveWeight * ObjectiveScale;
        for (int i = 0; i < duals.Length; i++)
        {
            _weights[Pattern.Rows[i]] = duals[i] * RowScales[i];
        }

        if (!Tape.UpdateHessian(_weights, Pattern.Variables))
        {
            return false;
        }

        double[] entries = Tape.Hessian.Entries;
        for (int j = 0; j < VariableCount; j++)
        {
            diagonal[j] = Pattern.DiagonalSource[j] < 0 ? 0 : entries[Pattern.DiagonalSource[j]];
        }

        for (int k = 0; k < below.Length; k++)
        {
            below[k] = entries[Pattern.HessianSource[k]];
        }

        return true;
    }

    private double ScaleOf(int function)
    {
        double largest = LargestGradient;
        for ((int k, int end) = Tape.GradientRange(function); k < end; k++)
        {
            if (Pattern.ColumnOf[Tape.Gradients.Variables[k]] >= 0 && Math.Abs(Tape.Gradients.Entries[k]) > largest)
            {
                largest = Math.Abs(Tape.Gradients.Entries[k]);
            }
        }

        return Math.Max(SmallestScale, LargestGradient / largest);
    }
}
