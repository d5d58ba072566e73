namespace Thalweg.Search.Heuristics;

/// <summary>Decisions with propagation. One that fails leaves the domain as it was.</summary>
internal static class Fixing
{
    public static bool TryDecide(SearchState search, BoundChange decision)
    {
        int mark = search.Domain.Mark;
        if (!search.Deadline.Expired && search.Domain.Decide(decision) && search.Propagation.Propagate())
        {
            return true;
        }

        search.Domain.Undo(mark);
        return false;
    }

    /// <summary>Fixes an integer at the allowed number nearest to a value, or else at the second nearest.</summary>
    public static bool TryRound(SearchState search, int column, double value)
    {
        Domain domain = search.Domain;
        double nearest = domain[column].Clamp(Math.Round(value));
        bool isOtherBelow = nearest == domain.Upper[column] || (nearest > value && nearest > domain.Lower[column]);
        return domain.IsFixed(column) || TryDecide(search, BoundChange.Fix(column, nearest))
            || TryDecide(search, BoundChange.Fix(column, nearest + (isOtherBelow ? -1 : 1)));
    }

    /// <summary>
    /// The point nearest to some values with the integers rounded in an order; null where that meets a dead end.
    /// </summary>
    public static double[]? Round(SearchState search, int[] order, double[] values)
    {
        int mark = search.Domain.Mark;
        search.AddWork(50L * order.Length);
        double[]? point = Array.TrueForAll(order, j => TryRound(search, j, values[j])) ? Clamped(search, values) : null;
        search.Domain.Undo(mark);
        return point;
    }

    /// <summary>As above. Raising a variable tends to decide many others, so those nearest to rising go first.</summary>
    public static double[]? Round(SearchState search, double[] values)
    {
        const double Slack = Numerics.Tolerances.Integrality;
        double Rank(int j) => values[j] <= search.Domain.Lower[j] + Slack ? 2 : Math.Ceiling(values[j] - Slack) - values[j];
        return Round(search, [.. search.Formulation.Integers.OrderBy(Rank)], values);
    }

    /// <summary>The variables' values, moved into the domain.</summary>
    public static double[] Clamped(SearchState search, double[] values)
    {
        double[] point = values[..search.Problem.VariableCount];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = search.Domain[j].Clamp(point[j]);
        }

        return point;
    }
}
