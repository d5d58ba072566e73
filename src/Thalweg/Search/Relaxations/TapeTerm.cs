using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;

namespace Thalweg.Search.Relaxations;

/// <summary>A subexpression that is convex or concave as a whole.</summary>
internal sealed class TapeTerm : GradientTerm
{
    private readonly ExpressionGraph _graph;
    private readonly LinearForm _function;
    private readonly FunctionTape _tape;

    public TapeTerm(int result, ExpressionGraph graph, LinearForm function, Box region)
        : this(result, graph, function, new FunctionTape(graph, function), region)
    {
    }

    private TapeTerm(int result, ExpressionGraph graph, LinearForm function, FunctionTape tape, Box region)
        : base(result, tape.Variables, region) => (_graph, _function, _tape) = (graph, function, tape);

    public override double Value(ReadOnlySpan<double> point) => _tape.Value(point);

    public override Term ForAnotherWorker() => new TapeTerm(Result.Column, _graph, _function, Region) { Needs = Needs };

    protected override double Gradient(ReadOnlySpan<double> point, Span<double> gradient) => _tape.Gradient(point, gradient);
}
