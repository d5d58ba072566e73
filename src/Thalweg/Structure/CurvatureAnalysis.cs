using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// Proves nodes convex or concave on the part of the variables' box where they are defined, which is then a convex set: by the
/// rules of composition, and for quadratics, norms, monomials, log-sum-exp and perspectives as a whole.
/// </summary>
internal sealed class CurvatureAnalysis
{
    private const int DeepestPerspective = 6;

    private readonly Problem _problem;
    private readonly ExpressionGraph _graph;
    private readonly Deadline _deadline;
    private readonly Curvature[] _curvatures;
    private readonly bool[] _isWhole;
    private readonly FormAccumulator _scratch = new();

    public CurvatureAnalysis(Problem problem, Deadline deadline)
    {
        _problem = problem;
        _graph = problem.Graph;
        _deadline = deadline;
        Ranges = GraphIntervals.Compute(_graph, problem.Lower, problem.Upper);
        _curvatures = new Curvature[_graph.Count];
        _isWhole = new bool[_graph.Count];
        Func<int, Curvature> known = child => _curvatures[child];
        for (int node = 0; node < _graph.Count; node++)
        {
            _curvatures[node] = _graph.IsVariable(node) ? Curvature.Linear : Compose(_graph[node], known);
            if (_curvatures[node] == Curvature.Unknown && !deadline.Expired)
            {
                _curvatures[node] = AsWhole(node);
                _isWhole[node] = _curvatures[node] != Curvature.Unknown;
            }
        }
    }

    /// <summary>The range of each node over the box.</summary>
    public Interval[] Ranges { get; }

    public Curvature this[int node] => _curvatures[node];

    /// <summary>Whether the node's curvature is lost when it is relaxed one operation at a time.</summary>
    public bool HoldsOnlyAsWhole(int node) => _isWhole[node];

    /// <summary>
    /// Whether the objective is convex and every row is convex below its upper side and concave above its lower.
    /// </summary>
    public bool IsProblemConvex() =>
        IsConvex(_problem.Objective) && _problem.Rows.All(row => _graph.IsLinear(row.Body)
            || (!row.IsFree
                && (double.IsPositiveInfinity(row.Upper) || IsConvex(row.Body))
                && (double.IsNegativeInfinity(row.Lower) || IsConvex(row.Body.Times(-1)))));

