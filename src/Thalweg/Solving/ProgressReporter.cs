using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>Passes the state of a solve to the user, in the model's own sense, one report at a time.</summary>
internal sealed class ProgressReporter(IProgress<SolveProgress> progress, double sign, Deadline deadline)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _lock = new();
    private (double? Objective, double Bound, long Nodes, long Open) _state = (null, double.NegativeInfinity, 0, 0);
    private TimeSpan _next = Interval;

    public void OnSolution(Solution solution)
    {
        lock (_lock)
        {
            if (!(solution.Objective >= _state.Objective))
            {
                _state.Objective = solution.Objective;
                Report(solution.Source);
            }
        }
    }

    public void OnProgress(double bound, long nodes, long open)
    {
        lock (_lock)
        {
            // Infeasibility is not yet a result: it is looked into again with the tolerances.
            _state =
                (_state.Objective, double.IsPositiveInfinity(bound) ? _state.Bound : Math.Max(_state.Bound, bound), nodes, open);
            if (deadline.Elapsed >= _next)
            {
                Report(null);
            }
        }
    }

    private void Report(string? foundBy)
    {
        _next = deadline.Elapsed + Interval;
        progress.Report(new()
        {
            Elapsed = deadline.Elapsed,
            Objective = (sign * _state.Objective) + 0.0,
            Bound = (sign * Math.Min(_state.Bound, _state.Objective ?? double.PositiveInfinity)) + 0.0,
            Nodes = _state.Nodes,
            OpenNodes = _state.Open,
            FoundBy = foundBy,
        });
    }
}
