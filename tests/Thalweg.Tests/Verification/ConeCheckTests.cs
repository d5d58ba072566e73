using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Verification;

namespace Thalweg.Tests.Verification;

public class ConeCheckTests
{
    [Theory]
    [InlineData(ConeKind.SecondOrder, 4.5, 3, 4, 0.5)]
    [InlineData(ConeKind.SecondOrder, 0, 1e-4, 0, 1e-4)]
    [InlineData(ConeKind.Rotated, 0, 1, 2, 1)]
    [InlineData(ConeKind.Rotated, -2, -3, 0, 3)]
    [InlineData(ConeKind.Exponential, 0, 0, -5, 0)]
    [InlineData(ConeKind.Exponential, 0, 0, 1, 1)]
    [InlineData(ConeKind.Exponential, 5, -0.25, -9, 0.25)]
    [InlineData(ConeKind.Power, 15, 0, 2, 1)]
    [InlineData(ConeKind.Semidefinite, 1, 3, 1, 2)]
    public void The_residual_is_the_step_towards_the_interior(ConeKind kind, double x, double y, double z, double expected)
    {
        ConeShape shape = kind switch
        {
            ConeKind.Power => ConeShape.Power(1, 3),
            ConeKind.Semidefinite => ConeShape.Semidefinite(2, [(0, 0), (1, 0), (1, 1)]),
            _ => new(kind),
        };
        Assert.Equal(expected, new ConeResidual(Deadline.None).Of(shape, [x, y, z]), 2e-3 * expected);
    }

    [Fact]
    public void A_large_side_does_not_excuse_a_small_one()
    {
        var model = new Model();
        model.AddRotatedCone(model.Continuous("cost"), 0.5, [1000]);
        var checker = new PointChecker(new(model));
        Assert.True(checker.Check([1e6]).IsFeasible);
        Assert.Equal(ViolationKind.Cone, Assert.Single(checker.Check([0.9999e6]).Violations).Kind);
    }

    /// <summary>
    /// The least eigenvalue of a cycle's adjacency matrix of even order is -2, and that of the matrix of ones is 0.
    /// </summary>
    [Theory]
    [InlineData(2000, false)]
    [InlineData(160, true)]
    public void A_large_matrix_is_judged_by_its_least_eigenvalue(int order, bool isDense)
    {
        var model = new Model();
        SymmetricMatrix matrix = isDense ? new SymmetricMatrix(order, (_, _) => 1) - (2 * SymmetricMatrix.Identity(order))
            : new(order, Enumerable.Range(0, order).Select(i => (i, (i + 1) % order, (Expr)1)));
        model.AddSemidefinite(matrix + (model.Continuous("shift") * SymmetricMatrix.Identity(order)));
        var checker = new PointChecker(new(model));
        Assert.Equal(0, checker.Check([2.001]).MaxViolation);
        Assert.True(checker.Check([2 - 9e-7]).IsFeasible);
        Assert.False(checker.Check([2 - 1.1e-6], listLimit: 1).IsFeasible);
        Assert.Equal(0.5, checker.Check([1.5]).MaxViolation, 2e-3);
    }
}
