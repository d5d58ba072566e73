using Thalweg.Numerics;

namespace Thalweg.Expressions.Tapes;

/// <summary>
/// The values and exact first and second derivatives of a problem. Its functions are the rows, then the objective.
/// </summary>
internal sealed class ProblemTape
{
    private bool _isEvaluated, _isDifferentiated;

    private ProblemTape(Tape tape, SparseGradients gradients, SparseHessian hessian)
    {
        (Tape, Gradients, Hessian) = (tape, gradients, hessian);
        Work = 1000 + (10 * (tape.SweepWork + tape.Count)) + (3 * (gradients.SweepWork + hessian.SweepWork));
    }

    public Tape Tape { get; }

    public SparseGradients Gradients { get; }

    public SparseHessian Hessian { get; }

    /// <summary>The work of the analysis and of all evaluations so far.</summary>
    public long Work { get; private set; }

    /// <summary>The functions' values at the current point, NaN where undefined.</summary>
    public ReadOnlySpan<double> Values => Tape.Values.AsSpan(Tape.FirstOutput);

    /// <summary>Null if the derivatives are too large or time runs out.</summary>
    public static ProblemTape? Record(Problem problem, Deadline deadline)
    {
        var functions = new LinearForm[problem.Rows.Length + 1];
        for (int i = 0; i < functions.Length; i++)
        {
            functions[i] = i < problem.Rows.Length ? problem.Rows[i].Body : problem.Objective;
        }

        var tape = new Tape(problem.Graph, null, functions);
        return SparseGradients.Analyse(tape, deadline) is { } gradients
            && SparseHessian.Analyse(tape, gradients, deadline) is { } hessian
            ? new(tape, gradients, hessian)
            : null;
    }

    /// <summary>Where a function's gradient begins and ends in <see cref="Gradients"/>.</summary>
    public (int First, int End) GradientRange(int function) =>
        (Gradients.Start[Tape.FirstOutput + function], Gradients.Start[Tape.FirstOutput + function + 1]);

    /// <summary>Evaluates the functions, unless the point is the current one.</summary>
    public void MoveTo(ReadOnlySpan<double> point)
    {
        if (!_isEvaluated || !point.SequenceEqual(Tape.Values.AsSpan(0, Tape.VariableCount)))
        {
            point.CopyTo(Tape.Values);
            Tape.Evaluate();
            (_isEvaluated, _isDifferentiated) = (true, false);
            Work += Tape.SweepWork;
        }
    }

    /// <summary>Brings <see cref="Gradients"/> to the current point.</summary>
    public void Differentiate()
    {
        if (!_isDifferentiated)
        {
            Tape.Differentiate();
            Gradients.Update();
            _isDifferentiated = true;
            Work += Tape.SweepWork + Gradients.SweepWork;
        }
    }

    /// <summary>
    /// Brings the given columns of <see cref="Hessian"/> to the current point and weights. False if time runs out.
    /// </summary>
    public bool UpdateHessian(ReadOnlySpan<double> weights, ReadOnlySpan<int> columns)
    {
        Differentiate();
        Work += (2 * Tape.SweepWork) + Hessian.SweepWork;
        return Hessian.Update(weights, columns);
    }
}
