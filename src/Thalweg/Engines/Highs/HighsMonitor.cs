using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Engines.Highs;

/// <summary>
/// Stands between the thread that runs HiGHS and the caller. It passes callbacks on until it is closed, and keeps their last
/// point and bound, which are the answer if that thread is abandoned.
/// </summary>
internal sealed unsafe class HighsMonitor(Problem problem, HighsOptions options, Deadline deadline)
{
    private readonly Lock _lock = new();
    private HighsResult _latest = HighsResult.Empty(HighsStatus.Interrupted);
    private ExceptionDispatchInfo? _fault;
    private bool _isClosed;

    /// <summary>Runs HiGHS with the callbacks attached, and returns its call status.</summary>
    public int Run(nint highs)
    {
        using var handle = new GCHandle<HighsMonitor>(this);
        _ = HighsApi.SetCallback(highs, &OnCallback, GCHandle<HighsMonitor>.ToIntPtr(handle));
        _ = HighsApi.StartCallback(highs, HighsApi.SimplexInterrupt);
        _ = HighsApi.StartCallback(highs, HighsApi.InteriorPointInterrupt);
        _ = HighsApi.StartCallback(highs, HighsApi.MipImprovingSolution);
        _ = HighsApi.StartCallback(highs, HighsApi.MipInterrupt);
        return HighsApi.Run(highs);
    }

    /// <summary>Does the work and keeps its result, or its exception, for <see cref="Close"/>.</summary>
    public void Record(Func<HighsResult> solve)
    {
        try
        {
            HighsResult result = solve();
            lock (_lock)
            {
                _latest = result;
            }
        }
        catch (Exception exception)
        {
            _fault ??= ExceptionDispatchInfo.Capture(exception);
        }
    }

    /// <summary>
    /// Waits for a callback under way, bars further ones, and returns what is known. Rethrows a callback's exception.
    /// </summary>
    public HighsResult Close()
    {
        lock (_lock)
        {
            _isClosed = true;
            _fault?.Throw();
            return _latest;
        }
    }

    [UnmanagedCallersOnly]
    private static void OnCallback(int kind, nint message, nint output, int* interrupt, nint user)
    {
        bool stop = GCHandle<HighsMonitor>.FromIntPtr(user).Target.Receive(kind, output);
        if (kind != HighsApi.MipImprovingSolution)
        {
            *interrupt = stop ? 1 : 0;
        }
    }

    /// <summary>Says whether HiGHS should stop. No exception may cross its frames.</summary>
    private bool Receive(int kind, nint output)
    {
        lock (_lock)
        {
            try
            {
                return _isClosed || _fault is not null || Forward(kind, output);
            }
            catch (Exception exception)
            {
                _fault = ExceptionDispatchInfo.Capture(exception);
                return true;
            }
        }
    }

    private bool Forward(int kind, nint output)
    {
        if (kind == HighsApi.MipImprovingSolution)
        {
            var point = new ReadOnlySpan<double>(HighsApi.GetCallbackItem(output, "mip_solution"), problem.VariableCount);
            _latest = _latest with { Point = point.ToArray(), Objective = problem.Objective.At(point) };
            options.OnImprovedPoint?.Invoke(point.ToArray());
            return false;
        }

        if (kind == HighsApi.MipInterrupt)
        {
            long nodes = *(long*)HighsApi.GetCallbackItem(output, "mip_node_count");
            double bound = Math.Min(*(double*)HighsApi.GetCallbackItem(output, "mip_dual_bound"), options.Cutoff);

            // An infinite bound is a claim of infeasibility, which only the final status may make.
            _latest = _latest with { Nodes = nodes, Bound = double.IsFinite(bound) ? bound : _latest.Bound };
            options.OnProgress?.Invoke(nodes, _latest.Bound);
        }

        return deadline.Expired || options.ShouldStop?.Invoke() == true;
    }
}
