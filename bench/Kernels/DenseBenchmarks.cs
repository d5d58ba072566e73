using BenchmarkDotNet.Attributes;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Kernels;

/// <summary>The dense kernels on one thread. Where an operation overwrites its input, the time includes copying that.</summary>
public class DenseBenchmarks
{
    private readonly DenseAlgebra _algebra = new(1, Deadline.None);
    private SymmetricEigensolver _solver = null!;
    private OpenBlas? _peer;
    private MatrixView _matrix, _factor, _result;

    /// <summary>Thalweg, and OpenBLAS if its path is given.</summary>
    public static IEnumerable<string> Libraries => OpenBlas.Path is null ? ["Thalweg"] : ["Thalweg", "OpenBLAS"];

    /// <summary>The order of the matrices.</summary>
    [Params(30, 100, 250, 1000)]
    public int Size { get; set; }

    /// <summary>One of the <see cref="Libraries"/>.</summary>
    [ParamsSource(nameof(Libraries))]
    public string Library { get; set; } = "Thalweg";

    /// <summary>Makes a random positive definite matrix and its factor.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        var random = new Random(1);
        _matrix = new([.. Enumerable.Range(0, Size * Size).Select(_ => random.NextDouble() - 0.5)], Size, Size);
        _matrix.MirrorLower();
        _matrix.AddToDiagonal(Size);
        (_factor, _result) = (MatrixView.Allocate(Size, Size), MatrixView.Allocate(Size, Size));
        _matrix.CopyTo(_factor);
        _algebra.Cholesky(_factor);
        (_solver, _peer) = (new(_algebra), Library == "OpenBLAS" ? new(Size) : null);
    }

    /// <summary>C = A B.</summary>
    [Benchmark]
    public void Product()
    {
        if (_peer is not null)
        {
            _peer.Multiply(_matrix.Array, _factor.Array, _result.Array);
            return;
        }

        _algebra.Multiply(1, _matrix, _factor, 0, _result);
    }

    /// <summary>A = L L'.</summary>
    [Benchmark]
    public bool Cholesky()
    {
        _matrix.CopyTo(_result);
        return _peer?.Cholesky(_result.Array) ?? _algebra.Cholesky(_result);
    }

    /// <summary>B = inverse(L) B for a square B.</summary>
    [Benchmark]
    public void TriangularSolve()
    {
        _matrix.CopyTo(_result);
        if (_peer is not null)
        {
            _peer.SolveLeft(_factor.Array, _result.Array);
            return;
        }

        _algebra.SolveLeft(_factor, _result);
    }

    /// <summary>All eigenvalues and eigenvectors.</summary>
    [Benchmark]
    public void Eigenpairs()
    {
        if (_peer is not null)
        {
            _matrix.CopyTo(_result);
            _peer.Decompose(_result.Array);
            return;
        }

        _solver.Decompose(_matrix);
    }
}
