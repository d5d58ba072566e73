using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Solving;

/// <summary>
/// Three small integers and one real t, which moves every cone towards its interior. For each choice of the integers, bisection
/// then finds the least t. Half-integer coefficients put many points at tips and on boundaries.
/// </summary>
public class RandomConeModelTests
{
    private const double Reach = 6;

    [Theory]
    [InlineData(0)]
    [InlineData(1, "presolve")]
    [InlineData(2, "cuts", "heuristics")]
    [InlineData(3, "presolve", "cuts", "heuristics", "propagation", "structure")]
    public void The_optimum_is_that_of_enumeration(int series, params string[] switchedOff)
    {
        const int Trials = 60;
        for (int seed = series * Trials; seed < (series + 1) * Trials; seed++)
        {
            (Model model, Func<double[], double, bool> holds, double[] costs) = Create(new(seed));
            (double exact, double[]? point) = Enumerate(holds, costs, slack: 1e-12);
            (double lenient, _) = Enumerate(holds, costs, slack: 3e-6);
            SolveResult result = model.Solve(Without(switchedOff) with { DebugSolution = point });
            string report = $"seed {seed}: {result}; expected {exact}";
            Assert.True(result.Status is SolveStatus.Optimal or SolveStatus.Infeasible, report);
            Assert.True(result.Bound <= exact + 1e-5 && !(result.Objective < lenient - 1e-5), report);
        }
    }

    private static (Model Model, Func<double[], double, bool> Holds, double[] Costs) Create(Random random)
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 3).Select(j => model.Integer($"x{j}", -random.Next(3), 1 + random.Next(2)))];
        x = [.. x, model.Continuous("t", random.Next(2) == 0 ? -Reach : 0, Reach)];
        (double[] lower, double[] upper) = ([.. x.Select(v => v.Lower)], [.. x.Select(v => v.Upper)]);
        List<Func<double[], double, bool>> tests = [(p, _) => p.Select((v, j) => v >= lower[j] && v <= upper[j]).All(ok => ok)];
        for (int count = 1 + random.Next(3); count > 0; count--)
        {
            var kind = (ConeKind)random.Next(5);
            int[] inward = kind switch
            {
                ConeKind.SecondOrder => [1, 0, 0, 0],
                ConeKind.Rotated => [1, 1, 0, 0],
                ConeKind.Exponential => [1, 0, -1],
                ConeKind.Power => [1, 1, 0],
                _ => [1, 0, 1, 0, 0, 1],
            };
            double Coefficient() => random.Next(2) == 0 ? 0 : random.Next(-3, 4) / 2.0;
            double[][] rows = Array.ConvertAll(inward, sign =>
                new[] { Coefficient(), Coefficient(), Coefficient(), sign * random.Next(3), Coefficient() + sign });
            Expr[] s = Array.ConvertAll(rows, row => Expr.Sum(x.Select((variable, j) => row[j] * variable)) + row[4]);
            double exponent = random.Next(1, 5) / 5.0;
            _ = kind switch
            {
                ConeKind.SecondOrder => model.AddSecondOrderCone(s[0], s[1..]),
                ConeKind.Rotated => model.AddRotatedCone(s[0], s[1], s[2..]),
                ConeKind.Exponential => model.AddExponentialCone(s[0], s[1], s[2]),
                ConeKind.Power => model.AddPowerCone(s[0], s[1], s[2], exponent),
                _ => model.AddSemidefinite(new SymmetricMatrix(3, (i, j) => s[(i * (i + 1) / 2) + j])),
            };
            int[] widening = kind == ConeKind.Exponential ? [1, 1, -1] : inward;
            tests.Add((p, slack) => Holds(
                kind, exponent,
                [.. rows.Select((row, k) => p.Zip(row, (v, a) => v * a).Sum() + row[4] + (slack * widening[k]))]));
        }

        if (random.Next(3) == 0)
        {
            model.Add((x[0] * x[1]) + x[3] >= 0.5);
            tests.Add((p, slack) => (p[0] * p[1]) + p[3] >= 0.5 - slack);
        }

        if (random.Next(3) == 0)
        {
            model.Add(x[3] + x[2] >= 1 - (9 * x[0]));
            tests.Add((p, slack) => p[3] + p[2] >= 1 - (9 * p[0]) - slack);
        }

        double[] costs = [.. Enumerable.Range(0, 3).Select(_ => (2 * random.NextDouble()) - 1), 1];
        model.Minimize(Expr.Sum(x.Select((variable, j) => costs[j] * variable)));
        return (model, (p, slack) => tests.TrueForAll(test => test(p, slack)), costs);
    }

    private static bool Holds(ConeKind kind, double exponent, double[] s) => s[0] > 0 && kind switch
    {
        ConeKind.SecondOrder => s[0] * s[0] >= s[1..].Sum(v => v * v),
        ConeKind.Rotated => 2 * s[0] * s[1] >= s[2..].Sum(v => v * v),
        ConeKind.Exponential => s[1] > 0 && s[0] >= s[1] * Math.Exp(s[2] / s[1]),
        ConeKind.Power => Math.Pow(s[0], exponent) * Math.Pow(s[1], 1 - exponent) >= Math.Abs(s[2]),
        _ => s[2] - (s[1] * s[1] / s[0]) is > 0 and var pivot
            && s[5] - (s[3] * s[3] / s[0]) >= Math.Pow(s[4] - (s[1] * s[3] / s[0]), 2) / pivot,
    };

    private static (double Objective, double[]? Point) Enumerate(Func<double[], double, bool> holds, double[] costs, double slack)
    {
        (double best, double[]? bestPoint) = (double.PositiveInfinity, null);
        for (int code = 0; code < 125; code++)
        {
            double[] At(double t) => [(code % 5) - 2, (code / 5 % 5) - 2, (code / 25) - 2, t];
            if (!holds(At(Reach), slack))
            {
                continue;
            }

            (double low, double high) = (-Reach, Reach);
            while (high - low > 1e-8)
            {
                (low, high) = holds(At((low + high) / 2), slack) ? (low, (low + high) / 2) : ((low + high) / 2, high);
            }

            double objective = At(high).Zip(costs, (v, cost) => v * cost).Sum();
            (best, bestPoint) = objective < best ? (objective, At(high)) : (best, bestPoint);
        }

        return (best, bestPoint);
    }
}
