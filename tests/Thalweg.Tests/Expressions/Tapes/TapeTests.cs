using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Tests.Expressions.Tapes;

public sealed class TapeTests
{
    private const double Step = 1e-6;

    [Fact]
    public void Values_and_gradients_match_the_graph_and_its_differences()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            (Problem problem, double[] point) = RandomProblem(random);
            ProblemTape tape = ProblemTape.Record(problem, Deadline.None)!;
            for (int i = 0; i < problem.Rows.Length; i++)
            {
                LinearForm body = problem.Rows[i].Body;
                var single = new FunctionTape(problem.Graph, body);
                double[] gradient = new double[single.Variables.Length], jacobianRow = GradientOf(tape, i, point);
                AssertClose(ValueOf(problem, body, point), single.Gradient(point, gradient));
                AssertClose(ValueOf(problem, body, point), tape.Values[i]);
                for (int j = 0; j < point.Length; j++)
                {
                    double difference = Difference(x => ValueOf(problem, body, x), point, j);
                    AssertClose(difference, jacobianRow[j]);
                    AssertClose(difference, Array.IndexOf(single.Variables, j) is >= 0 and int k ? gradient[k] : 0);
                }
            }
        }
    }

    [Fact]
    public void Hessians_match_differences_of_gradients()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 300; trial++)
        {
            (Problem problem, double[] point) = RandomProblem(random);
            ProblemTape tape = ProblemTape.Record(problem, Deadline.None)!;
            double[] weights = [.. Enumerable.Range(0, problem.Rows.Length + 1).Select(_ => random.Next(-2, 3) / 2.0)];
            tape.MoveTo(point);
            Assert.True(tape.UpdateHessian(weights, [.. Enumerable.Range(0, point.Length)]));
            for (int j = 0; j < point.Length; j++)
            {
                var column = new double[point.Length];
                for (int k = tape.Hessian.ColumnStart[j]; k < tape.Hessian.ColumnStart[j + 1]; k++)
                {
                    column[tape.Hessian.Rows[k]] = tape.Hessian.Entries[k];
                }

                for (int i = j; i < point.Length; i++)
                {
                    double Slope(double[] x) => weights.Select((w, f) => w * GradientOf(tape, f, x)[i]).Sum();
                    AssertClose(Difference(Slope, point, j), column[i]);
                }
            }
        }
    }

    [Fact]
    public void An_undefined_branch_that_is_not_taken_does_not_leak()
    {
        // if x > 0 then log x else x^2
        var graph = new ExpressionGraph(1,
        [
            new(NodeKind.Sum, [], LinearForm.Zero), new(NodeKind.Maximum, [0, 1]), new(NodeKind.Unary, [0], Operator: new Log()),
            new(NodeKind.Unary, [0], Operator: new Power(2)), new(NodeKind.Conditional, [2, 3, 4]),
        ]);
        var gradient = new double[1];
        Assert.Equal((9, -6), (new FunctionTape(graph, LinearForm.OfNode(5)).Gradient([-3], gradient), gradient[0]));

        ProblemTape tape = ProblemTape.Record(new(graph, [-9], [9], [false], LinearForm.OfNode(5), [], []), Deadline.None)!;
        Assert.Equal([-6], GradientOf(tape, 0, [-3]));
        tape.UpdateHessian([1], [0]);
        Assert.Equal([2], tape.Hessian.Entries);
    }

    [Fact]
    public void A_gradient_for_cuts_is_not_finite_where_there_is_no_tangent()
    {
        var graph = new ExpressionGraph(2, [new(NodeKind.Product, [0, 1]), new(NodeKind.Unary, [2], Operator: new Power(0.5))]);
        var gradient = new double[2];
        Assert.Equal(0, new FunctionTape(graph, LinearForm.OfNode(3)).Gradient([0, 0], gradient));
        Assert.DoesNotContain(gradient, double.IsFinite);
    }

    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-5 * (1 + Math.Abs(expected)));

    private static double Difference(Func<double[], double> function, double[] point, int variable)
    {
        double[] above = [.. point], below = [.. point];
        above[variable] += Step;
        below[variable] -= Step;
        return (function(above) - function(below)) / (2 * Step);
    }

    private static double ValueOf(Problem problem, LinearForm function, double[] point)
    {
        var values = new double[problem.Graph.Count];
        point.CopyTo(values, 0);
        problem.Graph.Evaluate(values);
        return function.At(values);
    }

    private static double[] GradientOf(ProblemTape tape, int function, double[] point)
    {
        tape.MoveTo(point);
        tape.Differentiate();
        var gradient = new double[point.Length];
        for ((int k, int end) = tape.GradientRange(function); k < end; k++)
        {
            gradient[tape.Gradients.Variables[k]] = tape.Gradients.Entries[k];
        }

        return gradient;
    }

    private static (Problem Problem, double[] Point) RandomProblem(Random random)
    {
        UnaryOperator[] operators = [new Sin(), new Cos(), new Atan(), new Tanh(), new Power(2), new Erf()];
        int size = random.Next(4, 12);
        List<Node> nodes = [];
        for (int count = random.Next(1, 16); count > 0; count--)
        {
            nodes.Add(random.Next(9) switch
            {
                0 or 1 => Sum(),
                2 or 3 => new(NodeKind.Product, Pick(random.Next(2, 5), allowSums: true)),
                4 => new(NodeKind.Maximum, Pick(3, allowSums: true)),
                5 => new(NodeKind.Conditional, Pick(3, allowSums: true)),
                _ => new(NodeKind.Unary, [size + nodes.Count - 1], Operator: operators[random.Next(operators.Length)]),
            });
        }

        Row[] rows = [.. Enumerable.Range(0, 3).Select(_ => Row.Of(Sum().Form!, 0, 0))];
        var problem =
            new Problem(new(size, [.. nodes]), new double[size], new double[size], new bool[size], Sum().Form!, rows, []);
        return (problem, [.. Enumerable.Range(0, size).Select(_ => (2 * random.NextDouble()) - 1)]);

        int[] Pick(int count, bool allowSums) =>
        [
            .. Enumerable.Range(0, size + nodes.Count).Where(node => allowSums || node < size
                || nodes[node - size].Kind != NodeKind.Sum)
                .OrderBy(_ => random.Next()).Take(count).Order(),
        ];

        Node Sum()
        {
            int[] children = Pick(random.Next(1, 20), allowSums: false);
            double[] coefficients = [.. children.Select(_ => random.NextDouble() - 0.5)];
            return new(NodeKind.Sum, children, new(children, coefficients, random.NextDouble()));
        }
    }
}
