using Thalweg.Expressions;

namespace Thalweg.Search.Complex;

/// <summary>Writes second-order cones as quadratic rows, for the local solver.</summary>
internal static class SmoothCones
{
    public static Problem AsRows(Problem problem)
    {
        if (problem.Cones.Length == 0)
        {
            return problem;
        }

        var builder = new GraphBuilder(problem.VariableCount);
        var images = new LinearForm[problem.Graph.Count];
        for (int node = 0; node < images.Length; node++)
        {
            images[node] = problem.Graph.IsVariable(node) ? LinearForm.OfNode(node) : builder.Copy(problem.Graph[node], images);
        }

        List<Row> rows = [.. problem.Rows.Select(row => Row.Of(builder.Copy(row.Body, images), row.Lower, row.Upper))];
        var sum = new FormAccumulator();
        foreach (ConeRow cone in problem.Cones)
        {
            int sides = cone.Kind == ConeKind.Rotated ? 2 : 1;
            sum.Add(builder.Multiply(cone.Entries[0], cone.Entries[sides - 1]), sides);
            Array.ForEach(cone.Entries[sides..], part => sum.Add(builder.Power(part, 2), -1));
            rows.AddRange(cone.Entries[..sides].Append(sum.Take()).Where(form => !form.IsConstant)
                .Select(form => Row.Of(form, 0, double.PositiveInfinity)));
        }

        LinearForm objective = builder.Copy(problem.Objective, images);
        return builder.Finish(problem.Lower, problem.Upper, problem.IsInteger, objective, rows, problem.Sets);
    }
}
