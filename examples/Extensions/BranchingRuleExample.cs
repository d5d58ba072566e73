namespace Thalweg.Examples.Extensions;

/// <summary>Loads a van. The rule settles the number of crates first, which says more than any one crate does.</summary>
internal static class BranchingRuleExample
{
    public static SolveResult Solve()
    {
        int[] weights = [41, 43, 44, 46, 47, 49, 50, 52, 53, 55];
        var model = new Model();
        Variable[] loaded = [.. weights.Select(weight => model.Binary($"crate of {weight}"))];
        Variable count = model.Integer("count", 0, weights.Length);
        model.Add(count == Expr.Sum(loaded));
        model.Add(Expr.Sum(weights.Zip(loaded, (weight, x) => weight * x)) <= 215);
        model.Maximize(Expr.Sum(weights.Zip(loaded, (weight, x) => (weight + 10) * x)));

        var countFirst = Extension.BranchingRule("count first", [count], node =>
        {
            if (Math.Abs(node[count] - Math.Round(node[count])) > 0.01)
            {
                node.Branch(count, at: node[count]);
            }
        });

        return model.Solve(new() { Extensions = [countFirst] });
    }
}
