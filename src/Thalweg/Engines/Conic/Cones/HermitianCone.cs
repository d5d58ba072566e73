using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Cones;

/// <summary>A small Hermitian semidefinite cone in complex arithmetic, with the scaling of Nesterov and Todd (1997).</summary>
/// <remarks>
/// The vector holds X_ii at i (n + 1), and for i &gt; j the real and imaginary part of root 2 X_ij at i n + j and j n + i. With
/// S = L L*, Z = R R* and R* L = U E Q*, the matrix F = R U / root(E) has F* S F = E and Z = F E F*. Then D(V) = W V W for
/// W = F F*.
/// </remarks>
internal sealed class HermitianCone(int offset, int order, MatrixWorkspace workspace) : ConeState(offset, order * order)
{
    /// <summary>The halvings that find the boundary along a step, and those that look for a step at all.</summary>
    private const int Bisections = 10, MostHalvings = 40;

    private readonly ComplexMatrix _root = new(order);
    private readonly ComplexMatrix[] _scratch = workspace.ComplexScratch(order);
    private readonly double[] _values = new double[order];

    /// <summary>The work of a product of two matrices.</summary>
    private readonly long _product = 20 + (order * order * (order + 8) / 3);

    public override int Degree => order;

    /// <summary>W.</summary>
    public ComplexMatrix Scaling { get; } = new(order);

    public override void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z)
    {
        for (int k = 0; k < s.Length; k++)
        {
            s[k] = z[k] = k % (order + 1) == 0 ? 1 : 0;
        }
    }

    public override bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        workspace.Poll();
        (ComplexMatrix primal, ComplexMatrix dual, ComplexMatrix product) = (_scratch[0], _scratch[1], _scratch[2]);
        if (!Expand(s, primal).Cholesky() || !Expand(z, dual).Cholesky())
        {
            return false;
        }

        _root.SetAdjoint(dual);
        product.SetProduct(_root, primal);
        workspace.Algebra.Work += (5 * _product) + (product.Orthogonalize(_values) * order * order * (10L + order));
        for (int j = 0; j < order; j++)
        {
            if (!(_values[j] > 0))
            {
                return false;
            }

            _values[j] = Math.Sqrt(_values[j]);
            product.ScaleColumn(j, 1 / (_values[j] * Math.Sqrt(_values[j])));
        }

        _root.SetProduct(dual, product);
        Scaling.SetProduct(_root, _root, isAdjoint: true);
        return true;
    }

    public override void Apply(ReadOnlySpan<double> v, Span<double> result)
    {
        _scratch[1].SetProduct(Scaling, Expand(v, _scratch[0]));
        _scratch[0].SetProduct(_scratch[1], Scaling);
        Gather(_scratch[0], result);
        workspace.Algebra.Work += 2 * _product;
    }

    /// <summary>
    /// The predictor's scaled directions are U = F* dS F and -E - U, and T + Z = F X F* for E o X = mu I + U o (E + U).
    /// </summary>
    public override void Target(in ConeStep predictor, double mu, Span<double> t)
    {
        (ComplexMatrix u, ComplexMatrix x, ComplexMatrix adjoint) = (_scratch[0], _scratch[1], _scratch[2]);
        adjoint.SetAdjoint(_root);
        x.SetProduct(Expand(predictor.Ds, u), _root);
        u.SetProduct(adjoint, x);
        x.SetProduct(u, u);
        for (int j = 0; j < order; j++)
        {
            x.Real(j, j) += mu;
            for (int i = 0; i < order; i++)
            {
                double weight = 2 / (_values[i] + _values[j]);
                x.Real(i, j) = u.Real(i, j) + (weight * x.Real(i, j));
                x.Imaginary(i, j) = u.Imaginary(i, j) + (weight * x.Imaginary(i, j));
            }
        }

        u.SetProduct(_root, x);
        x.SetProduct(u, adjoint);
        Gather(x, t);
        DenseKernels.AddMultiple(t, -1, predictor.Z);
        workspace.Algebra.Work += 6 * _product;
    }

    public override double StepLimit(in ConeStep step, double limit, bool isPredictor) =>
        Limit(step.S, step.Ds, Limit(step.Z, step.Dz, limit));

    /// <summary>Writes the matrix of a vector as the dual of a block: its real and then its imaginary part, by rows.</summary>
    public static void Read(ReadOnlySpan<double> vector, int n, Span<double> dual)
    {
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                dual[(i * n) + j] = dual[(j * n) + i] = MatrixPattern.RootHalf * vector[(i * n) + j];
                dual[((n + i) * n) + j] = MatrixPattern.RootHalf * vector[(j * n) + i];
                dual[((n + j) * n) + i] = -dual[((n + i) * n) + j];
            }

            dual[i * (n + 1)] = vector[i * (n + 1)];
        }
    }

    /// <summary>Of many cones few shorten the step, so bisection costs less than an eigenvalue of each would.</summary>
    private double Limit(ReadOnlySpan<double> x, ReadOnlySpan<double> dx, double limit)
    {
        (double inside, int halvings) = (limit, 0);
        for (; !IsInside(x, dx, inside); inside /= 2)
        {
            if (++halvings > MostHalvings)
            {
                return 0;
            }
        }

        double width = inside;
        for (int k = 0; k < Bisections && halvings > 0; k++)
        {
            width /= 2;
            inside += IsInside(x, dx, inside + width) ? width : 0;
        }

        return inside;
    }

    private bool IsInside(ReadOnlySpan<double> x, ReadOnlySpan<double> dx, double length)
    {
        Span<double> moved = workspace.Scratch(0, order).Array.AsSpan(0, x.Length);
        x.CopyTo(moved);
        DenseKernels.AddMultiple(moved, length, dx);
        workspace.Algebra.Work += _product;
        return Expand(moved, _scratch[0]).Cholesky();
    }

    private ComplexMatrix Expand(ReadOnlySpan<double> vector, ComplexMatrix matrix)
    {
        (double[] values, int stride, int n) = (matrix.Values, matrix.PlaceOf(0, 0, isImaginary: true), order);
        for (int i = 0; i < n; i++)
        {
            int own = 2 * stride * i;
            for (int j = 0, below = i; j < i; j++, below += 2 * stride)
            {
                double imaginary = MatrixPattern.RootHalf * vector[(j * n) + i];
                values[below] = values[own + j] = MatrixPattern.RootHalf * vector[(i * n) + j];
                (values[below + stride], values[own + j + stride]) = (imaginary, -imaginary);
            }

            (values[own + i], values[own + i + stride]) = (vector[i * (n + 1)], 0);
        }

        return matrix;
    }

    /// <summary>Stores the Hermitian part of the matrix.</summary>
    private void Gather(ComplexMatrix matrix, Span<double> vector)
    {
        (double[] values, int stride, int n) = (matrix.Values, matrix.PlaceOf(0, 0, isImaginary: true), order);
        for (int i = 0; i < n; i++)
        {
            int own = 2 * stride * i;
            for (int j = 0, below = i; j < i; j++, below += 2 * stride)
            {
                vector[(i * n) + j] = MatrixPattern.RootHalf * (values[below] + values[own + j]);
                vector[(j * n) + i] = MatrixPattern.RootHalf * (values[below + stride] - values[own + j + stride]);
            }

            vector[i * (n + 1)] = values[own + i];
        }
    }
}
