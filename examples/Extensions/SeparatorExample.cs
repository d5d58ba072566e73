namespace Thalweg.Examples.Extensions;

/// <summary>Chooses the most seats at round tables with no two neighbours. The separator adds odd-cycle cuts.</summary>
internal static class SeparatorExample
{
    public static SolveResult Solve()
    {
        int[] sizes = [5, 7, 9];
        var model = new Model();
        Variable[][] tables =
            [.. sizes.Select(size => Enumerable.Range(0, size).Select(k => model.Binary($"seat {k} of {size}")).ToArray())];
        foreach (Variable[] seats in tables)
        {
            for (int k = 0; k < seats.Length; k++)
            {
                model.Add(seats[k] + seats[(k + 1) % seats.Length] <= 1);
            }
        }

        model.Maximize(Expr.Sum(model.Variables));

        // The relaxation takes half of every seat, but an odd table holds only half of its seats rounded down.
        var oddCycles = Extension.Separator("odd cycles", model.Variables, node =>
        {
            foreach (Variable[] seats in tables)
            {
                int most = seats.Length / 2;
                if (seats.Sum(seat => node[seat]) > most + 0.01)
                {
                    node.AddCut(Expr.Sum(seats) <= most);
                }
            }
        });

        return model.Solve(new() { Extensions = [oddCycles] });
    }
}
