using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Around a cycle of minors, the angles add up to whole turns (Chen 2015, chapter 3) and the ratios multiply to 1. The cycles are
/// those that the forest's other minors close, and triangles of the cliques.
/// </summary>
internal sealed class CycleTightening
{
    private const long StepWork = 150;

    /// <summary>In a larger clique, only the triangles with its last entry are taken.</summary>
    private const int LargestTriangulated = 16;

    private readonly LiftedModel _model;
    private readonly Step[][] _cycles;
    private readonly Interval[] _terms, _others;

    public CycleTightening(LiftedModel model)
    {
        _model = model;
        IEnumerable<(int, int, int)> triangles =
            from clique in model.Cliques
            where !clique.IsReal
            from c in Enumerable.Range(0, clique.Size)
            where clique.Size <= LargestTriangulated || c == clique.Size - 1
            from b in Enumerable.Range(0, c)
            from a in Enumerable.Range(0, b)
            select (clique.MinorOf(a, b), clique.MinorOf(b, c), clique.MinorOf(a, c));
        _cycles =
        [
            .. model.Forest.Closing.Where(k => !model.Minors[k].IsReal).Select(model.Forest.CycleOf),
            .. triangles.Distinct().Select(t => (Step[])[new(t.Item1, true), new(t.Item2, true), new(t.Item3, false)]),
        ];
        int longest = _cycles.Select(cycle => cycle.Length).DefaultIfEmpty().Max();
        (_terms, _others) = (new Interval[longest], new Interval[longest]);
    }

    /// <summary>Goes through the cycles once. Returns the work.</summary>
    public long Tighten(PolarBox box)
    {
        long work = 0;
        foreach (Step[] cycle in _cycles)
        {
            work += StepWork * cycle.Length;
            bool isNonzero = true;
            for (int k = 0; k < cycle.Length; k++)
            {
                ref Minor minor = ref _model.Minors[cycle[k].Minor];
                _terms[k] = cycle[k].IsForward ? box[minor.Angle] : -box[minor.Angle];
                isNonzero &= box.IsNonzero(minor);
            }

            RowTightening.SumOthers(_terms.AsSpan(0, cycle.Length), _others);
            for (int k = 0; k < cycle.Length; k++)
            {
                box.NarrowAngle(_model.Minors[cycle[k].Minor], cycle[k].IsForward ? -_others[k] : _others[k]);
            }

            if (isNonzero)
            {
                TightenRatios(cycle, box);
            }
        }

        return work;
    }

    private void TightenRatios(Step[] cycle, PolarBox box)
    {
        Interval before = Interval.Point(1), after = before;
        for (int k = 0; k < cycle.Length; k++)
        {
            ref Minor minor = ref _model.Minors[cycle[k].Minor];
            _terms[k] = box.RatioOver(cycle[k].IsForward ? minor.Second : minor.First, minor);
            (_others[k], before) = (before, before * _terms[k]);
        }

        for (int k = cycle.Length - 1; k >= 0; k--)
        {
            ref Minor minor = ref _model.Minors[cycle[k].Minor];
            box.NarrowRatioOver(cycle[k].IsForward ? minor.First : minor.Second, minor, _others[k] * after);
            after *= _terms[k];
        }
    }
}
