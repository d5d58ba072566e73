using System.Runtime.InteropServices;

namespace Thalweg.Kernels;

/// <summary>
/// Four routines of an OpenBLAS with 32-bit integers, for square matrices of one size and their lower triangles.
/// </summary>
internal sealed unsafe class OpenBlas(int size)
{
    private const int ByColumns = 102, Plain = 111, Lower = 122, NonUnit = 131, Left = 141;

    private readonly nint _product = Find("cblas_dgemm"), _solve = Find("cblas_dtrsm");
    private readonly nint _cholesky = Find("dpotrf_"), _eigen = Find("dsyevd_");
    private readonly double[] _values = new double[size], _work = new double[(2 * size * size) + (128 * size) + 8192];
    private readonly int[] _indices = new int[(5 * size) + 3];

    public static string? Path => Environment.GetEnvironmentVariable("THALWEG_OPENBLAS") is { Length: > 0 } path ? path : null;

    public void Multiply(double[] a, double[] b, double[] c)
    {
        fixed (double* left = a, right = b, result = c)
        {
            ((delegate* unmanaged<int, int, int, int, int, int, double, double*, int, double*, int, double, double*, int, void>)
                _product)(ByColumns, Plain, Plain, size, size, size, 1, left, size, right, size, 0, result, size);
        }
    }

    public void SolveLeft(double[] lower, double[] b)
    {
        fixed (double* triangle = lower, right = b)
        {
            ((delegate* unmanaged<int, int, int, int, int, int, int, double, double*, int, double*, int, void>)_solve)(
                ByColumns, Left, Lower, Plain, NonUnit, size, size, 1, triangle, size, right, size);
        }
    }

    public bool Cholesky(double[] a)
    {
        (int order, int status, byte part) = (size, 0, (byte)'L');
        fixed (double* matrix = a)
        {
            ((delegate* unmanaged<byte*, int*, double*, int*, int*, nint, void>)_cholesky)(
                &part, &order, matrix, &order, &status, 1);
        }

        return status == 0;
    }

    public void Decompose(double[] a)
    {
        (int order, int room, int indexRoom, int status) = (size, _work.Length, _indices.Length, 0);
        (byte job, byte part) = ((byte)'V', (byte)'L');
        fixed (double* matrix = a, values = _values, work = _work)
        fixed (int* indices = _indices)
        {
            ((delegate* unmanaged<byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nint, nint, void>)
                _eigen)(&job, &part, &order, matrix, &order, values, work, &room, indices, &indexRoom, &status, 1, 1);
        }
    }

    private static nint Find(string name) => NativeLibrary.GetExport(NativeLibrary.Load(Path!), name);
}
