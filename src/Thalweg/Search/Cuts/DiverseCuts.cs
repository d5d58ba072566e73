using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>The cuts that one round adds to the relaxation, of which no two are nearly parallel.</summary>
internal sealed class DiverseCuts
{
    private const double LargestCosine = 0.85;

    private readonly List<LinearRow> _cuts = [];
    private double[] _direction = [];

    public int Count => _cuts.Count;

    public void Clear() => _cuts.Clear();

    /// <summary>Adds a cut to the relaxation unless it is there or is like an earlier one, and says whether it did.</summary>
    public bool TryAdd(SearchState search, LinearRow cut, string source)
    {
        if (IsParallel(search, cut) || !search.Relaxation.Add(new(cut), source))
        {
            return false;
        }

        _cuts.Add(cut);
        return true;
    }

    /// <summary>The factor that makes the outward normal of a one-sided cut from its coefficients.</summary>
    private static double Outward(LinearRow cut) => (double.IsFinite(cut.Upper) ? 1 : -1) / cut.Norm;

    private bool IsParallel(SearchState search, LinearRow cut)
    {
        Buffers.Grow(ref _direction, search.Formulation.ColumnCount);
        double outward = Outward(cut);
        for (int k = 0; k < cut.Columns.Length; k++)
        {
            _direction[cut.Columns[k]] = outward * cut.Values[k];
        }

        bool isParallel = false;
        long work = 50;
        for (int k = 0; k < _cuts.Count && !isParallel; k++)
        {
            isParallel = Outward(_cuts[k]) * _cuts[k].ActivityAt(_direction) > LargestCosine;
            work += 4 + _cuts[k].Columns.Length;
        }

        foreach (int column in cut.Columns)
        {
            _direction[column] = 0;
        }

        search.AddWork(work);
        return isParallel;
    }
}
