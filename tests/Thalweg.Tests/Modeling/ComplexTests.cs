using System.Numerics;
using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Solving;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Modeling;

public class ComplexTests
{
    [Fact]
    public void Expressions_agree_with_complex_arithmetic()
    {
        var model = new Model();
        (ComplexVariable u, ComplexVariable v, Variable x) = (model.Complex("u"), model.Complex("v"), model.Continuous("x"));
        (Complex a, Complex b, Complex y) = (new(1.5, -2), new(0.25, 3), new(4, -7));
        var result = new SolveResult(model, [a.Real, a.Imaginary, b.Real, b.Imaginary, 0.7]);
        (ComplexExpr, Complex)[] cases =
        [
            (u * (y * (u - v)).Conjugate, a * Complex.Conjugate(y * (a - b))),
            ((u * v * u) - (2 * v) + x, (a * b * a) - (2 * b) + 0.7),
            ((u + 1) * (y - v) / y, (a + 1) * (y - b) / y),
            (Expr.Sin(x) * -u / 4, Math.Sin(0.7) * -a / 4),
            (ComplexExpr.Sum([u, v], z => z * z), (a * a) + (b * b)),
            ((u - v).Modulus + u.SquaredModulus, (a - b).Magnitude + (a.Magnitude * a.Magnitude)),
            (x + (Complex.ImaginaryOne * x), new(0.7, 0.7)),
        ];
        Assert.All(cases, pair => Assert.Equal(0, (result[pair.Item1] - pair.Item2).Magnitude, 1e-12));
    }

    [Fact]
    public void A_power_flow_expands_to_the_products_that_do_not_cancel()
    {
        var model = new Model();
        ComplexVariable[] v = model.ComplexArray("v", 2);
        (Constraint real, Constraint imaginary) = model.Add(v[0] * (new Complex(3, -9) * (v[0] - v[1])).Conjugate == 1, "flow");
        Problem problem = new Translator(new ModelSnapshot(model)).Problem;
        Assert.Equal(("flow.re", "flow.im"), (real.Name, imaginary.Name));
        Assert.Equal(6, problem.Graph.Count - problem.VariableCount);
        Assert.All(problem.Rows, row => Assert.Equal(6, row.Body.Count));
    }

    [Fact]
    public void A_complex_square_root_is_found()
    {
        var model = new Model();
        ComplexVariable z = model.Complex("z");
        model.Add(z.Modulus <= 10);
        model.Add(z * z == new Complex(3, 4));
        model.Maximize(z.Real);
        Assert.Equal(0, (AssertOptimum(2, model)[z] - new Complex(2, 1)).Magnitude, 1e-5);
    }

    [Fact]
    public void Variables_of_two_models_do_not_mix()
    {
        (Model first, Model second) = (new(), new());
        (ComplexVariable u, ComplexVariable v) = (first.Complex("u"), second.Complex("v"));
        Assert.Throws<ArgumentException>(() => u * v);
        Assert.Throws<ArgumentException>(() => first.Add(new ComplexExpr(u.Real, v.Imaginary) == 1));
        Assert.Empty(first.Constraints);
    }
}
