using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// One step of postsolve. It works in place on values that are numbered as the nodes were when it was recorded.
/// </summary>
internal abstract class UndoStep
{
    public abstract void Undo(Span<double> values);
}

/// <summary>A variable's link to the original problem, whose Variable equals Offset + Scale x.</summary>
internal readonly record struct Origin(int Variable, double Offset = 0, double Scale = 1)
{
    /// <summary>The least and greatest factor by which a change of x changes the variables that were merged into it.</summary>
    public Interval Leverage { get; init; } = new(1, 1);
}

/// <summary>What presolve did: the steps to undo, and where each remaining variable came from.</summary>
internal sealed class History(int variableCount)
{
    private readonly List<UndoStep> _steps = [];
    private readonly int _variableCount = variableCount;
    private int _mostValues = variableCount;

    public Origin[] Origins { get; set; } = [.. Enumerable.Range(0, variableCount).Select(j => new Origin(j))];

    public void Push(UndoStep step) => _steps.Add(step);

    /// <summary>Gives the steps pushed so far the values of a graph's operations.</summary>
    public void PushEvaluation(ExpressionGraph graph)
    {
        _mostValues = Math.Max(_mostValues, graph.Count);
        Push(new Evaluation(graph));
    }

    public double[] Postsolve(ReadOnlySpan<double> reducedPoint)
    {
        double[] values = new double[_mostValues];
        reducedPoint[..Origins.Length].CopyTo(values);
        for (int k = _steps.Count - 1; k >= 0; k--)
        {
            _steps[k].Undo(values);
        }

        return values.Length == _variableCount ? values : values[.._variableCount];
    }

    public int[] Places()
    {
        int[] places = [.. Enumerable.Repeat(-1, _variableCount)];
        for (int j = 0; j < Origins.Length; j++)
        {
            places[Origins[j].Variable] = j;
        }

        return places;
    }

    public double[] Project(ReadOnlySpan<double> originalPoint)
    {
        double[] point = new double[Origins.Length];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = (originalPoint[Origins[j].Variable] - Origins[j].Offset) / Origins[j].Scale;
        }

        return point;
    }

    private sealed class Evaluation(ExpressionGraph graph) : UndoStep
    {
        public override void Undo(Span<double> values) => graph.Evaluate(values);
    }
}
