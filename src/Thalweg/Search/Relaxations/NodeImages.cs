using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Writes the nodes of a problem as forms over columns, making the columns and terms for those that are asked for.
/// </summary>
internal sealed class NodeImages(Problem problem, CurvatureAnalysis curvature, ColumnTable columns, Deadline deadline)
{
    private readonly ExpressionGraph _graph = problem.Graph;
    private readonly LinearForm?[] _images = new LinearForm?[problem.Graph.Count];
    private readonly FormAccumulator _sum = new();

    /// <summary>
    /// For a column whose curvature holds only as a whole: the node, and the column as a function of that node.
    /// </summary>
    public Dictionary<int, LinearForm> Wholes { get; } = [];

    /// <summary>For the column of a quotient: the product that gives its numerator back.</summary>
    public Dictionary<int, ProductTerm> Quotients { get; } = [];

    /// <summary>The products, and the powers of products, with their images.</summary>
    public List<(int Node, Affine Image)> Monomials { get; } = [];

    /// <summary>The image of a node that has been asked for, if it has a column already.</summary>
    public Affine? Find(int node) =>
        Known(node) is { Count: 1 } image ? columns.AffineOf(image) : columns.FindAffine(Known(node));

    public LinearForm Of(LinearForm form)
    {
        if (_graph.IsLinear(form))
        {
            return form;
        }

        Build(form.Nodes);
        return Combine(form);
    }

    public Affine AffineOf(LinearForm form) => columns.AffineOf(Of(form));

    /// <summary>The image of a decomposition. Large convex blocks can only be estimated from below.</summary>
    public LinearForm Of(SquareDecomposition parts)
    {
        List<(LinearForm Form, double Weight)> pieces = [(Of(parts.Rest), 1)];
        foreach ((double weight, LinearForm inside) in parts.Squares)
        {
            Affine argument = AffineOf(inside);
            int square = columns.Unary(new Power(2), new(argument.Column, 1, argument.Offset / argument.Scale));
            pieces.Add((LinearForm.OfNode(square), weight * argument.Scale * argument.Scale));
        }

        pieces.AddRange(
            parts.Products.Select(product => (columns.Product(AffineOf(product.Left), AffineOf(product.Right)), product.Weight)));
        foreach (QuadraticBlock block in parts.ConvexBlocks)
        {
            var term = new QuadraticTerm(columns.Count, block, new(problem.Lower, problem.Upper));
            pieces.Add((LinearForm.OfNode(columns.Define(term, Interval.NonNegative)), 1));
        }

        pieces.ForEach(piece => _sum.Add(piece.Form, piece.Weight));
        return _sum.Take();
    }

    private LinearForm Known(int node) => _images[node] ??= LinearForm.OfNode(node);

    private Affine KnownAffine(int node) => columns.AffineOf(Known(node));

    private LinearForm Combine(LinearForm form)
    {
        _sum.AddConstant(form.Constant);
        for (int k = 0; k < form.Count; k++)
        {
            _sum.Add(Known(form.Nodes[k]), form.Coefficients[k]);
        }

        return _sum.Take();
    }

    private bool IsMissing(int node) => !_graph.IsVariable(node) && _images[node] is null;

    private void Build(int[] nodes)
    {
        var pending = new Stack<int>(nodes.Where(IsMissing).Reverse());
        while (pending.TryPeek(out int id))
        {
            int before = pending.Count;
            foreach (int child in _graph[id].Children)
            {
                if (IsMissing(child))
                {
                    pending.Push(child);
                }
            }

            if (pending.Count == before && IsMissing(pending.Pop()))
            {
                LinearForm image = _images[id] = Translate(id);
                if (_graph[id] is { Kind: NodeKind.Product, Children: [.., int last] }
                    && (_graph[id].Children.Length > 2 || !_graph.IsVariable(last))
                    || (_graph[id] is { Operator: Power, Children: [int inner] } && _graph[inner].Kind == NodeKind.Product))
                {
                    Monomials.Add((id, columns.AffineOf(image)));
                }

                if (curvature.HoldsOnlyAsWhole(id) && image.Count == 1 && _graph[id].Kind != NodeKind.Sum)
                {
                    Wholes[image.Nodes[0]] = new LinearForm([id], [1], -image.Constant).Times(1 / image.Coefficients[0]);
                }
            }
        }
    }

    private LinearForm Translate(int id)
    {
        Node node = _graph[id];
        switch (node.Kind)
        {
            case NodeKind.Sum when curvature.HoldsOnlyAsWhole(id):
                double sign = curvature[id].IsConvex() ? 1 : -1;
                var parts = SquareDecomposition.Of(_graph, node.Form!.Times(sign), FactorPolicy.Plain, _sum, deadline);
                return parts.ConvexBlocks.Count == 0 ? Of(parts).Times(sign) : Combine(node.Form);
            case NodeKind.Sum:
                return Combine(node.Form!);
            case NodeKind.Unary:
                return LinearForm.OfNode(columns.Unary(node.Operator!, KnownAffine(node.Children[0])));
            case NodeKind.Maximum:
                return ColumnTable.FormOf(node.Children.Select(KnownAffine).Aggregate((a, b) => new(columns.Maximum(a, b))));
            case NodeKind.Product:
                return Product(node.Children);
            default:
                throw new NotSupportedException("Global search cannot relax an if-then-else.");
        }
    }

    /// <summary>Multiplies two at a time: binaries first, since their products are exact, and divisors last.</summary>
    private LinearForm Product(int[] factors)
    {
        bool IsDivisor(int factor) => _graph[factor].Operator is Power { Exponent: -1 };
        int[] ordered =
            [.. factors.OrderBy(factor => IsDivisor(factor) ? 2 : columns.IsBinary(KnownAffine(factor).Column) ? 0 : 1)];
        LinearForm product = Known(ordered[0]);
        foreach (int factor in ordered.AsSpan(1))
        {
            Affine numerator = columns.AffineOf(product);
            product = columns.Product(numerator, KnownAffine(factor));
            Affine quotient = columns.AffineOf(product);
            if (IsDivisor(factor) && !IsDivisor(ordered[0]))
            {
                Quotients[quotient.Column] = new(numerator, quotient, KnownAffine(_graph[factor].Children[0]))
                {
                    Owner = quotient.Column,
                    IsImplied = true,
                };
            }
        }

        return product;
    }
}
