using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Search;

/// <summary>Passes problems to the conic solver.</summary>
internal static class ConicPrograms
{
    /// <summary>
    /// The continuous relaxation of a problem whose rows and objective are linear. Variables, rows and cones keep their places.
    /// </summary>
    public static ConicProblem Load(Problem problem)
    {
        var conic = new ConicProblem { Constant = problem.Objective.Constant };
        for (int j = 0; j < problem.VariableCount; j++)
        {
            conic.AddVariable(problem.Lower[j], problem.Upper[j]);
        }

        for (int k = 0; k < problem.Objective.Count; k++)
        {
            conic.Cost[problem.Objective.Nodes[k]] = problem.Objective.Coefficients[k];
        }

        Array.ForEach(problem.Rows, row => conic.AddRow(row.Lower, row.Upper, new(row.Body.Nodes, row.Body.Coefficients)));
        conic.Cones.AddRange(problem.Cones.Select(BlockOf));
        return conic;
    }

    /// <summary>As <see cref="Load"/>, where the objective may also be a convex quadratic; null for any other problem.</summary>
    public static ConicProblem? TryLoad(Problem problem, Deadline deadline)
    {
        if (!Array.TrueForAll(problem.Rows, row => problem.Graph.IsLinear(row.Body))
            || (QuadraticForm.Of(problem.Graph, problem.Objective, Expansion.All, new()) is var objective
                && !(problem.Graph.IsLinear(objective.Rest) && objective.Blocks.All(block => block.IsConvex(deadline)))))
        {
            return null;
        }

        ConicProblem conic = Load(problem with { Objective = objective.Rest });
        conic.Quadratic.AddRange(objective.Blocks.SelectMany(block =>
            block.Entries.Select(entry => (block.Variables[entry.First], block.Variables[entry.Second], entry.Weight))));
        return conic;
    }

    public static ConicBlock BlockOf(ConeRow cone)
    {
        List<ConicEntry> entries = [];
        for (int k = 0; k < cone.Entries.Length; k++)
        {
            LinearForm form = cone.Entries[k];
            (int row, int column) = cone.Kind == ConeKind.Semidefinite ? cone.Shape.Places[k] : (k, 0);
            entries.AddRange(form.Nodes.Zip(form.Coefficients, (j, value) => new ConicEntry(row, column, j, value)));
            if (form.Constant != 0)
            {
                entries.Add(new(row, column, ConicEntry.One, form.Constant));
            }
        }

        return cone.Kind switch
        {
            ConeKind.SecondOrder => new(ConicKind.SecondOrder, cone.Entries.Length, [.. entries]),
            ConeKind.Rotated => new(ConicKind.Rotated, cone.Entries.Length, [.. entries]),
            ConeKind.Exponential => new(ConicKind.Exponential, 3, [.. entries]),
            ConeKind.Power => new(ConicKind.Power, 3, [.. entries], cone.Exponent),
            _ => new(ConicKind.Semidefinite, cone.Shape.Order, [.. entries]),
        };
    }
}
