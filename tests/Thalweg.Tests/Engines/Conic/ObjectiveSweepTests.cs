using Thalweg.Engines.Conic;

namespace Thalweg.Tests.Engines.Conic;

public sealed class ObjectiveSweepTests
{
    [Fact]
    public void Each_bound_from_the_centre_is_valid_and_near_the_optimum()
    {
        (ConicProblem problem, ObjectiveSweep sweep) = (Correlations(0.5), new(new() { Dualization = ConicChoice.Never }));
        Assert.True(sweep.TryCentre(problem));
        var random = new Random(1);
        for (int k = 0; k < 10; k++)
        {
            for (int j = 0; j < problem.VariableCount; j++)
            {
                problem.Cost[j] = random.NextDouble() - 0.5;
            }

            double optimum = new ConicSolver().Solve(problem, new()).Objective;

            Assert.InRange(sweep.Minimize(double.NegativeInfinity).Bound, optimum - 0.2, optimum + 1e-7);
            Assert.Equal(double.NegativeInfinity, sweep.Minimize(futile: optimum + 0.5).Bound);
        }
    }

    [Fact]
    public void An_empty_set_has_no_centre() =>
        Assert.False(new ObjectiveSweep(new() { Dualization = ConicChoice.Never }).TryCentre(Correlations(3.1)));

    /// <summary>
    /// The Hermitian matrices of order 3 with a unit diagonal, whose real parts below it add up to at least this.
    /// </summary>
    private static ConicProblem Correlations(double leastSum)
    {
        var problem = new ConicProblem();
        List<ConicEntry> entries = [.. Enumerable.Range(0, 3).Select(i => new ConicEntry(i, i, ConicEntry.One, 1))];
        foreach ((int row, int column) in ((int, int)[])[(1, 0), (2, 0), (2, 1)])
        {
            entries.Add(new(row, column, problem.AddVariable(-1, 1, implied: true), 1));
            entries.Add(new(row, column, problem.AddVariable(-1, 1, implied: true), 1, Imaginary: true));
        }

        problem.AddHermitianCone(3, [.. entries]);
        problem.AddRow(leastSum, double.PositiveInfinity, [0, 2, 4], [1, 1, 1]);
        return problem;
    }
}
