namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Complemented mixed-integer rounding (Marchand and Wolsey 2001). With the knapsack divided by d, and f the fractional part of
/// its capacity b, the cut is sum (floor w + max(0, frac w - f) / (1 - f)) z - s / (1 - f) &lt;= floor b. The divisor and the
/// bound from which each integer is measured are chosen greedily by efficacy.
/// </summary>
internal sealed class MixedIntegerRounding(SearchState search, Knapsack knapsack)
{
    /// <summary>A capacity this close to a whole number gives a weak cut or magnifies rounding errors.</summary>
    private const double LeastFraction = 0.01;

    /// <summary>Beyond this, too few digits of a quotient's fractional part are right.</summary>
    private const double LargestQuotient = 1e7;

    private const double SmallestDivisor = 1e-5;

    private const int MostDivisors = 8;

    private const int MostComplements = 12;

    private const double LeastGain = 1e-9;

    private readonly List<double> _divisors = [];
    private double[] _coefficients = [];
    private double _divisor;
    private double _efficacy;

    /// <summary>Writes the best cut if its efficacy passes a threshold, and says whether it did.</summary>
    public bool TryCut(double leastEfficacy, RowSum cut)
    {
        Numerics.Buffers.Grow(ref _coefficients, knapsack.Items.Length);
        (_divisor, _efficacy) = (0, 0);
        CollectDivisors();
        foreach (double divisor in _divisors)
        {
            TryDivisor(divisor);
        }

        if (_divisor == 0)
        {
            return false;
        }

        double first = _divisor;
        for (int parts = 2; parts <= 8; parts *= 2)
        {
            TryDivisor(first / parts);
        }

        int tries = 0;
        foreach (ref KnapsackItem item in knapsack.Items)
        {
            if (item.Value > CutRound.AtBound && item.Range < LargestQuotient && tries++ < MostComplements)
            {
                knapsack.Complement(ref item);
                if (!TryDivisor(_divisor))
                {
                    knapsack.Complement(ref item);
                }
            }
        }

        if (Round(_divisor) <= leastEfficacy)
        {
            return false;
        }

        double capacity = knapsack.Capacity / _divisor, side = Math.Floor(capacity);
        knapsack.Write(_coefficients, 1 / (_divisor * (1 - (capacity - side))), side, cut);
        return true;
    }

    private void CollectDivisors()
    {
        _divisors.Clear();
        _divisors.Add(1);
        double largest = 0;
        foreach (ref readonly KnapsackItem item in knapsack.Items)
        {
            double size = Math.Abs(item.Weight);
            if (item.Value > CutRound.AtBound && size > SmallestDivisor)
            {
                largest = Math.Max(largest, size);
                AddDivisor(size);
            }
        }

        AddDivisor(largest + 1);
    }

    private void AddDivisor(double divisor)
    {
        foreach (double known in _divisors)
        {
            if (Math.Abs(known - divisor) <= CutRound.AtBound * known)
            {
                return;
            }
        }

        if (_divisors.Count < MostDivisors)
        {
            _divisors.Add(divisor);
        }
    }

    private bool TryDivisor(double divisor)
    {
        double efficacy = Round(divisor);
        if (!(efficacy > _efficacy + LeastGain))
        {
            return false;
        }

        (_divisor, _efficacy) = (divisor, efficacy);
        return true;
    }

    /// <summary>Computes the coefficients for a divisor, and returns their efficacy.</summary>
    private double Round(double divisor)
    {
        double scale =
            1 / divisor, capacity = knapsack.Capacity / divisor, side = Math.Floor(capacity), fraction = capacity - side;
        if (fraction is < LeastFraction or > 1 - LeastFraction || !(Math.Abs(capacity) < LargestQuotient))
        {
            return 0;
        }

        Span<KnapsackItem> items = knapsack.Items;
        double stretch = 1 / (1 - fraction), violation = -side, squares = 0;
        for (int k = 0; k < items.Length; k++)
        {
            double weight = items[k].Weight * scale, whole = Math.Floor(weight);
            double coefficient = _coefficients[k] = whole + (double.MaxNative(0, weight - whole - fraction) * stretch);
            violation += coefficient * items[k].Value;
            squares += coefficient * coefficient;
        }

        search.AddWork(15 + (2 * items.Length));
        return knapsack.Efficacy(violation, squares, scale * stretch);
    }
}
