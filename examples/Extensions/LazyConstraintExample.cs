namespace Thalweg.Examples.Extensions;

/// <summary>
/// Finds the shortest round trip. The model allows several separate loops, and the lazy constraint forbids each as it shows.
/// </summary>
internal static class LazyConstraintExample
{
    public static SolveResult Solve()
    {
        (int X, int Y)[] towns = [(0, 0), (0, 1), (1, 0), (1, 1), (9, 0), (9, 1), (10, 0), (10, 1)];
        var model = new Model();
        (int From, int To, Variable Used)[] roads =
        [
            .. from a in Enumerable.Range(0, towns.Length)
               from b in Enumerable.Range(0, a)
               select (a, b, model.Binary($"road {a}-{b}")),
        ];
        for (int town = 0; town < towns.Length; town++)
        {
            model.Add(Expr.Sum(roads.Where(road => road.From == town || road.To == town), road => road.Used) == 2);
        }

        double Length(int a, int b) => double.Hypot(towns[a].X - towns[b].X, towns[a].Y - towns[b].Y);
        model.Minimize(Expr.Sum(roads, road => Length(road.From, road.To) * road.Used));

        var oneLoop = Extension.LazyConstraint("one loop", model.Variables, candidate =>
        {
            HashSet<int> reached = [0];
            bool Leaves((int From, int To, Variable Used) road) => reached.Contains(road.From) != reached.Contains(road.To);
            while (Array.FindIndex(roads, road => candidate[road.Used] == 1 && Leaves(road)) is var next and >= 0)
            {
                reached.UnionWith([roads[next].From, roads[next].To]);
            }

            if (reached.Count < towns.Length)
            {
                candidate.Add(Expr.Sum(roads.Where(Leaves), road => road.Used) >= 2);
            }
        });

        return model.Solve(new() { Extensions = [oneLoop] });
    }
}
