using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Heuristics;

/// <summary>For each column, the number of rows that lowering it may break, and that raising it may.</summary>
internal sealed class ColumnLocks
{
    public ColumnLocks(Formulation formulation)
    {
        (Down, Up) = (new int[formulation.ColumnCount], new int[formulation.ColumnCount]);
        foreach (LinearRow row in formulation.Rows)
        {
            for (int k = 0; k < row.Columns.Length; k++)
            {
                (row.Values[k] > 0 ? Down : Up)[row.Columns[k]] += double.IsFinite(row.Lower) ? 1 : 0;
                (row.Values[k] > 0 ? Up : Down)[row.Columns[k]] += double.IsFinite(row.Upper) ? 1 : 0;
            }
        }
    }

    public int[] Down { get; }

    public int[] Up { get; }
}
