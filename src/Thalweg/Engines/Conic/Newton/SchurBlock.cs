using Thalweg.Engines.Conic.Cones;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// A semidefinite cone's term of the Newton matrix: trace(A_i L A_j R) for the matrices A of its variables, with L and R those of
/// the scaling (Fujisawa, Kojima and Nakata 1997).
/// </summary>
/// <remarks>
/// The densest matrices come first. L A_i R is a sum of products l r': one for each nonzero row of A_i, or just one if A_i has
/// rank one. It is evaluated only at the entries of the later matrices, or multiplied out if that is cheaper.
/// </remarks>
internal sealed class SchurBlock
{
    private const long PollingWork = 1 << 22;
    private const double RankOneError = 1e-14;

    /// <summary>The work of a product at one entry, and of a multiplication in a dense product.</summary>
    private const double EntryWork = 1.2, DenseWork = 0.06;

    private readonly int _order;

    // The entries on and below the diagonal of each matrix. Those on it are halved.
    private readonly int[] _start, _rows, _columns;
    private readonly double[] _values;

    // The nonzero rows of each matrix, and for one of rank one its column through the largest diagonal entry.
    private readonly int[][] _touched;
    private readonly (double[] Column, double Pivot)?[] _rankOne;

    public SchurBlock(SparseRows g, int offset, MatrixPattern pattern, int[] scratch)
    {
        _order = pattern.Order;
        int first = g.Start[offset], count = g.Start[offset + pattern.Count] - first;
        (int[] variables, int[] local) = NewtonAssembly.Support(g.Columns.AsSpan(first, count), scratch);
        var entries = Buckets.Of(local, variables.Length);
        int[] sorted = [.. Enumerable.Range(0, variables.Length).OrderBy(i => ((long)-entries[i].Length << 32) + variables[i])];
        var element = new int[count];
        for (int k = 0; k < pattern.Count; k++)
        {
            element.AsSpan(g.Start[offset + k] - first, g.ColumnsOf(offset + k).Length).Fill(k);
        }

        Variables = [.. sorted.Select(i => variables[i])];
        (_start, _rows, _columns, _values) = (new int[sorted.Length + 1], new int[count], new int[count], new double[count]);
        (_touched, _rankOne) = (new int[sorted.Length][], new (double[], double)?[sorted.Length]);
        int[] place = new int[_order], stamp = new int[_order];
        List<int> touched = [];
        for (int i = 0, at = 0; i < sorted.Length; i++)
        {
            touched.Clear();
            foreach (int k in entries[sorted[i]])
            {
                (_rows[at], _columns[at]) = (pattern.Rows[element[k]], pattern.Columns[element[k]]);
                _values[at] = g.Values[first + k] * (_rows[at] == _columns[at] ? 0.5 : MatrixPattern.RootHalf);
                foreach (int row in (ReadOnlySpan<int>)[_rows[at], _columns[at++]])
                {
                    if (stamp[row] != i + 1)
                    {
                        (stamp[row], place[row]) = (i + 1, touched.Count);
                        touched.Add(row);
                    }
                }
            }

            (_start[i + 1], _touched[i]) = (at, [.. touched]);
            _rankOne[i] = FindRankOne(i, place);
        }
    }

    public int[] Variables { get; }

    public void Assemble(MatrixCone cone, MatrixWorkspace workspace, NewtonMatrix matrix, int group, Span<double> scratch)
    {
        MatrixView left = workspace.Scratch(0, _order), right = workspace.Scratch(1, _order);
        MatrixView whole = workspace.Scratch(2, _order);
        DenseAlgebra algebra = workspace.Algebra;
        long nextPoll = 0;
        for (int i = 0; i < Variables.Length; i++)
        {
            int rank = FindProducts(i, cone, left, right);
            long remaining = _start[^1] - _start[i];
            Span<double> column = scratch[..(Variables.Length - i)];
            if (EntryWork * (rank - 1) * remaining > 300 + (DenseWork * _order * _order * (rank + 8)))
            {
                algebra.Multiply(1, left.Block(0, 0, _order, rank), right.Block(0, 0, _order, rank).Transposed, 0, whole);
                Evaluate(i, whole.Array, column);
                rank = 1;
            }
            else
            {
                column.Clear();
                for (int t = 0; t < rank; t += 2)
                {
                    Evaluate(i, left.Array.AsSpan(t * _order), right.Array.AsSpan(t * _order), t + 1 < rank, column);
                }
            }

            matrix.AddBlockColumn(group, i, column);
            algebra.Work += 30 + column.Length + (long)(EntryWork * rank * remaining)
                + ((long)_order * (_start[i + 1] - _start[i]) / 2);
            if (algebra.Work >= nextPoll)
            {
                workspace.Poll();
                nextPoll = algebra.Work + PollingWork;
            }
        }
    }

