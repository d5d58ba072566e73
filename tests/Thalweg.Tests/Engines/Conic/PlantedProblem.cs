using Thalweg.Engines.Conic;
using Complex = System.Numerics.Complex;

namespace Thalweg.Tests.Engines.Conic;

/// <summary>A random problem built around a point and duals that are complementary, so that its optimum is known.</summary>
internal sealed class PlantedProblem
{
    private readonly Random _random;
    private readonly List<double> _point = [];

    public PlantedProblem(int seed, int variables, bool boxed)
    {
        _random = new(seed);
        for (int j = 0; j < variables; j++)
        {
            AddVariable(Next(), boxed);
        }
    }

    public ConicProblem Problem { get; } = new();

    public double Optimum => Problem.Objective([.. _point]);

    public PlantedProblem WithRows(int count, int length)
    {
        for (int i = 0; i < count; i++)
        {
            int[] variables = [.. Enumerable.Range(0, length).Select(_ => _random.Next(_point.Count)).Distinct()];
            double[] coefficients = [.. variables.Select(_ => Next())];
            double value = variables.Select((j, k) => coefficients[k] * _point[j]).Sum();
            (double lower, double upper, double dual) = _random.Next(4) switch
            {
                0 => (value, value, Next()),
                1 => (value, double.PositiveInfinity, Positive()),
                2 => (value - 1, value, -Positive()),
                _ => (value - Positive(), value + Positive(), 0),
            };
            Problem.AddRow(lower, upper, variables, coefficients);
            for (int k = 0; k < variables.Length; k++)
            {
                Problem.Cost[variables[k]] += dual * coefficients[k];
            }
        }

        return this;
    }

    public PlantedProblem WithSquares(int count)
    {
        for (int k = 0; k < count; k++)
        {
            (int i, int j, double a) = (_random.Next(_point.Count), _random.Next(_point.Count), Next());
            Problem.Quadratic.AddRange((i, i, 1), (i, j, 2 * a), (j, j, a * a));
            Problem.Cost[i] -= 2 * (_point[i] + (a * _point[j]));
            Problem.Cost[j] -= 2 * a * (_point[i] + (a * _point[j]));
        }

        return this;
    }

    /// <summary>A cone whose elements are random affine functions, or else variables of their own.</summary>
    public PlantedProblem WithCone(ConicKind kind, int size, bool ofVariables = false)
    {
        var block = new ConicBlock(
            kind, kind is ConicKind.Exponential or ConicKind.Power ? 3 : size, [], 0.1 + (0.8 * _random.NextDouble()));
        (double[] s, double[] z) = block.IsMatrix ? MatrixPair(block) : VectorPair(block);
        List<ConicEntry> entries = [];
        foreach (ConicEntry element in Elements(block))
        {
            double value = s[block.PlaceOf(element)], coefficient = ofVariables ? Positive() : Next();
            if (!ofVariables || _random.Next(10) > 0)
            {
                int j = ofVariables ? AddVariable(Next(), boxed: false) : _random.Next(_point.Count);
                entries.Add(element with { Variable = j, Coefficient = coefficient });
                Problem.Cost[j] += block.CountOf(element) * coefficient * z[block.PlaceOf(element)];
                value -= coefficient * _point[j];
            }

            entries.Add(element with { Coefficient = value });
        }

        Problem.Cones.Add(block with { Entries = [.. entries] });
        return this;
    }

    /// <summary>The semidefinite relaxation of the largest cut of a ring with some short chords.</summary>
    public static ConicProblem MaximumCut(int seed, int order)
    {
        var random = new Random(seed);
        var problem = new ConicProblem();
        List<ConicEntry> entries = [];
        for (int i = 0; i < order; i++)
        {
            entries.Add(new(i, i, problem.AddVariable(cost: 1), 1));
            entries.Add(new(i, (i + 1) % order, ConicEntry.One, random.NextDouble() - 0.5));
            entries.Add(new(i, (i + 2 + random.Next(2)) % order, ConicEntry.One, random.NextDouble() - 0.5));
        }

        problem.AddSemidefiniteCone(order, [.. entries]);
        return problem;
    }

