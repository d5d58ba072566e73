using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure.Lifting;

/// <summary>Reads a problem as a <see cref="QuadraticModel"/>.</summary>
/// <remarks>
/// Beside quadratic terms it takes norms and squares of quadratic functions that are wanted small, and limits on a norm alone.
/// A first pass finds the variables of the nonconvex terms. The second multiplies out the convex terms that hold no others, and
/// makes cones of the rest.
/// </remarks>
internal sealed class QuadraticReader
{
    private readonly Problem _problem;
    private readonly Deadline _deadline;
    private readonly double[] _lower, _upper;
    private readonly Row[] _given;
    private readonly Interval[] _ranges;
    private readonly QuadraticSum _sum, _inner;
    private readonly FormAccumulator _scratch = new();
    private readonly bool[] _isLifted;
    private readonly List<QuadraticRow> _rows = [];
    private readonly List<QuadraticCone> _cones = [];
    private int _variableCount;

    private QuadraticReader(Problem problem, Deadline deadline)
    {
        (_problem, _deadline, _lower, _upper) = (problem, deadline, [.. problem.Lower], [.. problem.Upper]);
        _given = SimpleRows.Reduce(problem, _lower, _upper);
        _ranges = GraphIntervals.Compute(Graph, _lower, _upper);
        (_sum, _inner, _isLifted) = (new(Graph, _lower, _upper), new(Graph, _lower, _upper), new bool[problem.VariableCount]);
    }

    private ExpressionGraph Graph => _problem.Graph;

    /// <summary>Null if the problem has other terms or is too large, or time runs out. Ordered sets are left out.</summary>
    public static QuadraticModel? Read(Problem problem, Deadline deadline)
    {
        if (!HasOnlyQuadraticNodes(problem.Graph))
        {
            return null;
        }

        var reader = new QuadraticReader(problem, deadline);
        foreach ((int first, int second, _) in reader.Pass()?.Functions.SelectMany(function => function.Products) ?? [])
        {
            reader._isLifted[first] = reader._isLifted[second] = true;
        }

        return reader.Pass();
    }

    /// <summary>Whether all nodes are sums, products of two, squares and roots. They may still be nested too deeply.</summary>
    public static bool HasOnlyQuadraticNodes(ExpressionGraph graph) =>
        Enumerable.Range(graph.VariableCount, graph.Count - graph.VariableCount).All(node => graph[node]
            is { Kind: NodeKind.Sum } or { Kind: NodeKind.Product, Children.Length: 2 }
            or { Operator: Power { Exponent: 2 or 0.5 } });

    private QuadraticModel? Pass()
    {
        _rows.Clear();
        _cones.Clear();
        _variableCount = _problem.VariableCount;
        if (!Array.TrueForAll(_problem.Cones, TryAdd) || !Array.TrueForAll(_given, row => !_deadline.Expired && TryAdd(row))
            || Split(_problem.Objective, mayBeConvex: true) is not var (objective, squares) || _sum.IsOverrun || _inner.IsOverrun)
        {
            return null;
        }

        _scratch.Add(objective.Linear);
        foreach ((double weight, QuadraticFunction inside) in squares)
        {
            _scratch.Add(AddEpigraph([inside], QuadraticFunction.Of(LinearForm.Of(1))), weight);
        }

        int added = _variableCount - _problem.VariableCount;
        return new(
            [.. _lower, .. new double[added]], [.. _upper, .. Enumerable.Repeat(double.PositiveInfinity, added)],
            [.. _problem.IsInteger, .. new bool[added]], objective with { Linear = _scratch.Take() }, [.. _rows], [.. _cones]);
    }

    private bool TryAdd(ConeRow cone)
    {
        if (cone.Kind is not (ConeKind.SecondOrder or ConeKind.Rotated) || ExpandAll(cone.Entries) is not { } entries)
        {
            return false;
        }

        _cones.Add(cone.Kind == ConeKind.Rotated
            ? new(entries[2..], entries[0].Times(2), entries[1])
            : new(entries[1..], entries[0], null));
        return true;
    }

    private bool TryAdd(Row row)
    {
        if (row.Body.Nodes is [int only] && Graph[only] is { Operator: Power { Exponent: 0.5 }, Children: [int child] })
        {
            Interval norm = new Interval(row.Lower, row.Upper) / row.Body.Coefficients[0];
            double least = norm.Lower > 0 ? norm.Lower * norm.Lower
                : _ranges[child].Lower >= 0 ? double.NegativeInfinity : 0;
            row = Row.Of(Graph.FormOf(child), least, norm.Upper * Math.Abs(norm.Upper));
        }

        if (double.IsPositiveInfinity(row.Upper))
        {
            row = new(row.Body.Times(-1), double.NegativeInfinity, -row.Lower);
        }

        bool isOneSided = double.IsNegativeInfinity(row.Lower);
        if (row.IsFree)
        {
            return true;
        }

        if (Split(row.Body, isOneSided) is not var (body, squares))
        {
            return false;
        }

        if (isOneSided && body.Products.Length > 0 && IsCone(row))
        {
            return true;
        }

        if (squares.Count == 0)
        {
            _rows.Add(new(body, row.Lower, row.Upper));
            return true;
        }

        QuadraticFunction[] parts = [.. squares.Select(square => square.Inside.Times(Math.Sqrt(square.Weight)))];
        QuadraticFunction room = (body with { Linear = body.Linear.WithConstant(body.Linear.Constant - row.Upper) }).Times(-1);
        _cones.Add(room is { Products: [], Linear: { IsConstant: true, Constant: >= 0 and var limit } }
            ? new(parts, QuadraticFunction.Of(LinearForm.Of(Rounding.SquareRootUp(limit))), null)
            : new(parts, room, QuadraticFunction.Of(LinearForm.Of(1))));
        return true;
    }

