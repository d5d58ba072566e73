using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Structure.Lifting;

/// <summary>The two steps of presolve that lifting needs. The others would hide which variables are complex numbers.</summary>
internal static class SimpleRows
{
    /// <summary>
    /// Moves the rows on one variable into the bounds. An equation that defines a variable of the objective keeps only the side
    /// that the objective presses against. Returns the rows that are left.
    /// </summary>
    public static Row[] Reduce(Problem problem, double[] lower, double[] upper)
    {
        List<Row> rows = [];
        foreach (Row row in problem.Rows)
        {
            if (row.Body.Nodes is [int variable] && variable < lower.Length
                && RangeOf(row, problem.IsInteger[variable]).Intersect(new(lower[variable], upper[variable]))
                    is { IsEmpty: false } range)
            {
                (lower[variable], upper[variable]) = (range.Lower, range.Upper);
            }
            else
            {
                rows.Add(row);
            }
        }

        int[] uses = new int[problem.Graph.Count];
        IEnumerable<int> arguments = Enumerable.Range(0, uses.Length).SelectMany(node => problem.Graph[node].Children);
        foreach (int node in rows.SelectMany(row => row.Body.Nodes).Concat(arguments)
            .Concat(problem.Cones.SelectMany(cone => cone.Variables)))
        {
            uses[node]++;
        }

        Dictionary<int, double> freeCosts = problem.Objective.Nodes.Zip(problem.Objective.Coefficients)
            .Where(term => term.First < lower.Length && uses[term.First] == 1 && !problem.IsInteger[term.First]
                && double.IsInfinity(term.Second > 0 ? lower[term.First] : upper[term.First]))
            .ToDictionary();
        return [.. rows.Select(row => problem.Graph.IsLinear(row.Body) ? row : OneSided(row, freeCosts))];
    }

    /// <summary>The range of a row's only variable. Branching and the chords of squares need whole bounds on integers.</summary>
    private static Interval RangeOf(Row row, bool isInteger)
    {
        double coefficient = row.Body.Coefficients[0], slack = Tolerances.Feasibility / Math.Abs(coefficient);
        Interval range = new Interval(row.Lower, row.Upper) / coefficient;
        return isInteger ? new(Math.Ceiling(range.Lower - slack) + 0.0, Math.Floor(range.Upper + slack)) : range;
    }

    private static Row OneSided(Row row, Dictionary<int, double> freeCosts)
    {
        int place = Array.FindIndex(row.Body.Nodes, freeCosts.ContainsKey);
        return place < 0 || !row.IsEquality ? row
            : freeCosts[row.Body.Nodes[place]] * row.Body.Coefficients[place] > 0 ? row with { Upper = double.PositiveInfinity }
            : row with { Lower = double.NegativeInfinity };
    }
}
