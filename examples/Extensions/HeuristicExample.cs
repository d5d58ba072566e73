namespace Thalweg.Examples.Extensions;

/// <summary>
/// Meets a demand from at most two of five plants. The heuristic picks the plants, and the solver their outputs.
/// </summary>
internal static class HeuristicExample
{
    public static SolveResult Solve()
    {
        double[] costs = [1.0, 1.2, 1.5, 2.0, 3.0];
        var model = new Model();
        Variable[] running = [.. costs.Select((_, k) => model.Binary($"running {k}"))];
        Variable[] output = [.. costs.Select((_, k) => model.Continuous($"output {k}", 0, 10))];
        for (int k = 0; k < costs.Length; k++)
        {
            model.Add(output[k] <= 10 * running[k]);
        }

        model.Add(Expr.Sum(running) <= 2);
        model.Add(Expr.Sum(output) == 11);
        model.Minimize(Expr.Sum(costs.Zip(output, (cost, x) => cost * x * x)));

        var busiest = Extension.Heuristic("busiest plants", [.. running, .. output], node =>
        {
            if (node.Depth == 0)
            {
                IEnumerable<int> order = Enumerable.Range(0, costs.Length).OrderByDescending(k => node[output[k]]);
                node.Propose(order.Select((plant, rank) => (running[plant], rank < 2 ? 1.0 : 0.0)));
            }
        });

        return model.Solve(new() { Extensions = [busiest] });
    }
}
