using Thalweg.Expressions.Operators;

namespace Thalweg.Expressions;

/// <summary>
/// Builds a graph from the leaves up, sharing and simplifying as it goes. Every operation on part of the reals is recorded before
/// it is simplified, so that the finished problem keeps its domain: x / x is 1, and still needs x other than 0.
/// </summary>
internal sealed class GraphBuilder(int variableCount)
{
    /// <summary>A product with more factors stays one factor of the next, which keeps a long chain linear in time.</summary>
    private const int MostFactorsMerged = 32;

    private readonly NodeTable _nodes = new(variableCount);
    private readonly FormAccumulator _sum = new();

    public LinearForm Add(LinearForm left, LinearForm right, double rightFactor = 1)
    {
        _sum.Add(left);
        _sum.Add(right, rightFactor);
        return _sum.Take();
    }

    public LinearForm Power(LinearForm x, double exponent) =>
        exponent == 0 ? LinearForm.Of(1) : exponent == 1 ? x : Apply(new Power(exponent), x);

    public LinearForm Apply(UnaryOperator function, LinearForm x)
    {
        if (x.IsConstant && function.Value(x.Constant) is var value && double.IsFinite(value))
        {
            return LinearForm.Of(value);
        }

        bool isEven = function is Abs || (function is Power { Exponent: var p } && double.IsEvenInteger(p));
        if (isEven && !x.IsConstant && x.Coefficients[0] < 0)
        {
            x = x.Times(-1);
        }

        if (x is { Count: 1, Constant: 0 } && SimplifyOnTerm(function, x.Coefficients[0], x.Nodes[0]) is { } simpler)
        {
            return simpler;
        }

        return LinearForm.OfNode(Unary(function, _nodes.NodeOf(x)));
    }

    public LinearForm Multiply(params ReadOnlySpan<LinearForm> factors)
    {
        double coefficient = 1;
        List<LinearForm> varying = [];
        foreach (LinearForm factor in factors)
        {
            if (factor.IsConstant)
            {
                coefficient *= factor.Constant;
            }
            else
            {
                varying.Add(factor);
            }
        }

        if (varying.Count <= 1 || coefficient == 0)
        {
            return varying.Count == 1 ? varying[0].Times(coefficient) : LinearForm.Of(coefficient);
        }

        List<int> children = [];
        foreach (LinearForm factor in varying)
        {
            bool isTerm = factor is { Count: 1, Constant: 0 };
            int node = isTerm ? factor.Nodes[0] : _nodes.NodeOf(factor);
            coefficient *= isTerm ? factor.Coefficients[0] : 1;
            children.AddRange(
                _nodes[node] is { Kind: NodeKind.Product, Children: { Length: < MostFactorsMerged } inner } ? inner : [node]);
        }

        if (MergeTwoFactors(children) is { } merged)
        {
            return Multiply([merged, .. children.Select(_nodes.FormOf)]).Times(coefficient);
        }

        children.Sort();
        return LinearForm.OfNode(_nodes.Add(new(NodeKind.Product, [.. children])), coefficient);
    }

    public LinearForm Maximum(params IReadOnlyList<LinearForm> arguments)
    {
        IEnumerable<LinearForm> largestConstant = arguments.Where(a => a.IsConstant).OrderByDescending(a => a.Constant).Take(1);
        int[] children =
            [.. arguments.Where(a => !a.IsConstant).Concat(largestConstant).Select(_nodes.NodeOf).Distinct().Order()];
        return _nodes.FormOf(children.Length == 1 ? children[0] : _nodes.Add(new(NodeKind.Maximum, children)));
    }

    public LinearForm Conditional(LinearForm condition, LinearForm then, LinearForm otherwise) => condition.IsConstant
        ? (condition.Constant != 0 ? then : otherwise)
        : LinearForm.OfNode(
            _nodes.Add(new(NodeKind.Conditional, [_nodes.NodeOf(condition), _nodes.NodeOf(then), _nodes.NodeOf(otherwise)])));

    /// <summary>Builds a node of another graph anew, given what its children have become here.</summary>
    public LinearForm Copy(in Node node, LinearForm[] images) => node.Kind switch
    {
        NodeKind.Sum => Copy(node.Form!, images),
        NodeKind.Unary => Apply(node.Operator!, images[node.Children[0]]),
        NodeKind.Product => Multiply(Array.ConvertAll(node.Children, child => images[child])),
        NodeKind.Maximum => Maximum(Array.ConvertAll(node.Children, child => images[child])),
        _ => Conditional(images[node.Children[0]], images[node.Children[1]], images[node.Children[2]]),
    };

