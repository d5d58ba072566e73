using System.Runtime.InteropServices;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>A sparse matrix by rows.</summary>
internal sealed record SparseRows(int[] Start, int[] Columns, double[] Values)
{
    public int Count => Start.Length - 1;

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Start[row], Start[row + 1] - Start[row]);

    public Span<double> ValuesOf(int row) => Values.AsSpan(Start[row], Start[row + 1] - Start[row]);

    /// <summary>result = A x.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        (int[] start, int[] columns, double[] values) = this;
        for (int row = 0, k = 0; row < start.Length - 1; row++)
        {
            double sum = 0;
            for (int end = start[row + 1]; k < end; k++)
            {
                sum += values[k] * x[columns[k]];
            }

            result[row] = sum;
        }
    }

    /// <summary>sum += factor A'y.</summary>
    public void AddTransposed(double factor, ReadOnlySpan<double> y, Span<double> sum)
    {
        (int[] start, int[] columns, double[] values) = this;
        for (int row = 0, k = 0; row < start.Length - 1; row++)
        {
            double multiple = factor * y[row];
            for (int end = start[row + 1]; k < end; k++)
            {
                sum[columns[k]] += multiple * values[k];
            }
        }
    }

    /// <summary>Collects entries in any order. Those in one place add up, and a sum of zero keeps its place.</summary>
    internal sealed class Builder
    {
        private readonly List<int> _rows = [], _columns = [];
        private readonly List<double> _values = [];

        public void Add(int row, int column, double value)
        {
            _rows.Add(row);
            _columns.Add(column);
            _values.Add(value);
        }

        public SparseRows Build(int rowCount, int columnCount)
        {
            var byRow = Buckets.Of(CollectionsMarshal.AsSpan(_rows), rowCount);
            int[] start = new int[rowCount + 1], columns = new int[_rows.Count], place = new int[columnCount];
            var values = new double[_rows.Count];
            int count = 0;
            for (int row = 0; row < rowCount; start[++row] = count)
            {
                foreach (int k in byRow[row])
                {
                    int column = _columns[k];
                    if (place[column] <= start[row])
                    {
                        columns[count] = column;
                        place[column] = ++count;
                    }

                    values[place[column] - 1] += _values[k];
                }
            }

            return new(start, columns[..count], values[..count]);
        }
    }
}
