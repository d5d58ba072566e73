using Thalweg.Engines.Nonlinear;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Presolve;

namespace Thalweg.Search.Heuristics;

/// <summary>Solves the continuous problem that is left when the discrete choices are made, to a local optimum.</summary>
internal sealed class ContinuousSolver(SearchState search)
{
    private const int IterationLimit = 250;

    private const long LeastWorkLimit = 600_000_000;

    /// <summary>Presolve inside a heuristic has no line in the statistics.</summary>
    private readonly MethodLog _log = new();
    private InteriorPointSolver? _whole;

    /// <summary>Repairs a point that is nearly a solution.</summary>
    public void Polish(ReadOnlySpan<double> point)
    {
        const string Name = "heuristics.polish";
        using var call = new MeteredCall(search, Name);
        FixAndSolve(point, Name, isNear: true);
    }

    /// <summary>Rounds and fixes the discrete choices of a point, solves for the rest from there, and offers the result.</summary>
    /// <returns>Whether that gave a solution.</returns>
    public bool FixAndSolve(ReadOnlySpan<double> point, string source, bool isNear = false)
    {
        double[] start = point[..search.Problem.VariableCount].ToArray();
        double[]? solved = search.Problem.IsContinuous ? SolveRelaxation(start, isNear) : SolveFixed(start, isNear);
        if (solved is null)
        {
            return false;
        }

        bool isSolution = search.Offer(solved, source);
        if (search.Formulation.IsConvex && search.Status is not null)
        {
            search.Estimators.Linearize(solved);
        }

        return isSolution;
    }

    /// <summary>Solves the problem without its discrete demands. The point may be infeasible.</summary>
    public double[]? SolveRelaxation(double[] start, bool isNear)
    {
        _whole ??= new(search.Problem, search.Deadline);
        return Solve(_whole, start, isNear);
    }

    private double[]? SolveFixed(double[] start, bool isNear)
    {
        Problem problem = DiscreteChoices.Fix(search.Problem, start);
        PresolveResult presolved = Presolver.Run(problem, new(_log) { Quick = true }, search.Deadline);
        search.AddWork(presolved.Work);
        double[]? solved = presolved.Reduced switch
        {
            null => null,
            { VariableCount: 0 } => [],
            { IsLinear: true } linear => SolveLinear(linear),
            var reduced => Solve(new(reduced, search.Deadline), presolved.Project(start), isNear),
        };
        return solved is null ? null : presolved.Postsolve(solved);
    }

    private double[]? SolveLinear(Problem problem)
    {
        SimplexSolver lp = LinearPrograms.Load(problem, search.Deadline);
        LpStatus status = lp.Solve();
        search.AddWork(lp.Work + 5000);
        return status is LpStatus.Optimal or LpStatus.Unbounded ? lp.Primal.ToArray() : null;
    }

    private double[]? Solve(InteriorPointSolver solver, double[] start, bool isNear)
    {
        LocalSolution solution = solver.Solve(start, new()
        {
            IterationLimit = IterationLimit,
            WorkLimit = LeastWorkLimit + (search.Work / 4),
            WarmStart = isNear,
            ExpectInfeasible = true,
        });
        search.AddWork(solution.Work + 10_000);
        return solution.Status == LocalStatus.Diverged || !Array.TrueForAll(solution.Point, double.IsFinite) ? null : solution.Point;
    }
}
