using Thalweg.Engines.Nonlinear;
using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Heuristics;

namespace Thalweg.Solving;

/// <summary>Runs the interior-point method alone on a model, which proves nothing.</summary>
internal static class LocalSolve
{
    private const string Name = "interior-point";

    public static SolveResult Run(ModelSnapshot model, bool isWarm, Deadline deadline, MethodLog log)
    {
        var translator = new Translator(model, keepDomains: false, deadline);
        double[] start = translator.Start;
        var smooth = new ConeSmoothing(DiscreteChoices.Fix(translator.Problem, start));
        LocalSolution local;
        using (log[Name].Begin())
        {
            local = new InteriorPointSolver(smooth.Problem, deadline).Solve(smooth.Extend(start), new() { WarmStart = isWarm });
        }

        (log[Name].Work, log[Name].Successes) = (local.Work, local.Iterations);
        Solution? solution = new ModelGate(model, translator).Check(local.Point, Name);
        bool isStationary = solution is not null && local.Status is LocalStatus.Converged or LocalStatus.Acceptable;
        return new(model.Model, solution?.ModelPoint)
        {
            Status = local.Status == LocalStatus.Interrupted ? ModelSolver.StatusAt(deadline) : SolveStatus.Unproven,
            Objective = (model.Sign * solution?.Objective) + 0.0,
            Bound = -model.Sign * double.PositiveInfinity,
            RootBound = -model.Sign * double.PositiveInfinity,
            Elapsed = deadline.Elapsed,
            MaxViolation = solution?.Violation,
            KktError = solution is not null && double.IsFinite(local.KktError) ? local.KktError : null,
            Message = Describe(local.Status, solution is not null)
                + (translator.Problem.IsContinuous ? "" : " The discrete variables were fixed at their start values."),
            LazyDuals = isStationary ? new(Duals.ByConstraint(model, local.RowDuals)) : null,
            Statistics = [log[Name]],
        };
    }

    private static string Describe(LocalStatus status, bool isFeasible) => status switch
    {
        LocalStatus.Converged or LocalStatus.Acceptable when isFeasible =>
            "The point is locally optimal; a local solve proves no bound.",
        LocalStatus.Converged or LocalStatus.Acceptable =>
            "The local solve converged to a point that fails the feasibility check.",
        LocalStatus.LocallyInfeasible =>
            "The local solve could not reduce the violation further; a feasible point may lie elsewhere.",
        LocalStatus.Diverged => "The local solve diverged; the model may be unbounded.",
        LocalStatus.IterationLimit => "The local solve reached its iteration limit.",
        LocalStatus.Interrupted => "The local solve was stopped.",
        _ => "The local solve made no further progress.",
    };
}
