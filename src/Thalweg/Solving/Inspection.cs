using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>Says what the solver makes of a model, without solving it.</summary>
internal static class Inspection
{
    public static IReadOnlyList<(string Label, string Value)> Describe(Model model)
    {
        var snapshot = new ModelSnapshot(model);
        Problem problem;
        try
        {
            Constructs.RequireRelaxable(snapshot);
            problem = new Translator(snapshot).Problem;
            Constructs.RequireFinite(problem);
        }
        catch (NotSupportedException refusal)
        {
            return [("Global search", refusal.Message)];
        }

        var log = new MethodLog();
        if (Presolver.Run(problem, new(log), Deadline.None).Reduced is not { } reduced)
        {
            return [("After presolve", "no point meets the constraints exactly")];
        }

        Formulation formulation = Reformulator.Build(reduced, log, Deadline.None)!;
        Term[] terms = [.. formulation.Terms.Where(term => term.Needs != Needs.None && !term.IsImplied)];
        int unbounded = terms.Where(term => !term.IsConvexWhereNeeded(formulation.Bounds)).SelectMany(term => term.Arguments).Distinct()
            .Count(column => column < reduced.VariableCount && !formulation.Bounds[column].IsBounded);
        List<(string, string)> lines =
        [
            ("After presolve", $"{reduced.VariableCount} variables ({formulation.Integers.Length} integer), {reduced.Rows.Length} constraints"),
            ("Convexity", reduced.IsLinear ? "linear" : formulation.IsConvex ? "convex" : "not proved convex"),
        ];
        if (terms.Length > 0)
        {
            lines.Add(("Relaxed terms", string.Join(", ", terms.CountBy(KindOf).Select(kind => $"{kind.Value} {kind.Key}"))));
        }

        if (unbounded > 0)
        {
            lines.Add(("Missing bounds", $"{unbounded} variables of nonconvex terms"));
        }

        return lines;
    }

    private static string KindOf(Term term) => term switch
    {
        UnaryTerm unary => unary.Function is Expressions.Operators.Power { Exponent: 2 } ? "square" : unary.Function.Name,
        ProductTerm => "product",
        MaximumTerm => "max",
        ConeTerm => "cone piece",
        _ => "convex function",
    };
}
