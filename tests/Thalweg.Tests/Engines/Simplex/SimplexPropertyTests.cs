using Thalweg.Engines.Highs;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Tests.Engines.Simplex;

public class SimplexPropertyTests
{
    [Theory]
    [InlineData(6, 0, 300)]
    [InlineData(40, 0, 100)]
    [InlineData(20, 1.5, 100)]
    public void Random_lps_agree_with_highs(int size, double spread, int count)
    {
        Assert.SkipUnless(HighsSolver.IsAvailable, "HiGHS does not load here.");
        var seen = new HashSet<LpStatus>();
        for (int seed = 0; seed < count; seed++)
        {
            TestLp lp = new RandomLps(seed, size, spread).Lp;
            SimplexSolver solver = lp.Load();
            LpStatus status = solver.Solve();
            HighsResult peer = HighsSolver.Solve(AsProblem(lp), new() { SimplexOnly = true, Presolve = false }, Deadline.None);

            seen.Add(status);
            Assert.True(
                peer.Status switch
                {
                    HighsStatus.Optimal => status == LpStatus.Optimal && Close(peer.Objective, solver.Objective),
                    HighsStatus.Infeasible => status == LpStatus.Infeasible,
                    HighsStatus.Unbounded => status == LpStatus.Unbounded,
                    HighsStatus.UnboundedOrInfeasible => status is LpStatus.Infeasible or LpStatus.Unbounded,
                    _ => lp.FaultOf(solver, status) is null,
                },
                $"Seed {seed}: {status} {solver.Objective} against {peer.Status} {peer.Objective}.");
        }

        Assert.Equal([LpStatus.Optimal, LpStatus.Infeasible, LpStatus.Unbounded], seen.Order());
    }

    [Theory]
    [InlineData(5, 0, 500)]
    [InlineData(20, 0, 150)]
    [InlineData(80, 0, 15)]
    [InlineData(12, 4, 300)]
    public void Warm_solves_after_random_edits_carry_proofs_and_match_cold_solves(int size, double spread, int count)
    {
        for (int seed = 0; seed < count; seed++)
        {
            var draw = new RandomLps(seed, size, spread);
            SimplexSolver warm = draw.Lp.Load();
            for (int step = 0; step < 10; step++)
            {
                SimplexSolver cold = draw.Lp.Load();
                LpStatus status = warm.Solve();

                Assert.Equal((seed, step, null), (seed, step, draw.Lp.FaultOf(warm, status)));
                Assert.Equal((seed, step, cold.Solve()), (seed, step, status));
                Assert.True(status != LpStatus.Optimal || Close(cold.Objective, warm.Objective), $"Seed {seed}, step {step}.");
                for (int edit = 0; edit <= step % 4; edit++)
                {
                    draw.Edit(warm);
                }
            }
        }
    }

    [Fact]
    public void A_stopped_solve_has_a_valid_bound_and_resumes_to_the_optimum()
    {
        int cutOff = 0, limited = 0;
        foreach ((TestLp lp, SimplexSolver solved) in SolvedLps(150, 30))
        {
            SimplexSolver solver = lp.Load();
            double optimum = solved.Objective, cutoff = optimum - 0.5;

            LpStatus status = solver.Solve(iterationLimit: 3);
            Assert.Null(lp.FaultOf(solver, status));
            Assert.True(solver.Iterations <= 3 && solver.SafeBound <= optimum + 1e-7);
            limited += status == LpStatus.IterationLimit ? 1 : 0;

            status = solver.Solve(cutoff);
            Assert.Null(lp.FaultOf(solver, status));
            Assert.InRange(solver.SafeBound, cutoff, optimum + 1e-7);
            cutOff += status == LpStatus.Cutoff ? 1 : 0;

            Assert.Equal(LpStatus.Optimal, solver.Solve(optimum + 0.5));
            Assert.True(Close(optimum, solver.Objective));
        }

        Assert.True(cutOff > 10 && limited > 10);
    }

