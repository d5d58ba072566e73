using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Cones;

/// <summary>The semidefinite cone, with a scaling of the form D(V) = the symmetric part of Left V Right.</summary>
internal abstract class MatrixCone(int offset, MatrixPattern pattern, MatrixWorkspace workspace)
    : ConeState(offset, pattern.Count)
{
    /// <summary>The accuracy of the eigenvalue that limits a step.</summary>
    private const double StepAccuracy = 2e-3;

    public override int Degree => Order;

    public MatrixPattern Pattern => pattern;

    public MatrixView Left { get; } = MatrixView.Allocate(pattern.Order, pattern.Order);

    public abstract MatrixView Right { get; }

    protected int Order => pattern.Order;

    protected MatrixWorkspace Workspace => workspace;

    protected DenseAlgebra Algebra => workspace.Algebra;

    /// <summary>The Cholesky factor of S.</summary>
    protected MatrixView PrimalFactor { get; } = MatrixView.Allocate(pattern.Order, pattern.Order);

    public override void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z)
    {
        for (int k = 0; k < s.Length; k++)
        {
            s[k] = z[k] = pattern.Rows[k] == pattern.Columns[k] ? 1 : 0;
        }
    }

    public override void Apply(ReadOnlySpan<double> v, Span<double> result)
    {
        workspace.Poll();
        MatrixView first = pattern.Expand(v, Scratch(0)), second = Scratch(1);
        Algebra.Multiply(1, Left, first, 0, second);
        Algebra.Multiply(1, second, Right, 0, first);
        pattern.Gather(first, result);
    }

    protected MatrixView Scratch(int index) => workspace.Scratch(index, Order);

    /// <summary>The longest step from L L' along a direction, given L.</summary>
    protected double Limit(MatrixView factor, MatrixView direction, double limit) =>
        Limit(workspace.Least.EstimateRelative(direction, factor, StepAccuracy), limit);

    /// <summary>The longest step from the identity along a direction with this least eigenvalue.</summary>
    protected static double Limit(double least, double limit) => least * limit >= -1 ? limit : least < 0 ? -1 / least : 0;
}