    /// <summary>Adds a row that is a cone in disguise, unless its variables are all lifted anyway.</summary>
    private bool IsCone(Row row)
    {
        if (row.Body.Nodes.Any(node => Graph[node].Operator is Power { Exponent: 0.5 })
            || Cone.Find(Complete(row.Body.WithConstant(-row.Upper)), _ranges) is not var (parts, left, right))
        {
            return false;
        }

        Interval radius = GraphIntervals.RangeOf(left, _ranges);
        LinearForm[] forms = [right is null && radius.Lower < 0 ? left.Times(-1) : left, right ?? LinearForm.Zero, .. parts];
        if ((right is null && radius is { Lower: < 0, Upper: > 0 }) || Array.TrueForAll(forms, IsLifted)
            || ExpandAll(forms) is not { } functions)
        {
            return false;
        }

        _cones.Add(new(functions[2..], functions[0], right is null ? null : functions[1]));
        return true;
    }

    /// <summary>The form as a quadratic function plus, if it is wanted small, squares with positive weights.</summary>
    private (QuadraticFunction, List<(double Weight, QuadraticFunction Inside)>)? Split(LinearForm form, bool mayBeConvex)
    {
        List<(double, QuadraticFunction)> squares = [];
        _sum.AddConstant(form.Constant);
        bool isSumOfSquares = mayBeConvex && form.Nodes.Zip(form.Coefficients).All(term =>
            Graph.IsVariable(term.First) || (term.Second > 0 && Graph[term.First].Kind == NodeKind.Unary));
        foreach ((int node, double weight) in form.Nodes.Zip(form.Coefficients))
        {
            Node term = Graph[node];
            LinearForm? inside = term.Kind == NodeKind.Unary && mayBeConvex && weight > 0 ? Graph.FormOf(term.Children[0]) : null;
            if (inside is not null && term.Operator is Power { Exponent: 0.5 }
                && Cone.NormParts(Complete(inside)) is { } parts && ExpandAll(parts) is { } vector)
            {
                _sum.AddVariable(AddEpigraph(vector, null), weight);
            }
            else if (inside is not null && term.Operator is Power { Exponent: 2 }
                && (!Graph.IsLinear(inside) || (isSumOfSquares && !IsLifted(inside))) && _inner.Expand(inside) is { } function)
            {
                squares.Add((weight, function));
            }
            else if (!_sum.TryAdd(node, weight))
            {
                _sum.Take();
                return null;
            }
        }

        QuadraticFunction rest = _sum.Take();
        if (!mayBeConvex || rest.Products.Length == 0)
        {
            return (rest, squares);
        }

        List<QuadraticEntry> products = [];
        foreach (QuadraticBlock block in QuadraticSum.BlocksOf(rest.Products))
        {
            if (!Array.TrueForAll(block.Variables, variable => _isLifted[variable]) && block.Factor() is { } factors)
            {
                squares.AddRange(factors.Select(factor => (factor.Square.Weight, QuadraticFunction.Of(factor.Square.Base))));
            }
            else
            {
                products.AddRange(block.Entries.Select(entry =>
                    new QuadraticEntry(block.Variables[entry.First], block.Variables[entry.Second], entry.Weight)));
            }
        }

        return (rest with { Products = [.. products] }, squares);
    }

    private int AddEpigraph(QuadraticFunction[] parts, QuadraticFunction? right)
    {
        _cones.Add(new(parts, QuadraticFunction.Of(LinearForm.OfNode(_variableCount)), right, IsEpigraph: true));
        return _variableCount++;
    }

    private bool IsLifted(LinearForm form) =>
        Array.TrueForAll(form.Nodes, node => Graph.IsVariable(node) && (_isLifted[node] || _lower[node] == _upper[node]));

    private QuadraticFunction[]? ExpandAll(LinearForm[] forms)
    {
        QuadraticFunction[] functions = [.. forms.Select(_inner.Expand).OfType<QuadraticFunction>()];
        return functions.Length == forms.Length ? functions : null;
    }

    private SquareDecomposition Complete(LinearForm form) =>
        SquareDecomposition.Of(Graph, form, FactorPolicy.Plain, _scratch, _deadline).Completed(Graph, _scratch);
}
