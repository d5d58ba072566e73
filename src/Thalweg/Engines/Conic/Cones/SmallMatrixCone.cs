using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Cones;

/// <summary>A semidefinite cone with all its elements stored, and the scaling of Nesterov and Todd (1997).</summary>
/// <remarks>
/// With S = L L' and L'ZL = Q E^2 Q', the matrix F = inverse(L') Q root(E) has F'SF = E and Z = F E F'. Then D(V) = W V W for
/// W = F F' (Todd, Toh and Tutuncu 1998).
/// </remarks>
internal sealed class SmallMatrixCone(int offset, MatrixPattern pattern, MatrixWorkspace workspace)
    : MatrixCone(offset, pattern, workspace)
{
    private readonly MatrixView _root = MatrixView.Allocate(pattern.Order, pattern.Order);
    private readonly MatrixView _dualFactor = MatrixView.Allocate(pattern.Order, pattern.Order);
    private readonly double[] _values = new double[pattern.Order];

    public override MatrixView Right => Left;

    public override bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        Workspace.Poll();
        if (!Algebra.Cholesky(Pattern.Expand(s, PrimalFactor)) || !Algebra.Cholesky(Pattern.Expand(z, _dualFactor)))
        {
            return false;
        }

        PrimalFactor.ClearUpper();
        _dualFactor.ClearUpper();
        MatrixView product = Scratch(0), square = Scratch(1);
        Algebra.Multiply(1, PrimalFactor.Transposed, _dualFactor, 0, product);
        Algebra.RankUpdate(1, product, 0, square);
        Workspace.Eigensolver.Decompose(square);
        if (!(Workspace.Eigensolver.Values[0] > 0))
        {
            return false;
        }

        Workspace.Eigensolver.Vectors.CopyTo(_root);
        for (int j = 0; j < Order; j++)
        {
            _values[j] = Math.Sqrt(Workspace.Eigensolver.Values[j]);
            double factor = Math.Sqrt(_values[j]);
            foreach (ref double entry in _root.Column(j))
            {
                entry *= factor;
            }
        }

        Algebra.SolveLeft(PrimalFactor.Transposed, _root);
        Algebra.RankUpdate(1, _root, 0, Left);
        Left.MirrorLower();
        return true;
    }

    /// <summary>
    /// The predictor's scaled directions are U = F' dS F and -E - U, and T + Z = F X F' for E o X = mu I + U o (E + U).
    /// </summary>
    public override void Target(in ConeStep predictor, double mu, Span<double> t)
    {
        Workspace.Poll();
        MatrixView u = Pattern.Expand(predictor.Ds, Scratch(0)), x = Scratch(1);
        Algebra.Multiply(1, u, _root, 0, x);
        Algebra.Multiply(1, _root.Transposed, x, 0, u);
        Algebra.Multiply(1, u, u, 0, x);
        x.AddToDiagonal(mu);
        for (int j = 0; j < Order; j++)
        {
            Span<double> column = x.Column(j), own = u.Column(j);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = own[i] + (2 * column[i] / (_values[i] + _values[j]));
            }
        }

        Algebra.Multiply(1, _root, x, 0, u);
        Algebra.Multiply(1, u, _root.Transposed, 0, x);
        Pattern.Gather(x, t);
        for (int k = 0; k < t.Length; k++)
        {
            t[k] -= predictor.Z[k];
        }
    }

    public override double StepLimit(in ConeStep step, double limit, bool isPredictor) =>
        Limit(step.S, step.Ds, PrimalFactor, Limit(step.Z, step.Dz, _dualFactor, limit));

    /// <summary>Of many cones few shorten the step, and a Cholesky factorisation clears the others.</summary>
    private double Limit(ReadOnlySpan<double> x, ReadOnlySpan<double> dx, MatrixView factor, double limit)
    {
        Span<double> moved = Scratch(1).Array.AsSpan(0, x.Length);
        for (int k = 0; k < moved.Length; k++)
        {
            moved[k] = x[k] + (limit * dx[k]);
        }

        return Algebra.Cholesky(Pattern.Expand(moved, Scratch(0))) ? limit : Limit(factor, Pattern.Expand(dx, Scratch(0)), limit);
    }
}
