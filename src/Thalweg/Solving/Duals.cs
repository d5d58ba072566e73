using Thalweg.Engines.Conic;
using Thalweg.Engines.Nonlinear;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving;

/// <summary>Finds the duals of a solution on the problem as translated, so that no reduction has to carry them back.</summary>
internal static class Duals
{
    /// <summary>Duals belong to a solution if the solve that gives them ends within this of its objective, relatively.</summary>
    private const double SameObjective = 1e-4;

    private const double LargestConicError = 1e-6;

    public static IReadOnlyDictionary<Constraint, double>? At(
        Solution solution, ModelSnapshot model, Problem problem, Deadline deadline)
    {
        if (!problem.IsContinuous)
        {
            return null;
        }

        bool IsSame(double objective) =>
            Math.Abs(objective - solution.Objective) <= SameObjective * Math.Max(1, Math.Abs(objective));
        if (problem.IsLinear)
        {
            SimplexSolver lp = LinearPrograms.Load(problem, deadline);
            return lp.Solve() == LpStatus.Optimal && IsSame(lp.Objective + problem.Objective.Constant)
                ? ByConstraint(model, lp.RowDuals)
                : null;
        }

        if (problem.Cones.Length > 0 && ConicPrograms.TryLoad(problem, deadline) is { } loaded)
        {
            ConicSolution conic = new ConicSolver().Solve(loaded, new() { Deadline = deadline });
            return conic.Error <= LargestConicError && IsSame(conic.Objective) ? ByConstraint(model, conic.RowDuals) : null;
        }

        if (!ConeSmoothing.Suits(problem))
        {
            return null;
        }

        var smooth = new ConeSmoothing(problem);
        LocalSolution local = new InteriorPointSolver(smooth.Problem, deadline).Solve(
            smooth.Extend(solution.ModelPoint), new() { WarmStart = true, ExpectInfeasible = true, IterationLimit = 100 });
        return local.Status is LocalStatus.Converged or LocalStatus.Acceptable && IsSame(local.Objective)
            ? ByConstraint(model, local.RowDuals)
            : null;
    }

    /// <summary>
    /// For a model of plain constraints, the rate at which the objective changes as each variable's active bound rises: the
    /// gradient of the objective less those of the constraints, weighted by their duals.
    /// </summary>
    public static double[] ReducedCosts(Model model, double[] point, IReadOnlyDictionary<Constraint, double> duals)
    {
        var snapshot = new ModelSnapshot(model);
        Problem problem = new Translator(snapshot, keepDomains: false).Problem;
        var tape = new Tape(problem.Graph, null, [problem.Objective, .. problem.Rows.Select(row => row.Body)]);
        point.CopyTo(tape.Values, 0);
        tape.Evaluate();
        tape.Differentiate();
        tape.Reverse([snapshot.Sign, .. model.Constraints.Select(constraint => -duals[constraint])], finiteOnly: true);
        return tape.Adjoints[..point.Length];
    }

    public static Dictionary<Constraint, double> ByConstraint(ModelSnapshot model, ReadOnlySpan<double> rowDuals)
    {
        var duals = new Dictionary<Constraint, double>(model.Constraints.Length);
        for (int i = 0; i < model.Constraints.Length; i++)
        {
            duals[model.Constraints[i].Constraint] = (model.Sign * rowDuals[i]) + 0.0;
        }

        return duals;
    }
}
