using Thalweg.Expressions;

namespace Thalweg.Structure;

/// <summary>Finds the variables that one row with a binary, or an ordered pair with one, can hold at a single value.</summary>
internal static class OnOffVariables
{
    public static HashSet<int> Find(Problem problem)
    {
        bool IsBinary(int j) => problem.IsInteger[j] && problem.Lower[j] == 0 && problem.Upper[j] == 1;
        HashSet<int> found = [];
        foreach (Row row in problem.Rows.Where(row => row.Body.Count == 2 && problem.Graph.IsLinear(row.Body)))
        {
            for (int k = 0; k < 2; k++)
            {
                (int x, double a, double b) = (row.Body.Nodes[k], row.Body.Coefficients[k], row.Body.Coefficients[1 - k]);
                bool IsFixedAt(double binary)
                {
                    (double first, double second) = ((row.Lower - (b * binary)) / a, (row.Upper - (b * binary)) / a);
                    return Math.Min(problem.Upper[x], Math.Max(first, second))
                        <= Math.Max(problem.Lower[x], Math.Min(first, second));
                }

                if (IsBinary(row.Body.Nodes[1 - k]) && !IsBinary(x) && (IsFixedAt(0) || IsFixedAt(1)))
                {
                    found.Add(x);
                }
            }
        }

        found.UnionWith(problem.Sets.Where(set => set.Width == 1 && set.Variables.Any(IsBinary))
            .SelectMany(set => set.Variables.Where(j => !IsBinary(j))));
        return found;
    }
}
