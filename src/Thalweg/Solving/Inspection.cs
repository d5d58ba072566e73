using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search.Relaxations;
using Thalweg.Structure;
using Thalweg.Structure.Symmetry;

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

        // Cones are convex, and the model's own lines count them.
        Formulation formulation = Reformulator.Build(reduced with { Cones = [] }, log, Deadline.None)!;
        Term[] terms = [.. formulation.Terms.Where(term => term.Needs != Needs.None && !term.IsImplied)];
        int unbounded =
            terms.Where(term => !term.IsConvexWhereNeeded(formulation.Bounds)).SelectMany(term => term.Arguments).Distinct()
            .Count(column => column < reduced.VariableCount && !formulation.Bounds[column].IsBounded);
        List<(string, string)> lines =
        [
            ("After presolve",
                $"{reduced.VariableCount} variables ({formulation.Integers.Length} integer), {reduced.Rows.Length} constraints"
                + (reduced.Cones.Length > 0 ? $", {reduced.Cones.Length} cones" : "")),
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

        if (ComplexMethod.Detect(problem, log, Deadline.None) is { } lifted)
        {
            int largest = lifted.Cliques.Select(clique => clique.Size).DefaultIfEmpty(2).Max();
            lines.Add(("Complex entries", $"{lifted.Unit}, in cliques of up to {largest}"));
        }

        lines.AddRange(StructureOf(reduced, log));
        return lines;
    }

    /// <summary>One line for each kind of structure that is there, given the log of the problem's reformulation.</summary>
    private static IEnumerable<(string, string)> StructureOf(Problem problem, MethodLog log)
    {
        ExpressionGraph collapsed = UnivariateFunctions.Collapse(problem, Deadline.None).Graph;
        (string Label, long Count)[] counts =
        [
            ("Second-order cones", log["structure.cones"].Successes),
            ("Convex quadratics", CountConvexQuadratics(problem)),
            ("On/off variables", OnOffVariables.Find(problem).Count),
            ("Univariate functions",
                Enumerable.Range(0, collapsed.Count).Count(id => collapsed[id].Operator is CompositeOperator)),
        ];
        foreach ((string label, long count) in counts.Where(kind => kind.Count > 0))
        {
            yield return (label, $"{count}");
        }

        if (new Components(problem) is { Count: > 1 } components)
        {
            yield return ("Components", components.Describe());
        }

        if (AutomorphismSearch.Run(problem, Deadline.None) is { IsTrivial: false } group)
        {
            yield return ("Symmetry", group.Describe());
        }
    }

    /// <summary>The objective and the sides of rows that are convex, and quadratic throughout.</summary>
    private static int CountConvexQuadratics(Problem problem)
    {
        var scratch = new FormAccumulator();
        bool IsConvex(QuadraticForm quadratic) =>
            problem.Graph.IsLinear(quadratic.Rest) && quadratic.Blocks.All(block => block.IsConvex(Deadline.None));
        return problem.Rows.Where(row => double.IsFinite(row.Upper)).Select(row => row.Body)
            .Concat(problem.Rows.Where(row => double.IsFinite(row.Lower)).Select(row => row.Body.Times(-1)))
            .Append(problem.Objective)
            .Where(form => !problem.Graph.IsLinear(form))
            .Count(form => Enum.GetValues<Expansion>().Any(way => IsConvex(QuadraticForm.Of(problem.Graph, form, way, scratch))));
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
