using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>Shares the minors of one step of optimisation among threads. Each narrows its own copy of the box.</summary>
internal sealed class ParallelTightening
{
    /// <summary>More minors than this at once would be chosen from a stale point.</summary>
    private const int MostThreads = 8;

    private readonly LiftedModel _model;
    private readonly LiftedRelaxation _leader;
    private readonly (LiftedRelaxation Relaxation, OptimizationTightening Tightening, MethodLog Log)[] _lanes;

    public ParallelTightening(
        LiftedModel model, LiftedRelaxation leader, MethodLog log, LiftedWatch? watch, SearchSettings settings)
    {
        (_model, _leader) = (model, leader);
        _lanes = [.. Enumerable.Range(0, Math.Min(settings.Threads, MostThreads)).Select(_ =>
        {
            MethodLog own = log.Fork();
            LiftedRelaxation relaxation = leader.Fork(own);
            return (relaxation, new OptimizationTightening(model, relaxation, own, watch, settings.Deadline), own);
        })];
    }

    public int Threads => _lanes.Length;

    public long Work => _lanes.Sum(lane => lane.Relaxation.Work);

    /// <summary>Narrows the box, whose relaxation the leader has just solved.</summary>
    public void Tighten(PolarBox box, double[] values, int[] minors, double cutoff, int? neighbourhoodSize)
    {
        PricedCutoff? prices = neighbourhoodSize is null ? null : _leader.Prices?.Value;
        PolarBox[] boxes = [.. _lanes.Select(_ => new PolarBox(_model, box))];
        try
        {
            Parallel.For(0, Threads, index =>
            {
                _lanes[index].Relaxation.Follow(_leader);
                _lanes[index].Tightening.Tighten(
                    boxes[index], values, minors.Where((_, k) => k % Threads == index), cutoff, neighbourhoodSize, prices);
            });
        }
        catch (AggregateException failures)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }

        Array.ForEach(boxes, box.Narrow);
    }

    public void AddStatisticsTo(MethodLog log) => Array.ForEach(_lanes, lane => log.Absorb(lane.Log));
}
