using Thalweg.Search.Extensions;

namespace Thalweg.Search;

/// <summary>
/// The gate of a problem that is derived from another: it maps a point back, and passes it through that one's gate.
/// </summary>
internal sealed class MappedGate(IGate outer, Func<ReadOnlySpan<double>, double[]> mapBack) : IGate
{
    public Refusals? Refusals => outer.Refusals;

    public Solution? Check(ReadOnlySpan<double> point, string source) =>
        outer.Check(mapBack(point), source) is { } solution ? solution with { Point = point.ToArray() } : null;

    public IGate ForAnotherWorker() => new MappedGate(outer.ForAnotherWorker(), mapBack);
}
