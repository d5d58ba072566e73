namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Cuts from a cover: binary items whose weights pass the capacity by an excess. The other items are lifted by a superadditive
/// function, so in no particular order: that of Letchford and Souli (2019) for a pure knapsack, and that of Marchand and Wolsey
/// (1999) for one with a continuous part, which after variable bounds are substituted gives a lifted flow cover.
/// </summary>
internal sealed class LiftedCover(SearchState search, Knapsack knapsack)
{
    /// <summary>A cover's excess must pass this share of the capacity, so that it is none by rounding or tolerance.</summary>
    private const double LeastExcess = 1e-5;

    /// <summary>A weight must pass a step of the lifting function by this share to be raised.</summary>
    private const double StepMargin = 1e-9;

    private readonly List<(double Key, double Tie, int Item)> _cover = [];

    /// <summary>The weights of the cover, heaviest first.</summary>
    private readonly List<double> _weights = [];
    private double[] _coefficients = [];
    private double _excess;

    /// <summary>Writes the cut if its efficacy passes a threshold, and says whether it did.</summary>
    public bool TryCut(double leastEfficacy, RowSum cut)
    {
        Span<KnapsackItem> items = knapsack.Items;
        search.AddWork(30 + (12 * items.Length));
        Numerics.Buffers.Grow(ref _coefficients, items.Length);
        if (!TryFindCover())
        {
            return false;
        }

        double factor = knapsack.HasContinuousPart ? 1 / _excess : 0;
        double side = knapsack.HasContinuousPart ? LiftMixed() : LiftPure(), violation = -side, squares = 0;
        for (int k = 0; k < items.Length; k++)
        {
            violation += _coefficients[k] * items[k].Value;
            squares += _coefficients[k] * _coefficients[k];
        }

        if (!(knapsack.Efficacy(violation, squares, factor) > leastEfficacy))
        {
            return false;
        }

        knapsack.Write(_coefficients, factor, side, cut);
        return true;
    }

    /// <summary>
    /// Makes all weights positive, and takes the binaries with the largest values until they pass the capacity.
    /// </summary>
    private bool TryFindCover()
    {
        Span<KnapsackItem> items = knapsack.Items;
        _cover.Clear();
        for (int k = 0; k < items.Length; k++)
        {
            if (items[k].Weight < 0)
            {
                if (double.IsInfinity(items[k].Range))
                {
                    return false;
                }

                knapsack.Complement(ref items[k]);
            }

            if (items[k].Range == 1 && items[k].Value > CutRound.AtBound)
            {
                _cover.Add((-items[k].Value, -items[k].Weight, k));
            }
        }

        _cover.Sort();
        _weights.Clear();
        _excess = -knapsack.Capacity;
        double least = LeastExcess * Math.Max(1, knapsack.Capacity);
        while (_excess <= least && _weights.Count < _cover.Count)
        {
            _weights.Add(items[_cover[_weights.Count].Item].Weight);
            _excess += _weights[^1];
        }

        _cover.RemoveRange(_weights.Count, _cover.Count - _weights.Count);
        if (knapsack.HasContinuousPart)
        {
            Trim(least);
        }

        _weights.Sort();
        _weights.Reverse();
        return _excess > least && knapsack.Capacity > least && (!knapsack.HasContinuousPart || _weights[0] > _excess + least);
    }

    /// <summary>
    /// Takes the lightest items out of the cover until its heaviest passes the excess, as a mixed cover's must.
    /// </summary>
    private void Trim(double least)
    {
        while (_weights.Count > 1 && _weights.Max() <= _excess + least && _weights.Min() is var lightest
            && lightest < _excess - least)
        {
            int place = _weights.IndexOf(lightest);
            _excess -= lightest;
            _weights.RemoveAt(place);
            _cover.RemoveAt(place);
        }
    }

    /// <summary>
    /// Caps the cover's weights at the level where they just fill the capacity. An item's coefficient is then the number of the
    /// heaviest capped weights that together stay below its own. Returns the side.
    /// </summary>
    private double LiftPure()
    {
        double level = 0, sum = 0;
        for (int count = 1; count <= _weights.Count; count++)
        {
            sum += _weights[count - 1];
            level = (sum - _excess) / count;
            if (count == _weights.Count || level >= _weights[count])
            {
                break;
            }
        }

        Span<KnapsackItem> items = knapsack.Items;
        double margin = StepMargin * Math.Max(1, knapsack.Capacity + _excess);
        for (int k = 0; k < items.Length; k++)
        {
            int steps = 0;
            for (sum = margin; steps < _weights.Count && (sum += Math.Min(level, _weights[steps])) < items[k].Weight;)
            {
                steps++;
            }

            _coefficients[k] = steps;
        }

        foreach ((_, _, int k) in _cover)
        {
            _coefficients[k] = Math.Max(1, _coefficients[k]);
        }

        return _cover.Count - 1;
    }

    /// <summary>
    /// Gives the cover's items min(weight, excess) and lifts the others, all in units of the excess. Returns the side.
    /// </summary>
    private double LiftMixed()
    {
        Span<KnapsackItem> items = knapsack.Items;
        for (int k = 0; k < items.Length; k++)
        {
            _coefficients[k] = MixedLifting(items[k].Weight);
        }

        double side = -1;
        foreach ((_, _, int k) in _cover)
        {
            side += _coefficients[k] = Math.Min(1, items[k].Weight / _excess);
        }

        return side;
    }

    /// <summary>
    /// Rises by one over the last excess of each cover weight above the excess, and never stops rising after the last.
    /// </summary>
    private double MixedLifting(double weight)
    {
        double sum = 0;
        for (int steps = 0; ; steps++)
        {
            sum += _weights[steps];
            if (weight <= sum || steps + 1 == _weights.Count || _weights[steps + 1] <= _excess)
            {
                return steps + Math.Max(0, 1 + ((weight - sum) / _excess));
            }
        }
    }
}
