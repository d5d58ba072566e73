using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Tests.Presolve;

/// <summary>
/// Small, sparse problems built around a feasible point, with the short rows and repetitions that presolve feeds on.
/// </summary>
internal sealed class RandomProblems(int seed)
{
    private static readonly UnaryOperator[] Functions =
    [
        new Power(2), new Power(2), new Power(3), new Power(0.5), new Power(-1), new SignedPower(2), new Exp(), new Log(),
        new Abs(), new Sin(), new Tanh(), new XLogX(),
    ];

    private readonly Random _random = new(seed);

    public double IntegerShare { get; init; }

    public double NonlinearShare { get; init; }

    public bool HasSets { get; init; }

    /// <summary>Whether some sides are moved past the point, so that the problem may be infeasible.</summary>
    public bool Spoils { get; init; }

    public (Problem Problem, double[] Point) Next(int mostVariables)
    {
        int count = _random.Next(2, mostVariables + 1);
        bool[] isInteger = Many(count, _ => _random.NextDouble() < IntegerShare);
        double[] point = Many(count, j => isInteger[j] || Chance(2)
            ? _random.Next(-1, 2) * _random.Next(3) / (Chance(3) ? 1 : 2) : _random.Next(-8, 17) / 4.0);
        double[] lower = Many(count, j => point[j] - Reach(isInteger[j])),
            upper = Many(count, j => point[j] + Reach(isInteger[j]));
        for (int j = 0; j < count; j++)
        {
            if (isInteger[j] && Chance(2))
            {
                (lower[j], point[j], upper[j]) = (0, _random.Next(2), 1);
            }
        }

        var builder = new GraphBuilder(count);
        List<LinearForm> bodies = [];
        for (int i = _random.Next(count + 2); i > 0; i--)
        {
            bodies.Add(bodies.Count > 0 && Chance(8) ? bodies[^1].Times(Coefficient())
                : Form(builder, count, _random.Next(1, 5), 2));
        }

        OrderedSet[] sets = [.. Many(HasSets ? _random.Next(3) : 0, _ => Set(count))];
        Problem free = builder.Finish(
            lower, upper, isInteger, Form(builder, count, _random.Next(count + 1), 2),
                bodies.Select(body => Row.Of(body, -1 / 0.0, 1 / 0.0)), sets);
        double[] values = Points.Evaluate(free, point);
        if (double.IsInfinity(Points.ValueAt(free, point, 0)) || values.Any(value => Math.Abs(value) > 1e3))
        {
            return Next(mostVariables);
        }

        Row[] rows = [.. free.Rows.Select((row, i) => i < bodies.Count ? Around(row.Body, row.Body.At(values)) : row)];
        return (free with { Rows = rows }, point);
    }

    private static T[] Many<T>(int count, Func<int, T> make) => [.. Enumerable.Range(0, count).Select(make)];

    private bool Chance(int oneIn) => _random.Next(oneIn) == 0;

    private double Reach(bool isInteger) => isInteger ? _random.Next(3) : Chance(4) ? double.PositiveInfinity : _random.Next(4);

    private double Coefficient() =>
        (Chance(2) ? 1 : -1) * (Chance(2) ? 1 : Chance(4) ? _random.Next(1, 99) / 10.0 : _random.Next(1, 5));

    private OrderedSet Set(int count) =>
        new(_random.Next(1, 3), [.. Many(_random.Next(2, 6), _ => _random.Next(count)).Distinct()]);

    private Row Around(LinearForm body, double value)
    {
        value += Spoils && Chance(8) ? _random.Next(-2, 3) : 0;
        (double lower, double upper) = (value - (_random.Next(5) / 2.0), value + (_random.Next(5) / 2.0));
        return _random.Next(7) switch
        {
            < 2 => new(body, value, value),
            < 4 => new(body, lower, double.PositiveInfinity),
            < 6 => new(body, double.NegativeInfinity, upper),
            _ => new(body, lower, upper),
        };
    }

    private LinearForm Form(GraphBuilder builder, int count, int terms, int depth)
    {
        LinearForm Inner() => Chance(2) ? LinearForm.OfNode(_random.Next(count))
            : builder.Add(Form(builder, count, _random.Next(1, 3), depth - 1), LinearForm.Of(_random.Next(3)));

        LinearForm sum = LinearForm.Zero;
        for (int k = 0; k < terms; k++)
        {
            LinearForm term = depth == 0 || _random.NextDouble() >= NonlinearShare ? LinearForm.OfNode(_random.Next(count))
                : Chance(3) ? builder.Multiply(Inner(), Inner())
                : Chance(10) ? builder.Maximum(Inner(), Inner())
                : builder.Apply(Functions[_random.Next(Functions.Length)], Inner());
            sum = builder.Add(sum, term, depth == 2 ? Coefficient() : Chance(2) ? 1 : -1);
        }

        return sum;
    }
}
