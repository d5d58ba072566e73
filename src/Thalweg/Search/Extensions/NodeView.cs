using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Search.Extensions;

/// <summary>Shows a worker's current node in the model's variables.</summary>
internal sealed class NodeView(SearchState search) : INodeView
{
    private readonly VariableMap _map = search.Settings.Variables!;

    public int Depth => search.Node.Depth;

    public Interval Bounds(int variable) => _map.RangeIn(variable, search.Domain);

    public double Value(int variable) => _map.ValueAt(variable, search.Point.Values);

    public bool Tighten(int variable, Interval range)
    {
        if (_map.ColumnOf(variable) is { } column)
        {
            return search.Domain.Deduce(column, range);
        }

        double value = Value(variable);
        return Math.Max(range.Lower - value, value - range.Upper)
            <= Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * Math.Abs(value));
    }
}
