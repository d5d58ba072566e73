using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>How the search of a sub-problem went.</summary>
internal enum SubSearchEnd
{
    Improved,

    /// <summary>It holds no better solution.</summary>
    Empty,

    OutOfWork,
}

/// <summary>Searches a restriction of the worker's problem, whose solutions become the incumbent as they are found.</summary>
internal static class SubSearch
{
    /// <summary>The least work that is worth giving to a sub-search.</summary>
    public static long LeastWork(SearchState search) =>
        1_500_000 + (1500L * (search.Formulation.ColumnCount + search.Formulation.Rows.Length));

    /// <summary>The worker's problem within the variables' bounds in a box.</summary>
    public static Problem Within(SearchState search, Box box) =>
        search.Problem with
        {
            Lower = box.Lower[..search.Problem.VariableCount],
            Upper =
            box.Upper[..search.Problem.VariableCount]
        };

    public static SubSearchEnd Run(SearchState search, Problem restriction, string source, long workLimit)
    {
        (Solution? before, double cutoff) = (search.Incumbent.Best, search.Incumbent.Cutoff);
        SubSolveResult result = search.Settings.SubSolver!.Solve(restriction, new Gate(search, source), cutoff, workLimit);
        search.AddWork(result.Work);
        if (search.Incumbent.Best == before)
        {
            return result.Bound >= cutoff ? SubSearchEnd.Empty : SubSearchEnd.OutOfWork;
        }

        search.Log[source].Successes++;
        return SubSearchEnd.Improved;
    }

    private sealed class Gate(SearchState search, string heuristic) : IGate
    {
        public Solution? Check(ReadOnlySpan<double> point, string source)
        {
            Solution? solution = search.Gate.Check(point, heuristic);
            if (solution is not null)
            {
                search.Accept(solution);
            }

            return solution;
        }

        public IGate ForAnotherWorker() => throw new InvalidOperationException("A sub-search has one worker.");
    }
}
