using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Cones;

/// <summary>
/// A semidefinite cone with D(V) = the symmetric part of Z V inverse(S): the direction of Helmberg, Rendl, Vanderbei and
/// Wolkowicz (1996), Kojima, Shindoh and Hara (1997) and Monteiro (1997). It needs no eigenvectors, and keeps S and dS sparse.
/// </summary>
/// <remarks>
/// The vectors hold only the pattern of S. The rest of Z and dZ lives here, and a sparse pattern takes two dense products a step.
/// </remarks>
internal sealed class LargeMatrixCone(int offset, MatrixPattern pattern, MatrixWorkspace workspace)
    : MatrixCone(offset, pattern, workspace)
{
    /// <summary>The matrices of the cone's order that it holds.</summary>
    public const int MatrixCount = 6;

    private readonly MatrixView _dualFactor = MatrixView.Allocate(pattern.Order, pattern.Order);
    private readonly MatrixView _dualStep = MatrixView.Allocate(pattern.Order, pattern.Order);

    /// <summary>The predictor's dZ dS.</summary>
    private readonly MatrixView _secondOrder = MatrixView.Allocate(pattern.Order, pattern.Order);
    private double _mu;

    public override MatrixView Right { get; } = MatrixView.Allocate(pattern.Order, pattern.Order);

    public override double[] WholeDual => Pattern.IsComplete ? [] : Left.Array;

    public override void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z)
    {
        base.Start(constants, s, z);
        Left.SetIdentity();
    }

    public override bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        Pattern.Overwrite(z, Left);
        Left.CopyTo(_dualFactor);
        if (!Algebra.Cholesky(Pattern.Expand(s, PrimalFactor)) || !Algebra.Cholesky(_dualFactor))
        {
            return false;
        }

        Algebra.InvertCholesky(PrimalFactor, Right);
        return true;
    }

    public override void Apply(ReadOnlySpan<double> v, Span<double> result)
    {
        MatrixView product = Scratch(0);
        product.Clear();
        AddProduct(Left, v, product);
        GatherTimesRight(product, result);
    }

    /// <summary>T = -Z + (mu I - dZ dS) inverse(S), made symmetric.</summary>
    public override void Target(in ConeStep predictor, double mu, Span<double> t)
    {
        _mu = mu;
        _secondOrder.Clear();
        AddProduct(_dualStep, predictor.Ds, _secondOrder);
        MatrixView product = Scratch(0);
        _secondOrder.CopyTo(product);
        product.AddToDiagonal(-mu);
        GatherTimesRight(product, t);
        for (int k = 0; k < t.Length; k++)
        {
            t[k] = -t[k] - predictor.Z[k];
        }
    }

    public override double StepLimit(in ConeStep step, double limit, bool isPredictor)
    {
        if (!Pattern.IsComplete)
        {
            FindWholeStep(step.Ds, isPredictor);
        }

        Pattern.Overwrite(step.Dz, _dualStep);
        return Limit(_dualFactor, _dualStep, Limit(PrimalFactor, Pattern.Expand(step.Ds, Scratch(0)), limit));
    }

    public override void Move(double length) =>
        DenseKernels.AddMultiple(MatrixWorkspace.Entries(Left), length, MatrixWorkspace.Entries(_dualStep));

    private void FindWholeStep(ReadOnlySpan<double> ds, bool isPredictor)
    {
        MatrixView product = Scratch(0);
        if (isPredictor)
        {
            product.Clear();
        }
        else
        {
            _secondOrder.CopyTo(product);
            product.AddToDiagonal(-_mu);
        }

        AddProduct(Left, ds, product);
        Left.CopyTo(_dualStep);
        Algebra.Multiply(-1, product, Right, -1, _dualStep);
        MatrixWorkspace.MixWithTranspose(_dualStep, 0.5, 0.5);
    }

    private void AddProduct(MatrixView a, ReadOnlySpan<double> v, MatrixView sum)
    {
        if (Pattern.IsComplete)
        {
            Algebra.Multiply(1, a, Pattern.Expand(v, Scratch(1)), 1, sum);
            return;
        }

        Workspace.Poll();
        Pattern.AddProduct(a, v, sum, Algebra.Deadline);
        Algebra.Work += (long)Order * (Length + Order);
    }

    /// <summary>Stores the symmetric part of A inverse(S), and destroys A.</summary>
    private void GatherTimesRight(MatrixView a, Span<double> result)
    {
        if (Pattern.IsComplete)
        {
            Algebra.Multiply(1, a, Right, 0, Scratch(1));
            Pattern.Gather(Scratch(1), result);
            return;
        }

        MatrixWorkspace.MixWithTranspose(a, 0, 1);
        Pattern.GatherProduct(a, Right, result, Algebra.Deadline);
        Algebra.Work += (long)Order * (Length + Order);
    }
}
