using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Structure;

/// <summary>
/// Intervals cannot bound x^4 + y^2 - 2xy for free x and y, however they are split. But |xy| &lt;= (t x^2 + y^2 / t) / 2 for any
/// t &gt; 0, which gives a sum of functions of one variable that stays below the objective; under a cut-off, that bounds each of
/// them.
/// </summary>
internal static class SeparableFloor
{
    /// <summary>The share of a variable's square that its products may use up, where no higher power makes up for it.</summary>
    private const double UsableShare = 0.9;

    /// <summary>
    /// A problem on the same box whose objective is the floor; null unless products of unbounded variables call for one.
    /// </summary>
    public static Problem? Of(Problem problem)
    {
        ExpressionGraph graph = problem.Graph;
        bool IsUnbounded(int j) => !double.IsFinite(problem.Upper[j] - problem.Lower[j]);
        (int Node, double Weight)[] terms = [.. problem.Objective.Nodes.Zip(problem.Objective.Coefficients)];
        (int Node, double Weight)[] products = [.. terms.Where(term =>
            graph[term.Node] is { Kind: NodeKind.Product, Children: [int x, int y] } && graph.IsVariable(y)
                && (IsUnbounded(x) || IsUnbounded(y)))];
        Dictionary<int, double> rooms = products.Length == 0 ? [] : Rooms(graph, terms);
        Dictionary<int, int> uses = products.SelectMany(product => graph[product.Node].Children).CountBy(j => j).ToDictionary();
        double RoomOf(int j) => IsUnbounded(j) ? rooms.GetValueOrDefault(j) / uses[j] : double.PositiveInfinity;
        if (products.Length == 0 || !uses.Keys.All(j => RoomOf(j) > 0)
            || !uses.Keys.Any(j => double.IsPositiveInfinity(RoomOf(j))))
        {
            return null;
        }

        var builder = new GraphBuilder(graph.VariableCount);
        var images = new LinearForm[graph.Count];
        for (int node = 0; node < graph.Count; node++)
        {
            images[node] = graph.IsVariable(node) ? LinearForm.OfNode(node) : builder.Copy(graph[node], images);
        }

        var floor = new FormAccumulator();
        floor.Add(builder.Copy(problem.Objective, images));
        foreach ((int node, double weight) in products)
        {
            (int x, int y, double half) = (graph[node].Children[0], graph[node].Children[1], Math.Abs(weight) / 2);
            double ratio = Math.Max(Math.Min(1, RoomOf(x) / half), half / RoomOf(y));
            floor.Add(images[node], -weight);
            floor.Add(builder.Power(images[x], 2), -half * ratio);
            floor.Add(builder.Power(images[y], 2), -half / ratio);
        }

        return builder.Finish(problem.Lower, problem.Upper, problem.IsInteger, floor.Take(), [], [], keepDomains: false);
    }

    /// <summary>
    /// How much of each variable's square can be given up: any amount under a higher even power, else most of its own.
    /// </summary>
    private static Dictionary<int, double> Rooms(ExpressionGraph graph, (int Node, double Weight)[] terms)
    {
        Dictionary<int, double> rooms = [];
        foreach ((int node, double weight) in terms
            .Where(term => graph[term.Node].Operator is Power { IsEven: true, Exponent: > 0 })
            .OrderBy(term => ((Power)graph[term.Node].Operator!).Exponent))
        {
            bool isSquare = graph[node].Operator is Power { Exponent: 2 };
            rooms[graph[node].Children[0]] = weight < 0 ? 0 : isSquare ? UsableShare * weight : double.PositiveInfinity;
        }

        return rooms;
    }
}
