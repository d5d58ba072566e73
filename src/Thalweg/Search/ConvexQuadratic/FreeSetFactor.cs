using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>The Cholesky factor of the principal part of a positive definite matrix on a set of indices that changes.</summary>
internal sealed class FreeSetFactor(MatrixView matrix, DenseAlgebra algebra)
{
    /// <summary>A pivot is at least this share of its diagonal entry.</summary>
    private const double LeastPivot = 1e-14;

    private readonly MatrixView _factor = MatrixView.Allocate(matrix.Rows | 1, matrix.Rows);
    private readonly int[] _members = new int[matrix.Rows];
    private readonly double[] _scratch = new double[matrix.Rows];
    private int _count;

    public ReadOnlySpan<int> Members => _members.AsSpan(0, _count);

    private MatrixView Factor => _factor.Block(0, 0, _count, _count);

    /// <summary>Starts afresh, with the curvature of each member's piece added to the diagonal.</summary>
    public void Reset(ReadOnlySpan<int> members, Piece[] pieces)
    {
        members.CopyTo(_members);
        _count = members.Length;
        for (int k = 0; k < _count; k++)
        {
            Span<double> source = matrix.Column(members[k]), target = _factor.Column(k);
            for (int i = k; i < members.Length; i++)
            {
                target[i] = source[members[i]];
            }

            target[k] += pieces[members[k]].Curvature;
        }

        algebra.BoostedCholesky(Factor, LeastPivot, LeastPivot);
        algebra.Work += _count * _count / 2;
    }

    public void Add(int index, double curvature)
    {
        Span<double> row = _scratch.AsSpan(0, _count), source = matrix.Column(index);
        for (int k = 0; k < row.Length; k++)
        {
            row[k] = source[_members[k]];
        }

        algebra.Solve(Factor, row);
        for (int k = 0; k < row.Length; k++)
        {
            _factor[_count, k] = row[k];
        }

        double entry = source[index] + curvature;
        _factor[_count, _count] = Math.Sqrt(Math.Max(entry - DenseKernels.Dot(row, row), LeastPivot * entry));
        _members[_count++] = index;
    }

    /// <summary>Rotates the member's column into the later ones, and closes the gap.</summary>
    public void RemoveAt(int place)
    {
        Span<double> spike = _scratch.AsSpan(0, _count);
        Factor.Column(place).CopyTo(spike);
        for (int k = 0; k < _count; k++)
        {
            Span<double> column = Factor.Column(k);
            if (k < place)
            {
                column[(place + 1)..].CopyTo(column[place..]);
            }
            else if (k > place)
            {
                double inverse = 1 / Math.Sqrt((column[k] * column[k]) + (spike[k] * spike[k]));
                TridiagonalQl.Rotate(spike[k..], column[k..], column[k] * inverse, spike[k] * inverse);
                column[k..].CopyTo(_factor.Column(k - 1)[(k - 1)..]);
                _members[k - 1] = _members[k];
            }
        }

        algebra.Work += _count * (15 + (_count / 8));
        _count--;
    }

    /// <summary>Solves with a right side in the order of the members.</summary>
    public void Solve(Span<double> values) => algebra.SolveCholesky(Factor, values);
}
