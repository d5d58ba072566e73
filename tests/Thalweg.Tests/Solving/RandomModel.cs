using static Thalweg.Expr;

namespace Thalweg.Tests.Solving;

/// <summary>A small seeded model with every kind of operation, whose constraints hold at a planted point.</summary>
internal sealed class RandomModel
{
    private static readonly Func<Expr, Expr>[] Functions =
    [
        x => x * x, x => x * x, x => Pow(x, 3), x => Pow(x, 4), Sqrt, x => Exp(0.3 * x), Log, XLogX, Abs,
        Sin, Cos, x => Tan(0.2 * x), Atan, Tanh,
        Erf, x => 1 / x, x => Pow(x, -2), x => Pow(x, 1.5), x => SignedPow(x, 1.852),
        x => Asin(0.1 * x), x => Cosh(0.3 * x), Asinh,
        x => Pow(1.3, x), x => x / (1 + (x * x)),
    ];

    private readonly Random _random;
    private readonly Variable[] _variables;

    public RandomModel(int seed, double integerShare)
    {
        _random = new(seed);
        _variables = Model.ContinuousArray("x", _random.Next(2, 6));
        Planted = new double[_variables.Length];
        foreach (Variable x in _variables)
        {
            x.IsInteger = _random.NextDouble() < integerShare;
            (x.Lower, x.Upper) = x.IsInteger && _random.Next(3) == 0 ? (0, 1) : (_random.Next(-3, 2), _random.Next(2, 5));
            double value = x.Lower + (_random.NextDouble() * (x.Upper - x.Lower));
            Planted[x.Index] = x.IsInteger ? Math.Round(value) : value;
        }

        var atPlanted = new SolveResult(Model, Planted);
        Expr Defined() => Enumerable.Range(0, int.MaxValue).Select(_ => NextSum()).First(sum => Math.Abs(atPlanted[sum]) < 1e4);
        for (int count = _random.Next(4); count > 0; count--)
        {
            Expr body = Defined();
            double value = atPlanted[body], slack = 0.01 + (2 * _random.NextDouble());
            Model.Add(_random.Next(7) switch { 0 => body == value, < 4 => body <= value + slack, _ => body >= value - slack });
        }

        // A floor keeps poles in a continuous objective without making the model unbounded.
        Expr objective = Defined();
        Model.Minimize(integerShare < 1 ? Max(objective, -1e3) : objective);
    }

    public Model Model { get; } = new();

    public double[] Planted { get; }

    /// <summary>All integer points of the box, with the continuous variables at some values of a grid.</summary>
    public IEnumerable<double[]> Grid(int steps) => _variables.Aggregate((IEnumerable<double[]>)[[]], (points, x) =>
    {
        int count = x.IsInteger ? (int)(x.Upper - x.Lower) : steps;
        return points.SelectMany(p =>
            Enumerable.Range(0, count + 1).Select(k => (double[])[.. p, x.Lower + ((x.Upper - x.Lower) * k / count)]));
    });

    private Variable NextVariable() => _variables[_random.Next(_variables.Length)];

    private double NextCoefficient() => _random.Next(1, 13) * (_random.Next(2) == 0 ? 0.25 : -0.25);

    private Expr NextSum() =>
        Sum([.. Enumerable.Range(0, _random.Next(1, 5)).Select(_ => NextCoefficient() * Next(_random.Next(3)))]);

    private Expr Next(int depth) => depth == 0 ? NextVariable() : _random.Next(12) switch
    {
        < 4 => Functions[_random.Next(Functions.Length)](Next(depth - 1) + (_random.Next(2) * NextCoefficient())),
        < 7 => Next(depth - 1) * Next(_random.Next(depth)),
        7 => Next(depth - 1) / (Next(0) + (_random.Next(2) * 4)),
        8 => _random.Next(2) == 0 ? Min(Next(depth - 1), Next(0)) : Max(Next(depth - 1), NextCoefficient() * Next(0)),
        9 => Sqrt(Pow(Next(0) - NextCoefficient(), 2) + Pow(Next(0) + Next(0), 2)),
        10 => Pow(Next(0) + (NextCoefficient() * Next(0)), 2),
        _ => Next(depth - 1) + (NextCoefficient() * Next(depth - 1)),
    };
}