    /// <summary>Builds a form of another graph anew, given what its nodes have become here.</summary>
    public LinearForm Copy(LinearForm form, LinearForm[] images)
    {
        _sum.AddConstant(form.Constant);
        for (int k = 0; k < form.Count; k++)
        {
            _sum.Add(images[form.Nodes[k]], form.Coefficients[k]);
        }

        return _sum.Take();
    }

    /// <summary>
    /// The problem over the nodes that it uses. The rows keep their places. After them come rows for the domains of operations
    /// that are no longer used and that the bounds do not keep defined, unless those are not wanted.
    /// </summary>
    public Problem Finish(
        double[] lower, double[] upper, bool[] isInteger, LinearForm objective, IEnumerable<Row> rows, OrderedSet[] sets,
        bool keepDomains = true) =>
        GraphPruner.Prune(
            new(OpenDomains.Fit(_nodes.ToGraph(), lower, upper), lower, upper, isInteger, objective, [.. rows], sets),
            keepDomains);

    private int Unary(UnaryOperator function, int child) => _nodes.Add(new(NodeKind.Unary, [child], Operator: function));

    private LinearForm? SimplifyOnTerm(UnaryOperator function, double factor, int argument)
    {
        Node inner = _nodes[argument];
        LinearForm Inside() => _nodes.FormOf(inner.Children[0]);
        LinearForm Bare() => LinearForm.OfNode(argument);
        switch (function, inner.Operator)
        {
            case (Operators.Power or Abs or SignedPower, _) when factor != 1 && double.IsNormal(function.Value(factor)):
                return Apply(function, Bare()).Times(function.Value(factor));
            case (Exp, Log):
                return Power(Inside(), factor);
            case (Log, Exp) when factor > 0:
                return Add(Inside(), LinearForm.Of(Math.Log(factor)));
            case var _ when factor != 1:
                return null;
            case (Power outer, Exp):
                return Apply(new Exp(), Inside().Times(outer.Exponent));
            case (Power outer, Abs) when double.IsEvenInteger(outer.Exponent):
                return Power(Inside(), outer.Exponent);
            case (Power outer, Power first) when double.IsEvenInteger(first.Exponent) && !double.IsInteger(outer.Exponent):
                return Power(Apply(new Abs(), Inside()), first.Exponent * outer.Exponent);
            case (Power outer, Power first):
                // The inner power is recorded already. The outer one adds to its domain unless the result has the same pole.
                if (!double.IsInteger(outer.Exponent) || (outer.Exponent < 0 && first.Exponent < 0))
                {
                    Unary(double.IsInteger(outer.Exponent) ? new Power(-1) : outer, inner.Children[0]);
                }

                return Power(Inside(), first.Exponent * outer.Exponent);
            case (Power { Exponent: < 0 } outer, _) when inner.Kind == NodeKind.Product && double.IsInteger(outer.Exponent)
                && inner.Children.All(child => _nodes[child].Kind != NodeKind.Product):
                return Multiply(Array.ConvertAll(inner.Children, child => Power(_nodes.FormOf(child), outer.Exponent)));
            default:
                return null;
        }
    }

    /// <summary>Takes out two factors that are one simpler function together, and returns that.</summary>
    private LinearForm? MergeTwoFactors(List<int> factors)
    {
        for (int second = 1; second < factors.Count; second++)
        {
            for (int first = 0; first < second; first++)
            {
                if ((Merge(factors[first], factors[second]) ?? Merge(factors[second], factors[first])) is { } merged)
                {
                    factors.RemoveAt(second);
                    factors.RemoveAt(first);
                    return merged;
                }
            }
        }

        return null;
    }

    private LinearForm? Merge(int left, int right)
    {
        (int leftBase, double leftExponent) = AsPower(left);
        (int rightBase, double rightExponent) = AsPower(right);
        if (leftBase == rightBase)
        {
            return Power(_nodes.FormOf(leftBase), leftExponent + rightExponent);
        }

        Node other = _nodes[rightBase];
        return (other.Operator, _nodes[left].Operator) switch
        {
            (Abs, _) when other.Children[0] == left && rightExponent > 0 =>
                Apply(new SignedPower(rightExponent + 1), _nodes.FormOf(left)),
            (Log, _) when other.Children[0] == left && rightExponent == 1 => Apply(new XLogX(), _nodes.FormOf(left)),
            (Exp, Exp) when rightExponent == 1 =>
                Apply(new Exp(), Add(_nodes.FormOf(_nodes[left].Children[0]), _nodes.FormOf(other.Children[0]))),
            _ => null,
        };
    }

    private (int Base, double Exponent) AsPower(int node) =>
        _nodes[node] is { Operator: Power power, Children: [int child] } ? (child, power.Exponent) : (node, 1);
}
