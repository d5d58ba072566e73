using Thalweg.Expressions;

namespace Thalweg.Structure;

/// <summary>Lower &lt;= the sum of the entries &lt;= Upper.</summary>
internal sealed record QuadraticRow(QuadraticEntry[] Entries, double Lower, double Upper)
{
    public bool IsLinear { get; } = Array.TrueForAll(Entries, entry => entry.First == 0);
}

/// <summary>
/// A problem whose functions are all quadratic, as forms in (1, x): index 0 stands for the constant 1, and j + 1 for variable j.
/// </summary>
internal sealed record QuadraticProblem(Problem Problem, QuadraticEntry[] Objective, QuadraticRow[] Rows)
{
    /// <summary>Multiplied out, short rows such as squares of sums could take more time and memory than there is.</summary>
    private const long MostEntries = 2_000_000;

    /// <summary>Null if a function is not quadratic, or the rows have too many entries.</summary>
    public static QuadraticProblem? Of(Problem problem)
    {
        var scratch = new FormAccumulator();
        QuadraticEntry[]? EntriesOf(LinearForm form)
        {
            (IReadOnlyList<QuadraticBlock> blocks, LinearForm rest, _) =
                QuadraticForm.Of(problem.Graph, form, Expansion.All, scratch);
            return !problem.Graph.IsLinear(rest) ? null :
            [
                new(0, 0, rest.Constant),
                .. rest.Nodes.Select((variable, k) => new QuadraticEntry(0, variable + 1, rest.Coefficients[k])),
                .. blocks.SelectMany(block => block.Entries.Select(entry =>
                    new QuadraticEntry(block.Variables[entry.First] + 1, block.Variables[entry.Second] + 1, entry.Weight))),
            ];
        }

        List<QuadraticRow> rows = [];
        long count = 0;
        foreach (Row row in problem.Rows)
        {
            if (EntriesOf(row.Body) is not { } entries || (count += entries.Length) > MostEntries)
            {
                return null;
            }

            rows.AddRange(row.IsFree ? [] : [new(entries, row.Lower, row.Upper)]);
        }

        return EntriesOf(problem.Objective) is { } objective ? new(problem, objective, [.. rows]) : null;
    }

    /// <summary>The number of distinct products of two different variables.</summary>
    public int CountProducts() => Rows.SelectMany(row => row.Entries).Concat(Objective)
        .Where(entry => entry.First != 0 && entry.First != entry.Second)
        .Select(entry => (entry.First, entry.Second)).Distinct().Count();
}
