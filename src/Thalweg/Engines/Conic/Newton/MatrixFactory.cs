using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// Chooses between a dense and a sparse Newton matrix by their estimated costs, and keeps the last for its pattern.
/// </summary>
internal sealed class MatrixFactory(DenseAlgebra algebra)
{
    /// <summary>
    /// The work of a dense operation, of a sparse one, and of handling a byte of the sparse layout in an iteration.
    /// </summary>
    private const double DenseWork = 0.03, SparseWork = 0.09, ByteWork = 0.1;

    /// <summary>The work of handling an entry of the dense matrix in an iteration, and a row of the sparse one.</summary>
    private const double EntryWork = 3, RowWork = 300;

    private const double LargestArray = 8.0 * int.MaxValue / 2;

    private NewtonMatrix? _last;
    private ConicChoice _lastChoice;

    /// <summary>The memory of the last matrix, or of the smallest that was refused.</summary>
    public double Bytes { get; private set; }

    /// <summary>How many patterns have been analysed.</summary>
    public int Analyses { get; private set; }

    /// <summary>Null if the matrix would take more than the given bytes.</summary>
    public NewtonMatrix? For(NewtonPattern pattern, ConicChoice dense, double limit)
    {
        if (_last is null || _lastChoice != dense || Bytes > limit || !_last.Pattern.Matches(pattern))
        {
            (_last, _lastChoice) = (null, dense);
            Analyses++;
            _last = Choose(pattern, dense, Math.Min(limit, LargestArray));
        }

        return _last;
    }

    private NewtonMatrix? Choose(NewtonPattern pattern, ConicChoice dense, double limit)
    {
        double size = pattern.VariableCount + pattern.EquationCount;
        double denseBytes = dense == ConicChoice.Never ? double.PositiveInfinity : DenseNewtonMatrix.BytesFor(pattern);
        double denseWork = denseBytes > limit ? double.PositiveInfinity : size * size * ((DenseWork * size / 3) + EntryWork);
        double sparseBytes = dense == ConicChoice.Always ? double.PositiveInfinity : SparseLayout.BytesToBuild(pattern);
        double handling = (ByteWork * sparseBytes) + (RowWork * size);
        if (sparseBytes <= limit && handling + (SparseWork * Math.Pow(pattern.LargestBlock, 3) / 3) < denseWork)
        {
            var layout = SparseLayout.Of(pattern, algebra.Deadline);
            algebra.Work += (long)sparseBytes;
            sparseBytes = layout.Bytes;
            if (layout.Tree is not null && sparseBytes <= limit && handling + (SparseWork * layout.Operations) < denseWork)
            {
                Bytes = sparseBytes;
                return new SparseNewtonMatrix(pattern, layout, algebra);
            }
        }

        Bytes = denseBytes <= limit ? denseBytes : Math.Min(denseBytes, sparseBytes);
        return denseBytes <= limit ? new DenseNewtonMatrix(pattern, algebra) : null;
    }
}
