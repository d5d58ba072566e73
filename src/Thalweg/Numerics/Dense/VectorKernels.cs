using System.Runtime.Intrinsics;

namespace Thalweg.Numerics.Dense;

/// <summary>The innermost loops of the dense operations at one vector width. They hold no state and check no index.</summary>
internal abstract unsafe class VectorKernels
{
    /// <summary>The columns of the tile of a product that is held in registers. Its rows fill three registers.</summary>
    public const int TileColumns = 4;

    /// <summary>The largest triangle that the kernels take whole.</summary>
    public const int LargestTriangle = 32;

    /// <summary>The widest vectors that this processor runs, in bits; 64 stands for scalars.</summary>
    public static int WidestBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256
        : Vector128.IsHardwareAccelerated ? 128 : 64;

    public static VectorKernels OfWidth(int bits) => bits switch
    {
        512 => new VectorKernels<Lanes512>(),
        256 => new VectorKernels<Lanes256>(),
        128 => new VectorKernels<Lanes128>(),
        64 => new VectorKernels<Lanes64>(),
        _ => throw new ArgumentOutOfRangeException(nameof(bits)),
    };

    /// <summary>Copies A into panels as high as a tile, each stored by columns and padded with zeros.</summary>
    public abstract void PackLeft(Strided a, int rows, int depth, double* packed);

    /// <summary>
    /// C = alpha A B + beta C for a packed A, on the entries (i, j) with i - j at least the given diagonal. The columns of B come
    /// in groups of <see cref="TileColumns"/>, which start GroupStep apart.
    /// </summary>
    public abstract void MultiplyPacked(in PackedProduct product);

    /// <summary>X = X inverse(U), or else X = X U, for a small upper triangular U.</summary>
    public abstract void ApplyTriangle(Strided x, int rows, Strided upper, int size, bool invert);

    /// <summary>
    /// Factors a small matrix. Pivot j is replaced by replacements[j] unless it exceeds floors[j]; without these it must be
    /// positive. Returns the number replaced, or -1 on failure.
    /// </summary>
    public abstract int Cholesky(Strided a, int size, double* floors, double* replacements);

    /// <summary>y += alpha A x for a matrix stored by columns, or y += alpha A' x.</summary>
    public abstract void AddProduct(double alpha, Strided a, int rows, int columns, bool transpose, double* x, double* y);

    /// <summary>y += A x for the symmetric matrix with this lower triangle.</summary>
    public abstract void AddSymmetricProduct(Strided lower, int size, double* x, double* y);

    /// <summary>
    /// A += v w' + w v', then y += A u, in one pass over the columns from first on. The size is a multiple of 8, the diagonal
    /// blocks of 8 are stored whole, and v, w and u are zero before first.
    /// </summary>
    public abstract void UpdateAndMultiply(Strided lower, int size, int first, double* v, double* w, double* u, double* y);
}

/// <summary>The arguments of <see cref="VectorKernels.MultiplyPacked"/>.</summary>
internal unsafe struct PackedProduct
{
    public double* A;
    public Strided B, C;
    public nint GroupStep;
    public int Rows, Columns, Depth, Diagonal;
    public double Alpha, Beta;
}
