using System.Numerics;
using Thalweg.Engines.Conic.Cones;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// The term of the Newton matrix for a <see cref="HermitianCone"/> whose rows each have a variable of their own.
/// </summary>
/// <remarks>
/// A variable's matrix is a e_i e_j* plus its adjoint. The scaling W maps that to u v* + v u*, for u = a W e_i and v = W e_j.
/// </remarks>
internal sealed class HermitianBlock
{
    private readonly int _order;
    private readonly (int Row, int Column, bool IsImaginary)[] _elements;

    /// <summary>For each variable, twice the size of a, and the place of its element in a matrix.</summary>
    private readonly double[] _weights;
    private readonly int[] _places;

    public HermitianBlock(SparseRows g, int offset, int order)
    {
        int count = g.Start[offset + (order * order)] - g.Start[offset];
        (_order, Variables, _weights, _places) = (order, new int[count], new double[count], new int[count]);
        _elements = new (int, int, bool)[count];
        var layout = new ComplexMatrix(order);
        for (int k = 0, at = 0; k < order * order; k++)
        {
            if (g.ColumnsOf(offset + k) is [int variable])
            {
                (int i, int j) = Math.DivRem(k, order);
                _elements[at] = (Math.Max(i, j), Math.Min(i, j), i < j);
                _places[at] = layout.PlaceOf(Math.Max(i, j), Math.Min(i, j), i < j);
                _weights[at] = g.ValuesOf(offset + k)[0] * (i == j ? 1 : MatrixPattern.Root2);
                Variables[at++] = variable;
            }
        }
    }

    public int[] Variables { get; }

    public void Assemble(HermitianCone cone, MatrixWorkspace workspace, NewtonMatrix matrix, int group, Span<double> scratch)
    {
        workspace.Poll();
        ComplexMatrix image = workspace.ComplexScratch(_order)[0];
        (double[] values, double[] weights, int[] places) = (image.Values, _weights, _places);
        for (int k = 0; k < places.Length; k++)
        {
            (int i, int j, bool isImaginary) = _elements[k];
            Complex a = isImaginary ? new(0, weights[k] / 2) : new(weights[k] / 2, 0);
            image.SetHermitianProduct(cone.Scaling, i, j, a, firstRow: isImaginary ? j : i);
            Span<double> column = scratch[..(places.Length - k)];
            for (int l = 0; l < column.Length; l++)
            {
                column[l] = weights[k + l] * values[places[k + l]];
            }

            matrix.AddBlockColumn(group, k, column);
        }

        workspace.Algebra.Work += places.Length * (30L + (2 * places.Length));
    }
}
