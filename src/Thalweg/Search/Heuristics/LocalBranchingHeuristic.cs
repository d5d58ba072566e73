using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>Searches the points that differ from the best solution in few binaries (Fischetti and Lodi 2003).</summary>
internal sealed class LocalBranchingHeuristic() : NeighbourhoodHeuristic(0.01)
{
    /// <summary>The number of changes allowed at full freedom.</summary>
    private const double LargestRadius = 20;

    private Solution? _centre;
    private double _radius;

    public override string Name => "heuristics.local-branching";

    private double Radius => Math.Max(2, Math.Round(Freedom * LargestRadius));

    protected override bool Applies(SearchState search) =>
        search.Status is not null && search.Incumbent.Best is { } best && (best != _centre || Radius != _radius);

    protected override Problem? Restrict(SearchState search)
    {
        (_centre, _radius) = (search.Incumbent.Best!, Radius);
        Problem problem = SubSearch.Within(search, search.GlobalBounds);
        LinearForm distance = DiscreteChoices.BinaryDistance(problem, _centre.Point);
        return distance.Count <= _radius ? null
            : problem with { Rows = [.. problem.Rows, Row.Of(distance, double.NegativeInfinity, _radius)] };
    }
}
