using System.Runtime.CompilerServices;
using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>The matrix [A, -I], with A held by rows and by columns. Variable ColumnCount + i is the logical of row i.</summary>
internal sealed class ConstraintMatrix
{
    private EditableLines _spareRows = new();

    public ConstraintMatrix(int columnCount)
    {
        ColumnCount = columnCount;
        for (int column = 0; column < columnCount; column++)
        {
            Columns.Open(column, 0);
        }
    }

    public int ColumnCount { get; }

    public int RowCount { get; private set; }

    public int EntryCount { get; private set; }

    public EditableLines Rows { get; private set; } = new();

    public EditableLines Columns { get; } = new();

    public void AddRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        Rows.Open(RowCount, columns.Length);
        Fill(RowCount++, columns, values);
    }

    public void ReplaceRow(int row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        if (columns.SequenceEqual(Rows.Indices(row)))
        {
            values.CopyTo(Rows.Values(row));
            for (int k = 0; k < columns.Length; k++)
            {
                Columns.At(columns[k], row) = values[k];
            }

            return;
        }

        foreach (int column in Rows.Indices(row))
        {
            Columns.Remove(column, row);
        }

        EntryCount -= Rows.Length(row);
        Rows.Empty(row);
        Fill(row, columns, values);
    }

    public void RemoveRows(ReadOnlySpan<bool> remove)
    {
        (Rows, _spareRows) = (_spareRows, Rows);
        Rows.Clear();
        (RowCount, EntryCount) = (0, 0);
        for (int column = 0; column < ColumnCount; column++)
        {
            Columns.Empty(column);
        }

        for (int row = 0; row < remove.Length; row++)
        {
            if (!remove[row])
            {
                AddRow(_spareRows.Indices(row), _spareRows.Values(row));
            }
        }
    }

    /// <summary>Adds a multiple of a variable's column to the target, and returns the column's length.</summary>
    public int AddColumnTo(SparseVector target, int variable, double multiple)
    {
        if (variable >= ColumnCount)
        {
            target.Add(variable - ColumnCount, -multiple);
            return 1;
        }

        ReadOnlySpan<int> rows = Columns.Indices(variable);
        ReadOnlySpan<double> values = Columns.Values(variable);
        for (int k = 0; k < rows.Length; k++)
        {
            target.Add(rows[k], multiple * values[k]);
        }

        return rows.Length;
    }

    /// <summary>Adds a multiple of a row of A to a dense vector, and returns the row's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddRowTo(double[] target, int row, double multiple)
    {
        ReadOnlySpan<int> columns = Rows.Indices(row);
        SparseKernels.AddMultiple(target, multiple, columns, Rows.Values(row));
        return columns.Length;
    }

    /// <summary>A row of A times x, and the sum of the magnitudes of its terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Activity, double Magnitude) RowActivity(int row, double[] x)
    {
        ReadOnlySpan<int> columns = Rows.Indices(row);
        ReadOnlySpan<double> values = Rows.Values(row);
        double activity = 0, magnitude = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            double term = values[k] * x[columns[k]];
            activity += term;
            magnitude += Math.Abs(term);
        }

        return (activity, magnitude);
    }

    private void Fill(int row, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < columns.Length; k++)
        {
            Rows.Add(row, columns[k], values[k]);
            Columns.Add(columns[k], row, values[k]);
        }

        EntryCount += columns.Length;
    }
}
