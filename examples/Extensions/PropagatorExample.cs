namespace Thalweg.Examples.Extensions;

/// <summary>Pays an amount with the fewest coins. The propagator knows arithmetic that the relaxation does not.</summary>
internal static class PropagatorExample
{
    public static SolveResult Solve()
    {
        const int Amount = 1013;
        int[] values = [7, 20, 50, 90];
        var model = new Model();
        Variable[] coins = [.. values.Select(value => model.Integer($"coins of {value}", 0, Amount / value))];
        model.Add(Expr.Sum(values.Zip(coins, (value, count) => value * count)) == Amount);
        model.Minimize(Expr.Sum(coins));

        // All the other coins are multiples of ten, so the sevens alone must make the last digit.
        Variable sevens = coins[0];
        var lastDigit = Extension.Propagator("last digit", [sevens], node =>
        {
            if (7 * node.Lower(sevens) % 10 != Amount % 10)
            {
                node.Tighten(sevens, lower: node.Lower(sevens) + 1);
            }
        });

        return model.Solve(new() { Extensions = [lastDigit] });
    }
}
