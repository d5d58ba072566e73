using Thalweg.Engines.Simplex;
using Thalweg.Numerics;

namespace Thalweg.Tests.Engines.Simplex;

public class SimplexSolverTests
{
    private const double Infinity = double.PositiveInfinity;

    [Fact]
    public void An_optimum_comes_with_its_duals_statuses_and_a_bound_just_below_it()
    {
        SimplexSolver solver = Workshop().Load();

        Assert.Equal(LpStatus.Optimal, solver.Solve());
        Assert.Equal([2, 6], Rounded(solver.Primal));
        Assert.Equal([2, 12, 18], Rounded(solver.RowActivity));
        Assert.Equal([0, -1.5, -1], Rounded(solver.RowDuals));
        Assert.Equal(
            [BasisStatus.Basic, BasisStatus.AtUpper, BasisStatus.AtUpper], Enumerable.Range(0, 3).Select(solver.RowStatus));
        Assert.InRange(solver.SafeBound, -36 - 1e-11, -36);
    }

    [Fact]
    public void Problems_without_rows_or_without_columns_are_solved()
    {
        var box = new SimplexSolver([1, -1], [2, 0], [3, 5], Deadline.None);
        Assert.Equal((LpStatus.Optimal, -3), (box.Solve(), box.Objective));
        box.SetColumnBounds(1, 0, Infinity);
        Assert.Equal(LpStatus.Unbounded, box.Solve());
        Assert.Equal([0, 1], Rounded(box.PrimalRay));

        var empty = new SimplexSolver([], [], [], Deadline.None);
        empty.AddRow([], [], -1, 1);
        Assert.Equal((LpStatus.Optimal, 0), (empty.Solve(), empty.Objective));
        empty.SetRowBounds(0, 1, 2);
        Assert.Equal(LpStatus.Infeasible, empty.Solve());
    }

    [Fact]
    public void Crossed_bounds_are_infeasible_until_they_are_mended()
    {
        SimplexSolver solver = Workshop().Load();

        solver.SetColumnBounds(0, 2, 1);
        Assert.Equal((LpStatus.Infeasible, Infinity), (solver.Solve(), solver.SafeBound));
        solver.SetColumnBounds(0, 0, 1);
        Assert.Equal(LpStatus.Optimal, solver.Solve());
        Assert.Equal(-33, solver.Objective, 1e-9);
    }

    [Fact]
    public void A_tiny_coefficient_on_an_unbounded_column_is_not_mistaken_for_infeasibility()
    {
        var solver = new SimplexSolver([0, 1], [0, 0], [1, Infinity], Deadline.None);
        solver.Solve();
        solver.AddRow([0, 1], [1, 1e-10], 2, Infinity);

        Assert.Equal(LpStatus.Optimal, solver.Solve());
        Assert.Equal(1e10, solver.Objective, 1.0);
    }

    [Fact]
    public void Remote_bounds_are_reached_only_where_the_objective_needs_them()
    {
        var solver = new SimplexSolver([0, 1], [-1e15, -1e15], [1e15, 1e15], Deadline.None);
        solver.AddRow([0, 1], [3, 1], -Infinity, 7);
        solver.AddRow([1], [3], 1, Infinity);

        Assert.Equal(LpStatus.Optimal, solver.Solve());
        Assert.InRange(solver.Primal[0], -10, 10);
        Assert.Equal(1.0 / 3, solver.SafeBound, 1e-12);
        solver.SetCost(0, 1);
        Assert.Equal((LpStatus.Optimal, -1e15), (solver.Solve(), solver.Primal[0]));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(Infinity)]
    public void An_undefined_cost_fails_without_a_bound(double cost)
    {
        SimplexSolver solver = Workshop().Load();
        solver.SetCost(0, cost);

        Assert.Equal((LpStatus.Failed, -Infinity), (solver.Solve(), solver.SafeBound));
    }

    [Fact]
    public void A_tighter_tolerance_enforces_a_barely_violated_row()
    {
        var solver = new SimplexSolver([1], [0], [1], Deadline.None);
        solver.AddRow([0], [1], 5e-8, Infinity);

        solver.Solve();
        Assert.Equal(0, solver.Objective);
        solver.PrimalTolerance = 1e-9;
        solver.Solve();
        Assert.Equal(5e-8, solver.Objective);
    }

    [Fact]
    public void A_row_replacement_that_makes_the_basis_singular_is_repaired()
    {
        SimplexSolver solver = Workshop().Load();
        solver.Solve();

        solver.ReplaceRow(2, [0, 1], [0, 2], -Infinity, 10);

        Assert.Equal(LpStatus.Optimal, solver.Solve());
        Assert.Equal([4, 5], Rounded(solver.Primal));
    }

    [Fact]
    public void An_optimal_basis_set_on_another_solver_needs_no_pivot()
    {
        SimplexSolver first = Workshop().Load(), second = Workshop().Load();
        first.Solve();

        second.SetBasis([first.ColumnStatus(0), first.ColumnStatus(1)], [.. Enumerable.Range(0, 3).Select(first.RowStatus)]);

        Assert.Equal((LpStatus.Optimal, 0L), (second.Solve(), second.Iterations));
    }

    [Fact]
    public void A_passed_deadline_interrupts_with_a_valid_bound()
    {
        SimplexSolver solver = Workshop().Load(new Deadline(null, new CancellationToken(canceled: true)));

        Assert.Equal(LpStatus.Interrupted, solver.Solve());
        Assert.True(solver.SafeBound <= -36);
    }

    [Fact]
    public void Edits_and_solves_allocate_nothing_once_the_buffers_have_grown()
    {
        SimplexSolver solver = Workshop().Load();
        int[] columns = [0, 1];
        double[] first = [1, 1], second = [1, 3];
        bool[] remove = [false, false, false, true];
        long before = 0;
        for (int round = 0; round < 100; round++)
        {
            before = round == 50 ? GC.GetAllocatedBytesForCurrentThread() : before;
            solver.AddRow(columns, first, -Infinity, 5);
            solver.Solve();
            solver.SaveState();
            solver.ReplaceRow(3, columns, second, -Infinity, 5);
            solver.Solve();
            solver.ReplaceRow(3, columns, first, -Infinity, 5);
            solver.RestoreState();
            solver.RemoveRows(remove);
            solver.Solve();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static double[] Rounded(ReadOnlySpan<double> values) => [.. values.ToArray().Select(value => Math.Round(value, 9))];

    /// <summary>Maximise 3x + 5y with x at most 4, 2y at most 12 and 3x + 2y at most 18.</summary>
    private static TestLp Workshop() => new(
        [-3, -5], [0, 0], [Infinity, Infinity],
        [new([0], [1], -Infinity, 4), new([1], [2], -Infinity, 12), new([1, 0], [2, 3], -Infinity, 18)]);
}