    public bool IsConvex(LinearForm form)
    {
        if (IsConvexByTerms(form))
        {
            return true;
        }

        foreach (Expansion expansion in Enum.GetValues<Expansion>())
        {
            var quadratic = QuadraticForm.Of(_graph, form, expansion, _scratch);
            if ((quadratic.IsExpanded || expansion == Expansion.None) && IsConvexByTerms(quadratic.Rest)
                && quadratic.Blocks.All(block => block.IsConvex(_deadline)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The affine forms of which the node is the Euclidean norm, if it is one.</summary>
    public LinearForm[]? NormParts(int node)
    {
        if (_graph[node] is not { Operator: Power { Exponent: 0.5 }, Children: [int child] } || _graph[child].Form is not { } form
            || !_curvatures[child].IsConvex())
        {
            return null;
        }

        LinearForm[]? parts = Cone.NormParts(
            SquareDecomposition.Of(_graph, form, FactorPolicy.Plain, _scratch, _deadline).Completed(_graph, _scratch));
        return parts is not null && parts.All(_graph.IsLinear) ? parts : null;
    }

    private bool IsConvexByTerms(LinearForm form) => Combine(form, child => _curvatures[child]).IsConvex();

    private static Curvature Combine(LinearForm form, Func<int, Curvature> curvatureOf)
    {
        Curvature result = Curvature.Linear;
        for (int k = 0; k < form.Count && result != Curvature.Unknown; k++)
        {
            result &= curvatureOf(form.Nodes[k]).Times(form.Coefficients[k]);
        }

        return result;
    }

    private Curvature Compose(in Node node, Func<int, Curvature> curvatureOf) => node.Kind switch
    {
        NodeKind.Sum => Combine(node.Form!, curvatureOf),
        NodeKind.Maximum when node.Children.All(child => curvatureOf(child).IsConvex()) => Curvature.Convex,
        NodeKind.Unary => Compose(node.Operator!, Ranges[node.Children[0]], curvatureOf(node.Children[0])),
        _ => Curvature.Unknown,
    };

    private static Curvature Compose(UnaryOperator outer, Interval range, Curvature inner)
    {
        // The domain must cut a convex set out of the box: a lower edge needs a concave argument, an upper edge a convex one.
        if (!outer.IsDefinedOn(range.Intersect(outer.Domain))
            || (range.Lower < outer.Domain.Lower - Tolerances.OpenDomain && !inner.IsConcave())
            || (range.Upper > outer.Domain.Upper + Tolerances.OpenDomain && !inner.IsConvex()))
        {
            // A pole at the very end of the range cuts nothing in two.
            if (outer is not Power { Exponent: < 0 } || (range.Lower < 0 && range.Upper > 0))
            {
                return Curvature.Unknown;
            }
        }

        // At its kink the derivative of abs is 0, which gives a valid tangent only from below.
        Curvature allowed = outer is Abs && range.Contains(0) ? Curvature.Convex : Curvature.Linear;
        Monotonicity direction = outer.MonotonicityOn(range);
        return allowed & outer.CurvatureOn(range) & (inner == Curvature.Linear ? inner
            : direction.IsIncreasing() ? inner
            : direction.IsDecreasing() ? inner.Times(-1)
            : Curvature.Unknown);
    }

    private Curvature AsWhole(int id)
    {
        Node node = _graph[id];
        if (node.Form is { } form)
        {
            return IsConvex(form) ? Curvature.Convex : IsConvex(form.Times(-1)) ? Curvature.Concave : Curvature.Unknown;
        }

        if (node is { Kind: NodeKind.Product, Children: [int first, int second] })
        {
            if (_graph.IsVariable(second))
            {
                return Curvature.Unknown;
            }

            if ((Perspective(first, second) | Perspective(second, first)) is not Curvature.Unknown and var curvature)
            {
                return curvature;
            }
        }

        return NormParts(id) is not null || IsLogSumExp(node) || (node.Kind == NodeKind.Product && IsLogConvex(id))
            ? Curvature.Convex
            : Monomial.Of(_graph, id, Ranges)?.CurvatureOn(Ranges, _curvatures) ?? Curvature.Unknown;
    }

    private bool IsLogSumExp(in Node node) => node.Operator is Log && _graph[node.Children[0]].Form is { Constant: >= 0 } sum
        && sum.Coefficients.All(coefficient => coefficient > 0) && sum.Nodes.All(IsLogConvex);

    /// <summary>Products of exponentials of convex functions and of negative powers of positive concave ones.</summary>
    private bool IsLogConvex(int node) => (_graph[node].Kind == NodeKind.Product ? _graph[node].Children : [node]).All(factor =>
        _graph[factor] switch
        {
            { Operator: Exp, Children: [int child] } => _curvatures[child].IsConvex(),
            { Operator: Power { Exponent: < 0 }, Children: [int child] } =>
                _curvatures[child].IsConcave() && Ranges[child].Lower >= 0,
            _ => false,
        });

    /// <summary>For a positive affine t, t g(x / t) has the curvature of g.</summary>
    private Curvature Perspective(int scale, int function) =>
        _curvatures[scale] == Curvature.Linear && Ranges[scale].Lower >= 0 ? InRatios(function, scale, 0) : Curvature.Unknown;

    /// <summary>The curvature of a node as a function of the ratios of affine forms to the scale.</summary>
    private Curvature InRatios(int id, int scale, int depth)
    {
        bool IsReciprocal(int node) =>
            _graph[node] is { Operator: Power { Exponent: -1 }, Children: [int child] } && child == scale;
        bool IsRatio(int numerator, int denominator) => _curvatures[numerator] == Curvature.Linear && IsReciprocal(denominator);
        bool IsInverseRatio(int numerator, int denominator) => numerator == scale
            && _graph[denominator] is { Operator: Power { Exponent: -1 }, Children: [int child] }
            && _curvatures[child] == Curvature.Linear && Ranges[child].Lower >= 0;
        return _graph[id] switch
        {
            _ when IsReciprocal(id) => Curvature.Linear,
            { Kind: NodeKind.Product, Children: [int a, int b] } when IsRatio(a, b) || IsRatio(b, a) => Curvature.Linear,
            { Operator: Log, Children: [int child] } when _graph[child] is { Kind: NodeKind.Product, Children: [int a, int b] }
                && (IsInverseRatio(a, b) || IsInverseRatio(b, a)) => Curvature.Convex,
            var node when depth < DeepestPerspective => Compose(node, child => InRatios(child, scale, depth + 1)),
            _ => Curvature.Unknown,
        };
    }
}
