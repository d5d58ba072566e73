using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>Weight x Left x Right.</summary>
internal readonly record struct WeightedProduct(double Weight, LinearForm Left, LinearForm Right);

/// <summary>Whether a convex block is to become squares, and for which variables a square of their own is worth most.</summary>
internal sealed record FactorPolicy(Func<QuadraticBlock, bool> MayFactor, Func<int, bool> WantsDiagonal)
{
    public static FactorPolicy Plain { get; } = new(_ => true, _ => false);
}

/// <summary>
/// A form as squares + products + large convex blocks + the rest. Every convex quadratic block of moderate size becomes squares,
/// which outer approximation treats far better one by one than as a whole (Hijazi, Bonami and Ouorou 2014).
/// </summary>
internal sealed record SquareDecomposition(
    List<Square> Squares, List<WeightedProduct> Products, List<QuadraticBlock> ConvexBlocks, LinearForm Rest)
{
    /// <summary>What completing squares leaves of a coefficient, beside its first size, when it is only rounding error.</summary>
    private const double Residue = 4e-15;

    private const double LargestBlur = 1e-9;

    private const int MostFactorEntries = 60_000, MostMinorEntries = 2000;

    private const double MajorShare = 0.6;

    /// <summary>For each of the first squares, the variable that it alone still holds; and so completing it removes.</summary>
    private List<int> Pivots { get; } = [];

    /// <summary>Whether the quadratic blocks are all convex. Squares and products of sums may remain in the rest.</summary>
    public bool HasConvexBlocks => Products.Count == 0 && Squares.TrueForAll(square => square.Weight > 0);

    /// <summary>Decomposes the form, multiplying products of sums out only where that shows it to be convex.</summary>
    /// <param name="graph">The graph of the form's nodes.</param>
    /// <param name="form">A function that is wanted small.</param>
    /// <param name="policy">Which convex blocks become squares, and how.</param>
    /// <param name="scratch">An empty accumulator.</param>
    /// <param name="deadline">Limits the test of large blocks.</param>
    public static SquareDecomposition Of(
        ExpressionGraph graph, LinearForm form, FactorPolicy policy, FormAccumulator scratch, Deadline deadline)
    {
        SquareDecomposition plain = Of(QuadraticForm.Of(graph, form, Expansion.None, scratch), policy, deadline);
        foreach (Expansion expansion in (ReadOnlySpan<Expansion>)[Expansion.Products, Expansion.All])
        {
            if (!plain.IsConvexInSquares(graph)
                && QuadraticForm.Of(graph, form, expansion, scratch) is { IsExpanded: true } expanded
                && Of(expanded, policy, deadline) is var candidate && candidate.IsConvexInSquares(graph))
            {
                return candidate;
            }
        }

        return plain;
    }

    /// <summary>
    /// The same function with the linear terms taken into the squares, and into a product whose variables appear in no other, and
    /// with the squares and products of the rest listed among them. Intervals are exact on this shape.
    /// </summary>
    public SquareDecomposition Completed(ExpressionGraph graph, FormAccumulator scratch)
    {
        var completed = new SquareDecomposition([], [], ConvexBlocks, Rest);
        Dictionary<int, double> rest = Rest.Nodes.Zip(Rest.Coefficients).ToDictionary();
        var constant = default(CompensatedSum);
        constant.Add(Rest.Constant);
        for (int k = 0; k < Squares.Count; k++)
        {
            (double weight, LinearForm inside) = Squares[k];
            double slope = rest.GetValueOrDefault(Pivots[k]);
            for (int i = 0; i < inside.Count && slope != 0; i++)
            {
                rest[inside.Nodes[i]] = Difference(rest.GetValueOrDefault(inside.Nodes[i]), slope * inside.Coefficients[i]);
            }

            constant.Add(-slope * slope / (4 * weight));
            completed.Squares.Add(new(weight, inside.WithConstant(slope / (2 * weight))));
        }

        Dictionary<int, int> uses =
            Products.SelectMany(p => p.Left.Nodes.Concat(p.Right.Nodes)).CountBy(node => node).ToDictionary();
        foreach ((double weight, LinearForm left, LinearForm right) in Products)
        {
            double leftSlope = 0, rightSlope = 0;
            if (uses[left.Nodes[0]] == 1 && uses[right.Nodes[0]] == 1)
            {
                rest.Remove(left.Nodes[0], out leftSlope);
                rest.Remove(right.Nodes[0], out rightSlope);
            }

            constant.Add(-leftSlope * rightSlope / weight);
            completed.Products.Add(new(weight, left.WithConstant(rightSlope / weight), right.WithConstant(leftSlope / weight)));
        }

        // The constant errs on the low side, except that a zero which rounding has blurred stays zero.
        double error = constant.Value == Rest.Constant ? 0 : Residue * constant.LargestTerm;
        scratch.AddConstant(Math.Abs(constant.Value) <= Math.Min(error, LargestBlur) ? 0 : constant.Value - error);
        foreach ((int node, double weight) in rest)
        {
            switch (QuadraticForm.FactorsOf(graph[node]))
            {
                case (int left, int right) when left == right:
                    completed.Squares.Add(new(weight, graph.FormOf(left)));
                    break;
                case (int left, int right):
                    completed.Products.Add(new(weight, graph.FormOf(left), graph.FormOf(right)));
                    break;
                default:
                    scratch.Add(node, weight);
                    break;
            }
        }

        return completed with { Rest = scratch.Take() };
    }

    private static double Difference(double a, double b) => Math.Abs(a - b) <= Residue * Math.Abs(a) ? 0 : a - b;

    private static SquareDecomposition Of(QuadraticForm quadratic, FactorPolicy policy, Deadline deadline)
    {
        var result = new SquareDecomposition([], [], [], quadratic.Rest);
        foreach (QuadraticBlock block in quadratic.Blocks)
        {
            if (block.Variables.Length == 1 || !policy.MayFactor(block) || deadline.Expired
                || !result.TryAddConvex(block, policy, deadline))
            {
                result.AddEntries(block);
            }
        }

        return result;
    }

    /// <summary>Squares of single variables go last, since completing the others may leave linear terms for them.</summary>
    private bool TryAddConvex(QuadraticBlock block, FactorPolicy policy, Deadline deadline)
    {
        DiagonalSplit? split = Diagonal.Split(block, policy.WantsDiagonal, deadline);
        QuadraticBlock rest = split?.Remainder ?? block;

        // A few tangents of the whole settle a remainder that matters little, and spare the LP its dense factor.
        bool isMinor = split is { Share: > MajorShare } && block.Entries.Length > MostMinorEntries;
        if (!isMinor && rest.Factor() is { } squares && squares.Sum(s => s.Square.Base.Count) <= MostFactorEntries)
        {
            AddSquares(squares);
        }
        else if (rest.IsConvex(deadline))
        {
            ConvexBlocks.Add(rest);
        }
        else
        {
            return false;
        }

        AddSquares(split?.Squares ?? []);
        return true;
    }

    private void AddSquares(List<(int Pivot, Square Square)> squares)
    {
        Squares.AddRange(squares.Select(s => s.Square));
        Pivots.AddRange(squares.Select(s => s.Pivot));
    }

    private void AddEntries(QuadraticBlock block)
    {
        LinearForm[] variables = Array.ConvertAll(block.Variables, variable => LinearForm.OfNode(variable));
        foreach ((int first, int second, double weight) in block.Entries)
        {
            if (first == second)
            {
                Squares.Add(new(weight, variables[first]));
                Pivots.Add(block.Variables[first]);
            }
            else
            {
                Products.Add(new(weight, variables[first], variables[second]));
            }
        }
    }

    private bool IsConvexInSquares(ExpressionGraph graph) => HasConvexBlocks && !Rest.Nodes.Where((node, k) =>
        QuadraticForm.FactorsOf(graph[node]) is (int left, int right) && (left != right || Rest.Coefficients[k] < 0)
        && graph.IsLinear(graph.FormOf(left)) && graph.IsLinear(graph.FormOf(right))).Any();
}
