using Thalweg.Engines.Highs;
using Thalweg.Expressions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>
/// Asks HiGHS about a relaxation on which our simplex has failed. Only a bound derived from its duals is believed.
/// </summary>
internal static class SecondOpinion
{
    public const string Name = "relaxation.second-opinion";

    /// <summary>HiGHS counts no work, so a call is charged this much for each row and column.</summary>
    private const long WorkPerLine = 20_000;

    /// <summary>The point and a valid bound; null if HiGHS finds no optimum, or has used up its share of the work.</summary>
    public static (double[] Point, double Bound)? Ask(SearchState search)
    {
        if (!search.Log[Name].Enabled || search.Log[Name].Work > search.Work / 5 || !HighsSolver.IsAvailable)
        {
            return null;
        }

        using var call = new MeteredCall(search, Name);
        int columns = search.Formulation.ColumnCount;
        var sum = new FormAccumulator();
        var rows = new Row[search.Relaxation.Lp.RowCount];
        for (int i = 0; i < rows.Length; i++)
        {
            RowView row = search.Relaxation.RowAt(i);
            for (int k = 0; k < row.Columns.Length; k++)
            {
                sum.Add(row.Columns[k], row.Values[k]);
            }

            rows[i] = new(sum.Take(), row.Lower, row.Upper);
        }

        Box box = search.Domain.Copy();
        var problem = new Problem(
            new(columns, []), box.Lower, box.Upper, new bool[columns], search.Formulation.Objective, rows, []);
        search.AddWork(WorkPerLine * (columns + rows.Length));
        if (HighsSolver.Solve(problem, new(), search.Deadline)
            is not { Status: HighsStatus.Optimal, Point: { } point, RowDuals: { } duals })
        {
            return null;
        }

        call.Method.Successes++;
        return (point, DualBound.Of(problem, point, duals));
    }
}