    private (double[], double)? FindRankOne(int i, int[] place)
    {
        long size = _touched[i].Length;
        if (size < 2 || _start[i + 1] - _start[i] != size * (size + 1) / 2)
        {
            return null;
        }

        (int best, double pivot, double[] column) = (0, 0, new double[size]);
        for (int k = _start[i]; k < _start[i + 1]; k++)
        {
            (best, pivot) =
                _rows[k] == _columns[k] && Math.Abs(Element(k)) > Math.Abs(pivot) ? (_rows[k], Element(k)) : (best, pivot);
        }

        for (int k = _start[i]; k < _start[i + 1]; k++)
        {
            if (_rows[k] == best || _columns[k] == best)
            {
                column[place[_rows[k] + _columns[k] - best]] = Element(k);
            }
        }

        for (int k = _start[i]; k < _start[i + 1]; k++)
        {
            double product = column[place[_rows[k]]] * column[place[_columns[k]]] / pivot;
            if (!(Math.Abs(product - Element(k)) <= RankOneError * Math.Abs(product)))
            {
                return null;
            }
        }

        return (column, pivot);
    }

    private double Element(int k) => _rows[k] == _columns[k] ? 2 * _values[k] : _values[k];

    /// <summary>Writes the vectors l and r as columns, and returns how many there are of each.</summary>
    private int FindProducts(int i, MatrixCone cone, MatrixView left, MatrixView right)
    {
        int[] touched = _touched[i];
        if (_rankOne[i] is (double[] column, double pivot))
        {
            left.Column(0).Clear();
            right.Column(0).Clear();
            for (int t = 0; t < touched.Length; t++)
            {
                DenseKernels.AddMultiple(left.Column(0), column[t], cone.Left.Column(touched[t]));
                DenseKernels.AddMultiple(right.Column(0), column[t] / pivot, cone.Right.Column(touched[t]));
            }

            return 1;
        }

        // The first column of the left vectors is free until they are written, and holds the place of each row.
        Span<double> place = left.Column(0);
        for (int t = 0; t < touched.Length; t++)
        {
            place[touched[t]] = t;
            right.Column(t).Clear();
        }

        for (int k = _start[i]; k < _start[i + 1]; k++)
        {
            DenseKernels.AddMultiple(right.Column((int)place[_rows[k]]), _values[k], cone.Right.Column(_columns[k]));
            DenseKernels.AddMultiple(right.Column((int)place[_columns[k]]), _values[k], cone.Right.Column(_rows[k]));
        }

        for (int t = 0; t < touched.Length; t++)
        {
            cone.Left.Column(touched[t]).CopyTo(left.Column(t));
        }

        return touched.Length;
    }

    /// <summary>Writes the inner product of a whole matrix with each matrix from the first on.</summary>
    private void Evaluate(int first, double[] whole, Span<double> column)
    {
        (int[] start, int[] rows, int[] columns, double[] values, int order) = (_start, _rows, _columns, _values, _order);
        for (int j = 0, k = start[first]; j < column.Length; j++)
        {
            double sum = 0;
            for (int end = start[first + j + 1]; k < end; k++)
            {
                sum += values[k] * (whole[rows[k] + (columns[k] * order)] + whole[columns[k] + (rows[k] * order)]);
            }

            column[j] = sum;
        }
    }

    /// <summary>Adds the inner products of l r', for the first pair of columns or the first two.</summary>
    private void Evaluate(int first, ReadOnlySpan<double> l, ReadOnlySpan<double> r, bool two, Span<double> column)
    {
        (int[] start, int[] rows, int[] columns, double[] values, int order) = (_start, _rows, _columns, _values, _order);
        for (int j = 0, k = start[first]; j < column.Length; j++)
        {
            double sum = 0;
            for (int end = start[first + j + 1]; k < end; k++)
            {
                int a = rows[k], b = columns[k];
                double product = (l[a] * r[b]) + (l[b] * r[a]);
                if (two)
                {
                    product += (l[a + order] * r[b + order]) + (l[b + order] * r[a + order]);
                }

                sum += values[k] * product;
            }

            column[j] += sum;
        }
    }
}
