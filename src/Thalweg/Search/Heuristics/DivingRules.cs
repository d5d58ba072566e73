namespace Thalweg.Search.Heuristics;

internal enum DivingRule
{
    /// <summary>Raise the variable that is nearest to rising.</summary>
    Upward,

    /// <summary>Round towards the best solution; without one, as <see cref="Fractional"/>.</summary>
    Guided,

    /// <summary>Round the way that the fewest rows forbid.</summary>
    Coefficient,

    /// <summary>Round where the other way would cost most by comparison.</summary>
    Pseudocost,

    /// <summary>Round the variable that is nearest to a whole number.</summary>
    Fractional,

    /// <summary>Round against the objective, at the least cost for each row touched.</summary>
    VectorLength,

    /// <summary>Round up with the fraction as probability.</summary>
    Random,
}

/// <summary>Which fractional variable a dive rounds next, and which way (Berthold 2006).</summary>
internal sealed class DivingRules(SearchState search)
{
    private readonly ColumnLocks _locks = new(search.Formulation);

    /// <summary>The way to round a value, and a rank: the least goes first.</summary>
    public (bool IsUp, double Rank) Rate(DivingRule rule, int column, double value)
    {
        double fraction = value - Math.Floor(value);
        (int downLocks, int upLocks) = (_locks.Down[column], _locks.Up[column]);
        double Distance(bool isUp) => isUp ? 1 - fraction : fraction;
        switch (rule)
        {
            case DivingRule.Upward:
                return (true, 1 - fraction);
            case DivingRule.Guided when search.Incumbent.Best is { } best:
                return (best.Point[column] > value, Distance(best.Point[column] > value));
            case DivingRule.Coefficient:
                bool isFreer = upLocks == downLocks ? fraction > 0.5 : upLocks < downLocks;
                return (isFreer, Math.Min(downLocks, upLocks) + Distance(isFreer));
            case DivingRule.Pseudocost:
                double down = fraction * search.Pseudocosts.Of(column, false, false);
                double up = (1 - fraction) * search.Pseudocosts.Of(column, true, false);
                bool isCheaper = fraction > 0.7 || (fraction > 0.3 && up < down);
                return (isCheaper, Math.Sqrt(Distance(isCheaper)) * (isCheaper ? (1 + up) / (1 + down) : (1 + down) / (1 + up)));
            case DivingRule.VectorLength:
                double cost = search.Relaxation.Costs[column];
                return (cost >= 0, Distance(cost >= 0) * (Math.Abs(cost) + 1e-6) / (1 + downLocks + upLocks));
            case DivingRule.Random:
                bool isDrawn = search.Random.NextDouble() < fraction;
                return (isDrawn, search.Random.NextDouble() * (isDrawn ? 1 : 2));
            default:
                return (fraction > 0.5, Distance(fraction > 0.5));
        }
    }
}
