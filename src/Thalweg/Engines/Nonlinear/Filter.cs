namespace Thalweg.Engines.Nonlinear;

/// <summary>Pairs of infeasibility and cost. A point passes if it improves on each pair in one of the two.</summary>
internal sealed class Filter
{
    private readonly List<(double Infeasibility, double Cost)> _pairs = [];

    public void Clear() => _pairs.Clear();

    public bool Accepts(double infeasibility, double cost)
    {
        foreach ((double Infeasibility, double Cost) pair in _pairs)
        {
            if (infeasibility > pair.Infeasibility && cost > pair.Cost)
            {
                return false;
            }
        }

        return true;
    }

    public void Add(double infeasibility, double cost)
    {
        int kept = 0;
        for (int k = 0; k < _pairs.Count; k++)
        {
            if (_pairs[k].Infeasibility < infeasibility || _pairs[k].Cost < cost)
            {
                _pairs[kept++] = _pairs[k];
            }
        }

        _pairs.RemoveRange(kept, _pairs.Count - kept);
        _pairs.Add((infeasibility, cost));
    }
}
