using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Decides which minors a node narrows next by optimisation, over how much of the relaxation, and when to branch.
/// </summary>
/// <remarks>
/// A step takes the few minors with the largest share of the gap, less so those that shrank little before. It is over their
/// neighbourhoods or over everything, whichever has lately closed more of the gap for its work.
/// </remarks>
internal sealed class TighteningSchedule(LiftedModel model, MethodLog log, int threads, bool isRoot)
{
    /// <summary>The entries of a neighbourhood. A model needs three times as many for that to save work.</summary>
    private const int Reach = 16;

    /// <summary>
    /// After this many steps over everything, they go on while the later half of the work closes this share of the gap.
    /// </summary>
    private const int Patience = 8;

    private const double LeastGain = 0.15;

    /// <summary>Below the root, steps are over everything, and that share applies from the first.</summary>
    private const double LeastNodeGain = 0.25;

    /// <summary>Each step by one way makes the other look this much better, so that it is tried again.</summary>
    private const double Ageing = 1.5;

    private const double LeastPromise = 0.1;

    private readonly Way _whole = new(null, Math.Max(4, threads), model), _parts = new(Reach, Math.Max(4, 2 * threads), model);
    private readonly List<(long Work, double Bound)> _history = [];
    private (int Minor, double Worst)[] _batch = [];
    private Way? _last;

    /// <summary>The entries in a neighbourhood of the current step; null if it is over everything.</summary>
    public int? NeighbourhoodSize => _last?.NeighbourhoodSize;

    /// <summary>The minors of the next step, given their shares of the gap. None if it is time to branch.</summary>
    public int[] Next(PolarBox box, double[] shares, double bound, double cutoff, long work)
    {
        if (_last is not null)
        {
            Review(_last, box, (bound - _history[^1].Bound) / (work - _history[^1].Work + 1));
        }

        _history.Add((work, bound));
        double halfway = _history.FindLast(step => step.Work <= Math.Max(_history[0].Work, work / 2)).Bound;
        double gap = double.IsFinite(cutoff) ? cutoff - halfway : Math.Abs(halfway);
        (int patience, double leastGain) = isRoot ? (Patience, LeastGain) : (1, LeastNodeGain);
        if (!double.IsFinite(bound) || (_whole.Steps >= patience && !(bound - halfway > leastGain * gap)))
        {
            return [];
        }

        bool isByParts = isRoot && model.Unit > 3 * Reach && log[ComplexSwitches.Neighbourhoods].Enabled
            && (_parts.Steps == 0 || _parts.Rate > _whole.Rate);
        Way way = _last = isByParts ? _parts : _whole;
        double Priority(int k) => shares[k] * way.Promises[k];
        _batch = [.. Enumerable.Range(0, shares.Length).Where(k => Priority(k) > 0).OrderByDescending(Priority)
            .Take(way.BatchSize).Select(k => (k, Violations.Worst(model.Minors[k], box)))];
        return Array.ConvertAll(_batch, item => item.Minor);
    }

    private void Review(Way way, PolarBox box, double rate)
    {
        way.Rate = way.Steps++ == 0 ? rate : (way.Rate + (2 * rate)) / 3;
        (way == _whole ? _parts : _whole).Rate *= Ageing;
        foreach ((int k, double worst) in _batch)
        {
            double shrinkage = 1 - (Violations.Worst(model.Minors[k], box) / worst);
            way.Promises[k] *= shrinkage > LeastPromise ? shrinkage : LeastPromise;
        }
    }

    private sealed class Way(int? neighbourhoodSize, int batchSize, LiftedModel model)
    {
        public int? NeighbourhoodSize => neighbourhoodSize;

        public int BatchSize => batchSize;

        /// <summary>For each minor, the product of the shares by which it has shrunk.</summary>
        public double[] Promises { get; } = [.. model.Minors.Select(_ => 1.0)];

        /// <summary>The recent gain for a unit of work.</summary>
        public double Rate { get; set; } = double.PositiveInfinity;

        public int Steps { get; set; }
    }
}
