using Thalweg.Modeling;

namespace Thalweg.Tests.Modeling;

public class ExprTests
{
    private readonly Variable _x = new Model().Continuous("x");

    [Fact]
    public void Every_function_has_its_value()
    {
        Variable x = _x;
        (Expr Expr, double Value)[] cases =
        [
            (x + 2, 2.5), (2 - x, 1.5), (-x, -0.5), (3 * x, 1.5), (x * 3, 1.5), (x * x, 0.25), (2 / x, 4), (x / 2, 0.25),
            (Expr.Sum(), 0), (Expr.Sum(x, x, 1), 2), (Expr.Sum([1, 2, 3], k => k * x), 3), (Expr.Min(x), 0.5),
            (Expr.Min(1, x, 2), 0.5), (Expr.Max(x, 3, 1), 3), (Expr.Pow(-x, 3), -0.125), (Expr.Pow(4, x), 2),
            (Expr.SignedPow(-x, 2), -0.25), (Expr.Abs(-x), 0.5), (Expr.Sqrt(x), 0.7071067811865476),
            (Expr.Exp(x), 1.6487212707001282), (Expr.Log(x), -0.6931471805599453), (Expr.Log10(x), -0.3010299956639812),
            (Expr.XLogX(x), -0.34657359027997264), (Expr.XLogX(x - 0.5), 0), (Expr.Sin(x), 0.479425538604203),
            (Expr.Cos(x), 0.8775825618903728), (Expr.Tan(x), 0.5463024898437905), (Expr.Asin(x), Math.PI / 6),
            (Expr.Acos(x), Math.PI / 3), (Expr.Atan(2 * x), Math.PI / 4), (Expr.Sinh(x), 0.5210953054937474),
            (Expr.Cosh(x), 1.1276259652063807), (Expr.Tanh(x), 0.46211715726000974), (Expr.Asinh(x), 0.48121182505960347),
            (Expr.Acosh(x + 1), 0.9624236501192069), (Expr.Atanh(x), 0.5493061443340548), (Expr.Erf(x), 0.5204998778130465),
            (Expr.Erf(-6 * x), -0.9999779095030014),
        ];
        Assert.All(cases, entry => Assert.Equal(entry.Value, Evaluate(entry.Expr, 0.5).Value, 1e-14));
    }

    [Fact]
    public void An_expression_is_undefined_if_any_part_is()
    {
        Variable x = _x;
        Expr[] undefinedAtZero =
        [
            1 / x, x / x, Expr.Log(x), Expr.Sqrt(x - 1), Expr.XLogX(x - 1), Expr.Pow(x - 1, 0.5), Expr.Pow(x, -1),
            Expr.Pow(x - 1, x + 2), Expr.Asin(x + 2), Expr.Acosh(x), Expr.Atanh(x + 1), Expr.Exp(x + 1000), x * Expr.Log(x),
            Expr.Exp(Expr.Log(x)), Expr.Pow(1 / x, 0), Expr.Pow(1, 1 / x), Expr.Max(1, Expr.Log(x)), Expr.Atan(1 / x),
        ];
        Assert.All(undefinedAtZero, expr => Assert.Equal(double.NaN, Evaluate(expr, 0).Value));
    }

    [Fact]
    public void A_sum_built_by_a_million_additions_evaluates()
    {
        Expr sum = 0;
        for (int k = 0; k < 1_000_000; k++)
        {
            sum += _x;
        }

        Assert.Equal(2_000_000, Evaluate(sum, 2).Value);
    }

    [Fact]
    public void A_shared_part_is_evaluated_once()
    {
        Expr doubled = _x;
        for (int k = 0; k < 100; k++)
        {
            doubled += doubled;
        }

        Assert.Equal(101, new ExprProgram([doubled]).Count);
        Assert.Equal(Math.Pow(2, 100), Evaluate(doubled, 1).Value);
    }

    [Fact]
    public void Summands_are_what_plus_minus_and_sum_join_as_written()
    {
        Assert.Equal((1, 1000), Evaluate(1 - -(Expr.Sum(_x, 0) - 1000), 1000));
        Assert.Equal((1, 1), Evaluate(1 + (2 * (_x - 1000)), 1000));
    }

    private static (double Value, double Summand) Evaluate(Expr expr, double x)
    {
        var evaluator = new ExprEvaluator(new ExprProgram([expr]));
        evaluator.Evaluate([x]);
        return (evaluator.ValueOf(0), evaluator.LargestSummandOf(0));
    }
}
