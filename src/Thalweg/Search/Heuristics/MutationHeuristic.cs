using Thalweg.Expressions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// Frees a random part of the best solution (Rothberg 2007). The part grows from one variable through short rows and terms first,
/// so that what is freed can move together.
/// </summary>
internal sealed class MutationHeuristic() : NeighbourhoodHeuristic(0.05)
{
    private int[][]? _groups;
    private ILookup<int, int>? _groupsOfColumn;

    public override string Name => "heuristics.mutation";

    protected override bool Applies(SearchState search) => search.Status is not null && search.Incumbent.Best is not null;

    protected override Problem? Restrict(SearchState search) => FreeFirst(search, Spread(search));

    /// <summary>
    /// The integers by their distance from a random one, a group being as long as its size times a random factor.
    /// </summary>
    private List<int> Spread(SearchState search)
    {
        Formulation formulation = search.Formulation;
        _groups ??=
        [
            .. formulation.Rows.Select(row => row.Columns),
            .. formulation.Terms.Select(term => (int[])[.. term.Arguments, term.Result.Column]),
        ];
        _groupsOfColumn ??= _groups.Index().SelectMany(group => group.Item, (group, column) => (group.Index, column))
            .ToLookup(entry => entry.column, entry => entry.Index);
        int[] seeds = [.. formulation.Integers];
        search.Random.Shuffle(seeds);
        (bool[] isReached, bool[] isQueued) = (new bool[formulation.ColumnCount], new bool[_groups.Length]);
        var queue = new PriorityQueue<int[], double>();
        List<int> order = [];
        foreach (int seed in seeds)
        {
            queue.Enqueue([seed], 0);
            while (queue.TryDequeue(out int[]? columns, out double distance))
            {
                search.AddWork(100 + (20L * columns.Length));
                foreach (int column in columns.Where(column => !isReached[column]))
                {
                    isReached[column] = true;
                    order.Add(column);
                    foreach (int group in _groupsOfColumn[column].Where(group => !isQueued[group]))
                    {
                        isQueued[group] = true;
                        queue.Enqueue(_groups[group], distance + (_groups[group].Length * search.Random.NextDouble()));
                    }
                }
            }
        }

        return order.FindAll(column => column < formulation.VariableCount && search.Problem.IsInteger[column]);
    }
}