    private double Next() => (2 * _random.NextDouble()) - 1;

    private double Positive() => 0.2 + _random.NextDouble();

    private int AddVariable(double value, bool boxed)
    {
        _point.Add(value);
        (double below, double above) = boxed ? (5, 5) : (double.PositiveInfinity, double.PositiveInfinity);
        return _random.Next(12) switch
        {
            0 => Problem.AddVariable(value, value + above, Positive()),
            1 => Problem.AddVariable(value - below, value, -Positive()),
            2 => Problem.AddVariable(value, value, Next()),
            3 => Problem.AddVariable(value - 1, value + 2),
            _ => Problem.AddVariable(value - below, value + above),
        };
    }

    /// <summary>Each in a triangle chosen at random.</summary>
    private IEnumerable<ConicEntry> Elements(ConicBlock block)
    {
        for (int i = 0; i < block.Size; i++)
        {
            for (int j = 0; j <= (block.IsMatrix ? i : 0); j++)
            {
                ConicEntry element =
                    block.IsMatrix && _random.Next(2) == 0 ? new(j, i, ConicEntry.One, 0) : new(i, j, ConicEntry.One, 0);
                yield return element;
                if (block.Kind == ConicKind.Hermitian && i != j)
                {
                    yield return element with { Imaginary = true };
                }
            }
        }
    }

    private (double[] S, double[] Z) VectorPair(ConicBlock block)
    {
        (double x, double y, double t, double a) = (Positive(), Positive(), Next(), block.Exponent);
        double[] tail = [.. Enumerable.Range(0, block.Size - (block.Kind == ConicKind.Rotated ? 2 : 1)).Select(_ => Next())];
        double norm = Math.Sqrt(tail.Sum(v => v * v)), mean = Math.Pow(x, a) * Math.Pow(y, 1 - a), other = norm * norm / (2 * x);
        return block.Kind switch
        {
            ConicKind.SecondOrder => ([norm, .. tail], [y * norm, .. tail.Select(v => -y * v)]),
            ConicKind.Rotated => ([x, other, .. tail], [y * other, y * x, .. tail.Select(v => -y * v)]),
            ConicKind.Exponential => ([y * Math.Exp(t), y, y * t], [x * Math.Exp(-t), x * (t - 1), -x]),
            _ => ([x, y, Math.Sign(t) * mean], [a * mean / x, (1 - a) * mean / y, -Math.Sign(t)]),
        };
    }

    /// <summary>Sums of v v* over the two parts of an orthonormal basis.</summary>
    private (double[] S, double[] Z) MatrixPair(ConicBlock block)
    {
        (int n, double[] s, double[] z) = (block.Size, new double[block.ElementCount], new double[block.ElementCount]);
        List<Complex[]> basis = [];
        for (int k = 0, rank = 1 + _random.Next(n); k < n; k++)
        {
            Complex[] v = [.. Enumerable.Range(0, n).Select(_ =>
                new Complex(Next(), block.Kind == ConicKind.Hermitian ? Next() : 0))];
            foreach (Complex[] u in basis.Concat(basis))
            {
                var overlap = u.Zip(v, (p, q) => Complex.Conjugate(p) * q).Aggregate((p, q) => p + q);
                v = [.. v.Zip(u, (p, q) => p - (overlap * q))];
            }

            double norm = Math.Sqrt(v.Sum(p => p.Magnitude * p.Magnitude)), weight = Positive();
            basis.Add(v = [.. v.Select(p => p / norm)]);
            for (int at = 0; at < s.Length; at++)
            {
                var product = weight * v[at / n % n] * Complex.Conjugate(v[at % n]);
                (k < rank ? s : z)[at] += at < n * n ? product.Real : product.Imaginary;
            }
        }

        return (s, z);
    }
}