    [Fact]
    public void A_restored_state_is_optimal_without_a_pivot_after_any_probe()
    {
        foreach ((TestLp lp, SimplexSolver solver) in SolvedLps(100, 30))
        {
            double[] point = solver.Primal.ToArray();
            double bound = solver.SafeBound;
            solver.SaveState();
            for (int probe = 0; probe < Math.Min(6, Math.Min(point.Length, lp.Rows.Count)); probe++)
            {
                (TestRow row, double upper) = (lp.Rows[probe], lp.Upper[probe]);
                TestRow changed = lp.Rows[probe] = probe % 2 == 0
                    ? row : row with { Values = [.. row.Values.Select(v => v + 9)] };
                solver.ReplaceRow(probe, changed.Columns, changed.Values, changed.Lower, changed.Upper);
                solver.SetColumnBounds(probe, lp.Lower[probe], lp.Upper[probe] = Math.Max(lp.Lower[probe], point[probe] - 1));
                Assert.Null(lp.FaultOf(solver, solver.Solve()));

                (lp.Rows[probe], lp.Upper[probe]) = (row, upper);
                solver.ReplaceRow(probe, row.Columns, row.Values, row.Lower, row.Upper);
                solver.SetColumnBounds(probe, lp.Lower[probe], upper);
                solver.RestoreState();
                Assert.Equal(point, solver.Primal.ToArray());
                Assert.Equal(bound, solver.SafeBound);
            }

            Assert.Equal(LpStatus.Optimal, solver.Solve(iterationLimit: 0));
            Assert.Null(lp.FaultOf(solver, LpStatus.Optimal));
        }
    }

    [Fact]
    public void Rows_of_the_basis_inverse_pick_out_one_basic_variable()
    {
        foreach ((TestLp lp, SimplexSolver solver) in SolvedLps(40, 20, spread: 1))
        {
            double[] multipliers = new double[solver.RowCount];
            for (int position = 0; position < solver.RowCount; position++)
            {
                solver.BasisInverseRow(position, multipliers);
                double[] coefficients = [.. new double[solver.ColumnCount], .. multipliers.Select(y => -y)];
                foreach ((TestRow row, double multiplier) in lp.Rows.Zip(multipliers))
                {
                    foreach ((int column, double value) in row.Columns.Zip(row.Values))
                    {
                        coefficients[column] += multiplier * value;
                    }
                }

                for (int other = 0; other < solver.RowCount; other++)
                {
                    Assert.Equal(other == position ? 1 : 0, coefficients[solver.BasicVariable(other)], 1e-7);
                }
            }
        }
    }

    [Fact]
    public void Wild_numbers_end_in_a_proved_answer_or_an_admitted_failure()
    {
        const int Count = 1000;
        int failures = 0;
        for (int seed = 0; seed < Count; seed++)
        {
            TestLp lp = RandomLps.Wild(seed, 10);
            SimplexSolver solver = lp.Load();
            LpStatus status = solver.Solve();

            failures += status == LpStatus.Failed ? 1 : 0;
            Assert.Equal((seed, null), (seed, status == LpStatus.Failed ? null : lp.FaultOf(solver, status, tightBound: false)));
        }

        Assert.InRange(failures, 0, Count / 20);
    }

    private static IEnumerable<(TestLp Lp, SimplexSolver Solver)> SolvedLps(int count, int size, double spread = 0) =>
        Enumerable.Range(0, count).Select(seed => new RandomLps(seed, size, spread).Lp).Select(lp => (lp, Solver: lp.Load()))
            .Where(pair => pair.Solver.Solve() == LpStatus.Optimal);

    private static bool Close(double expected, double actual) => Math.Abs(expected - actual) <= 1e-5 * (1 + Math.Abs(expected));

    private static Problem AsProblem(TestLp lp)
    {
        static LinearForm Form(IEnumerable<int> columns, double[] values)
        {
            (int Column, double Value)[] terms = [.. columns.Zip(values).Where(term => term.Second != 0).Order()];
            return new([.. terms.Select(term => term.Column)], [.. terms.Select(term => term.Value)], 0);
        }

        int count = lp.Cost.Length;
        return new(
            new(count, []), lp.Lower, lp.Upper, new bool[count], Form(Enumerable.Range(0, count), lp.Cost),
            [.. lp.Rows.Select(row => new Row(Form(row.Columns, row.Values), row.Lower, row.Upper))], []);
    }
}
