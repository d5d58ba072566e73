using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Engines.Highs;

/// <summary>One instance of HiGHS, from creation to its answer, on the calling thread.</summary>
internal sealed class HighsRun(Problem problem, HighsOptions options, Deadline deadline) : IDisposable
{
    private const double TightestTolerance = 1e-10;

    private readonly nint _highs = HighsApi.Create();
    private readonly bool _isMilp = !problem.IsContinuous;

    public HighsResult Solve(HighsMonitor monitor)
    {
        SetOptions();
        if (PassProblem() == HighsApi.Error)
        {
            return HighsResult.Empty(HighsStatus.Failed);
        }

        if (_isMilp && options.Start is { } start)
        {
            _ = HighsApi.SetSolution(_highs, Completed(start), 0, 0, 0);
        }

        return monitor.Run(_highs) == HighsApi.Error ? HighsResult.Empty(HighsStatus.Failed) : ReadResult();
    }

    public void Dispose()
    {
        HighsApi.Destroy(_highs);
        HighsApi.ResetScheduler(blocking: 1);
    }

    private void SetOptions()
    {
        double tolerance = Math.Max(options.FeasibilityTolerance, TightestTolerance);
        ReadOnlySpan<int> outcomes =
        [
            HighsApi.SetOption(_highs, "output_flag", false),
            HighsApi.SetOption(_highs, "threads", 1),
            HighsApi.SetOption(_highs, "time_limit", deadline.RemainingSeconds),
            HighsApi.SetOption(_highs, "random_seed", options.Seed & int.MaxValue),
            HighsApi.SetOption(_highs, "presolve", options.Presolve ? "choose" : "off"),
            HighsApi.SetOption(_highs, "solver", options.SimplexOnly && !_isMilp ? "simplex" : "choose"),
            HighsApi.SetOption(_highs, "primal_feasibility_tolerance", tolerance),
            HighsApi.SetOption(_highs, "mip_feasibility_tolerance", tolerance),
            HighsApi.SetOption(_highs, "mip_rel_gap", options.RelativeGap),
            HighsApi.SetOption(_highs, "mip_abs_gap", options.AbsoluteGap),
            HighsApi.SetOption(_highs, "mip_max_nodes", (int)Math.Min(options.NodeLimit ?? int.MaxValue, int.MaxValue)),
            HighsApi.SetOption(_highs, "objective_bound", _isMilp ? options.Cutoff : double.PositiveInfinity),
            HighsApi.SetOption(_highs, "mip_allow_restart", !options.IsLean),
            HighsApi.SetOption(_highs, "mip_heuristic_run_feasibility_jump", !options.IsLean),
            HighsApi.SetOption(_highs, "mip_heuristic_run_rens", !options.IsLean),
            HighsApi.SetOption(_highs, "mip_heuristic_run_rins", !options.IsLean),
            HighsApi.SetOption(_highs, "mip_heuristic_run_root_reduced_cost", !options.IsLean),
        ];
        if (outcomes.IndexOf(HighsApi.Error) is >= 0 and int refused)
        {
            throw new InvalidOperationException($"HiGHS refused option {refused + 1} of {options}.");
        }
    }

    private int PassProblem()
    {
        Row[] rows = problem.Rows;
        double[] costs = new double[problem.VariableCount];
        for (int k = 0; k < problem.Objective.Count; k++)
        {
            costs[problem.Objective.Nodes[k]] = problem.Objective.Coefficients[k];
        }

        int[] starts = new int[rows.Length + 1];
        for (int i = 0; i < rows.Length; i++)
        {
            starts[i + 1] = starts[i] + rows[i].Body.Count;
        }

        int[] indices = new int[starts[^1]];
        double[] values = new double[starts[^1]];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i].Body.Nodes.CopyTo(indices, starts[i]);
            rows[i].Body.Coefficients.CopyTo(values, starts[i]);
        }

        return HighsApi.PassMip(
            _highs, costs.Length, rows.Length, values.Length, HighsApi.RowWise, HighsApi.Minimize, problem.Objective.Constant,
            costs, problem.Lower, problem.Upper,
            Array.ConvertAll(rows, row => row.Lower), Array.ConvertAll(rows, row => row.Upper),
            starts, indices, values, _isMilp ? Array.ConvertAll(problem.IsInteger, isInteger => isInteger ? 1 : 0) : null);
    }

    /// <summary>
    /// HiGHS completes a start that leaves integers open by solving a restricted MILP, whose bounds would reach the callbacks
    /// as if they were the problem's. With every integer given it solves at most an LP.
    /// </summary>
    private double[] Completed(double[] start)
    {
        double[] point = new double[problem.VariableCount];
        for (int j = 0; j < point.Length; j++)
        {
            double value = double.IsFinite(start[j]) ? start[j] : 0;
            point[j] = problem.IsInteger[j]
                ? Math.Min(Math.Max(Math.Round(value), Math.Ceiling(problem.Lower[j])), Math.Floor(problem.Upper[j]))
                : Math.Min(Math.Max(value, problem.Lower[j]), problem.Upper[j]);
        }

        return point;
    }

    private HighsResult ReadResult()
    {
        HighsStatus status = HighsApi.GetModelStatus(_highs) switch
        {
            HighsApi.ModelStatus.Optimal => HighsStatus.Optimal,
            HighsApi.ModelStatus.Infeasible => HighsStatus.Infeasible,
            HighsApi.ModelStatus.Unbounded => HighsStatus.Unbounded,
            HighsApi.ModelStatus.UnboundedOrInfeasible => HighsStatus.UnboundedOrInfeasible,
            HighsApi.ModelStatus.TimeLimit or HighsApi.ModelStatus.Interrupt => HighsStatus.Interrupted,
            HighsApi.ModelStatus.SolutionLimit => HighsStatus.NodeLimit,
            _ => HighsStatus.Failed,
        };
        HighsResult result = HighsResult.Empty(status);
        bool isOptimalLp = !_isMilp && status == HighsStatus.Optimal;
        _ = HighsApi.GetIntInfo(_highs, "primal_solution_status", out int solutionStatus);
        if (isOptimalLp || solutionStatus == HighsApi.FeasibleSolution)
        {
            double[] point = new double[problem.VariableCount];
            double[]? duals = isOptimalLp ? new double[problem.Rows.Length] : null;
            _ = HighsApi.GetSolution(_highs, point, 0, 0, duals);
            result = result with { Point = point, Objective = problem.Objective.At(point), RowDuals = duals };
        }

        if (!_isMilp)
        {
            return isOptimalLp ? result with { Bound = result.Objective } : result;
        }

        // HiGHS counts -1 nodes, and leaves a bound of 0, where it stopped before starting on the MILP.
        if (HighsApi.GetLongInfo(_highs, "mip_node_count", out long nodes) != HighsApi.Ok || nodes < 0)
        {
            return result;
        }

        bool hasBound = HighsApi.GetDoubleInfo(_highs, "mip_dual_bound", out double bound) == HighsApi.Ok
            && double.IsFinite(bound) && status is HighsStatus.Optimal or HighsStatus.Interrupted or HighsStatus.NodeLimit;
        return result with { Nodes = nodes, Bound = hasBound ? Math.Min(bound, result.Objective) : double.NegativeInfinity };
    }
}
