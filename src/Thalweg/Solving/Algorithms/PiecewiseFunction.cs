using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Solving.Algorithms;

/// <summary>A stretch on which a function is convex, or else stays above its chord less the margin.</summary>
internal readonly record struct Segment(Interval Span, bool IsConvex, double Margin = 0);

/// <summary>A multiple of a function of one linear form, on a bounded range that is split where its curvature changes.</summary>
internal sealed class PiecewiseFunction(UnaryOperator function, double factor, LinearForm argument, List<Segment> segments)
{
    /// <summary>A breakpoint must raise the chord by this much, relative to the function's size there or to 1.</summary>
    private const double LeastGain = 1e-9;

    public LinearForm Argument => argument;

    public IReadOnlyList<Segment> Segments => segments;

    /// <summary>
    /// Splits a sum of nodes with one argument; null if that is unbounded, or the function has a pole or is too hard.
    /// </summary>
    public static PiecewiseFunction? Of(LinearForm sum, ExpressionGraph graph, UnivariateParts parts, Interval[] ranges)
    {
        PiecewiseFunction? result = sum.Count == 1 ? OfOperator(graph[sum.Nodes[0]], sum.Coefficients[0], graph, ranges) : null;
        result ??= parts.ArgumentOf(sum.Nodes[0]) == UnivariateParts.None ? null : OfComposite(sum, parts, ranges);
        bool IsFinite(double at) => double.IsFinite(at) && double.IsFinite(result.ValueAt(at));
        return result?.Segments.All(segment => IsFinite(segment.Span.Lower) && IsFinite(segment.Span.Upper)) == true
            ? result
            : null;
    }

    public double ValueAt(double at) => factor * function.Value(at);

    public LinearForm Apply(GraphBuilder builder, LinearForm at) => builder.Apply(function, at).Times(factor);

    /// <summary>Adds a breakpoint where the point lies on a concave segment, and says whether it did.</summary>
    public bool Refine(ReadOnlySpan<double> point)
    {
        double at = argument.At(point);
        int index = segments.FindIndex(segment => !segment.IsConvex && segment.Span.Lower < at && at < segment.Span.Upper);
        if (index < 0)
        {
            return false;
        }

        Segment old = segments[index];
        (double left, double right, double value) = (ValueAt(old.Span.Lower), ValueAt(old.Span.Upper), ValueAt(at));
        double chord = left + ((right - left) * (at - old.Span.Lower) / old.Span.Width);
        if (!(value - chord > LeastGain * Math.Max(1, Math.Abs(value))))
        {
            return false;
        }

        segments[index] = old with { Span = old.Span with { Upper = at } };
        segments.Insert(index + 1, old with { Span = old.Span with { Lower = at } });
        return true;
    }

    /// <summary>One operator whose curvature changes at zero or not at all, which takes in those with a kink.</summary>
    private static PiecewiseFunction? OfOperator(Node node, double factor, ExpressionGraph graph, Interval[] ranges)
    {
        if (node.Operator is not { } function || !graph.IsLinear(graph.FormOf(node.Children[0])))
        {
            return null;
        }

        Interval range = ranges[node.Children[0]].Intersect(function.Domain);
        Curvature On(Interval span) => function.CurvatureOn(span).Times(factor);
        Interval[] spans = On(range) != Curvature.Unknown || !range.Contains(0)
            ? [range]
            : [new(range.Lower, 0), new(0, range.Upper)];
        return range.IsEmpty || spans.Any(span => On(span) == Curvature.Unknown) ? null
            : new(
                function, factor, graph.FormOf(node.Children[0]),
                [.. spans.Select(span => new Segment(span, !On(span).IsConcave()))]);
    }

    private static PiecewiseFunction? OfComposite(LinearForm sum, UnivariateParts parts, Interval[] ranges)
    {
        static Segment ToSegment(Piece piece) =>
            new(piece.Span, piece.Sign > 0, piece.Sign == 0 ? Math.Min(piece.Sag(piece.Span), piece.Values.Width) : 0);

        LinearForm argument = parts.FormOf(parts.ArgumentOf(sum.Nodes[0]));
        long work = 0;
        return parts.ProgramOf(new(NodeKind.Sum, sum.Nodes, sum)) is { } program
            && program.Restrict(GraphIntervals.RangeOf(argument, ranges)) is { IsBounded: true, IsEmpty: false } range
            && Inflections.Find(program, range, ref work) is { } pieces
            ? new(new CompositeOperator(program, pieces), 1, argument, [.. pieces.ByCurvature.Select(ToSegment)])
            : null;
    }
}
