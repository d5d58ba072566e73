namespace Thalweg.Search.Heuristics;

/// <summary>
/// Rounds a point of the continuous relaxation by a MILP, and solves for the continuous variables; if that fails, it cuts off
/// the rounding and asks for the next nearest (Nannicini and Belotti 2012). After a few, it takes the node's point instead.
/// </summary>
internal sealed class IterativeRoundingHeuristic(Sandbox sandbox) : IHeuristic
{
    private const int RoundingsOfOnePoint = 3;

    private readonly MilpProjection _projection = new(sandbox);
    private double[]? _target;
    private int _roundings;

    public string Name => "heuristics.milp-rounding";

    public bool IsDue(SearchState search) => search.Incumbent.Best is null && search.Settings.SubSolver is not null
        && Effort.Left(search, this, 0.05) >= (search.Status is null ? 4 : 1) * SubSearch.LeastWork(search);

    public void Run(SearchState search)
    {
        if (_roundings % RoundingsOfOnePoint == 0)
        {
            double[] values = search.Point.Values[..search.Problem.VariableCount];
            _target = (_roundings == 0 ? search.ContinuousSolver.Relaxed : null) ?? values;
        }

        _roundings++;
        if (_projection.Project(search, _target!, continuousWeight: 1) is { } point
            && !search.ContinuousSolver.TryChoices(point, Name))
        {
            _projection.Exclude(search, point);
        }
    }
}
