using System.Numerics;
using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search.Complex;
using Thalweg.Solving;
using Thalweg.Structure.Lifting;

namespace Thalweg.Tests.Search.Lifting;

/// <summary>Models in complex variables.</summary>
internal static class ComplexModels
{
    public static Problem ProblemOf(Model model) => new Translator(new ModelSnapshot(model)).Problem;

    public static LiftedModel Lift(Model model, int largestClique = 60)
    {
        Problem problem = ProblemOf(model);
        QuadraticModel quadratic = QuadraticReader.Read(problem, Deadline.None)!;
        return Lifter.Build(problem, quadratic, new ComplexPairing(quadratic).Entries, largestClique, Deadline.None);
    }

    /// <summary>
    /// A model that holds a planted point, with any of: equations, angle limits, limits on apparent power, linear terms,
    /// magnitudes that may be zero, real entries and an integer.
    /// </summary>
    public static (Model Model, double[] Point) Random(int seed, int size)
    {
        var random = new Random(seed);
        var model = new Model();
        List<double> point = [];
        double Between(double lower, double upper) => lower + ((upper - lower) * random.NextDouble());
        Complex Coefficient() => new(Between(-1, 1), Between(-1, 1));
        bool Sometimes() => random.Next(3) == 0;

        var w = new ComplexVariable[size];
        var planted = new Complex[size];
        for (int i = 0; i < size; i++)
        {
            bool isReal = i == 0 ? random.Next(2) == 0 : i > 1 && random.Next(8) == 0;
            (w[i], planted[i]) = (model.Complex($"w{i}"), Complex.FromPolarCoordinates(Between(0.7, 1.3), Between(-3.14, 3.14)));
            planted[i] = isReal ? Math.CopySign(planted[i].Magnitude, planted[i].Real) : planted[i];
            point.AddRange(planted[i].Real, planted[i].Imaginary);
            model.Add(w[i].Modulus <= planted[i].Magnitude + Between(0, 0.3));
            model.Add(w[i].SquaredModulus >= (random.Next(5) == 0 ? 0 : Math.Pow(planted[i].Magnitude - Between(0, 0.3), 2)));
            if (isReal)
            {
                model.Add(w[i].Imaginary == 0);
            }
        }

        (ComplexExpr, Complex) Flow(int i, int j)
        {
            (Complex own, Complex mutual) = (Coefficient(), Coefficient());
            return ((own * (ComplexExpr)w[i].SquaredModulus) + (mutual * (w[i] * w[j].Conjugate)),
                (own * planted[i] * Complex.Conjugate(planted[i])) + (mutual * planted[i] * Complex.Conjugate(planted[j])));
        }

        Expr objective = 0;
        for (int i = 0; i < size; i++)
        {
            int j = (i + 1) % size, other = (i + 1 + random.Next(size - 1)) % size;
            ((ComplexExpr flow, Complex value), (ComplexExpr second, Complex secondValue)) = (Flow(i, j), Flow(i, other));
            objective += Flow(i, j).Item1.Real + (random.Next(8) == 0 ? (Coefficient() * w[i]).Real : 0);
            bool isInteger = random.Next(6) == 0;
            Variable supply =
                isInteger ? model.Integer($"g{i}", -1, 1) : model.Continuous($"g{i}", -Between(0, 0.5), Between(0, 0.5));
            point.Add(0);
            model.Add((flow + second).Real + supply == (value + secondValue).Real);
            objective += (supply * supply) + (Between(-1, 1) * supply);
            if (Sometimes())
            {
                model.Add(flow.SquaredModulus <= Math.Pow(value.Magnitude + Between(0, 0.2), 2));
            }

            if (Sometimes())
            {
                Complex current = Coefficient();
                model.Add((w[i] - (current * w[j]))
                    .SquaredModulus <= Math.Pow((planted[i] - (current * planted[j])).Magnitude + 0.1, 2));
            }

            if (Sometimes())
            {
                ComplexExpr turned = w[i] * w[j].Conjugate * Complex.FromPolarCoordinates(1, planted[j].Phase - planted[i].Phase);
                model.Add(turned.Imaginary <= Between(0.01, 2) * turned.Real);
                model.Add(turned.Imaginary >= -Between(0.01, 2) * turned.Real);
            }
        }

        model.Minimize(objective);
        return (model, [.. point]);
    }

    /// <summary>
    /// The five-bus network of Bukhsh, Grothey, McKinnon and Trodden (2013), with local optima 946.58 and 1082.33.
    /// </summary>
    public static Model FiveBuses(Action<Model, ComplexExpr>? limit = null)
    {
        (int From, int To, Complex Impedance, double Charging)[] lines =
        [
            (0, 1, new(0.04, 0.09), 0), (0, 2, new(0.05, 0.1), 0), (1, 3, new(0.55, 0.9), 0.45),
            (2, 4, new(0.55, 0.9), 0.45), (3, 4, new(0.06, 0.1), 0), (1, 2, new(0.07, 0.09), 0),
        ];
        var model = new Model();
        ComplexVariable[] v = [.. Enumerable.Range(0, 5).Select(bus => model.Complex($"v{bus}"))];
        ComplexExpr Generator(int bus) => new(model.Continuous($"p{bus}", 0, 50), model.Continuous($"q{bus}", -0.3, 18));
        ComplexExpr[] supply =
            [Generator(0), new Complex(-1.3, -0.2), new Complex(-1.3, -0.2), new Complex(-0.65, -0.1), Generator(4)];
        for (int bus = 0; bus < 5; bus++)
        {
            ComplexExpr current = ComplexExpr.Sum(lines.Where(line => line.From == bus || line.To == bus), line =>
                ((v[bus] - v[line.From + line.To - bus]) / line.Impedance) + (new Complex(0, line.Charging / 2) * v[bus]));
            model.Add(v[bus] * current.Conjugate == supply[bus]);
            model.Add(v[bus].Modulus >= 0.95);
            model.Add(v[bus].Modulus <= 1.05);
        }

        foreach ((int from, int to, Complex impedance, _) in lines)
        {
            limit?.Invoke(model, v[to] * ((v[to] - v[from]) / impedance).Conjugate);
        }

        model.Add(v[0].Imaginary == 0);
        model.Minimize((400 * supply[0].Real) + (100 * supply[4].Real));
        return model;
    }

    /// <summary>
    /// Unit phasors on a ring, which cannot all have the angles that they want. The optimum is -size cos(1 / size).
    /// </summary>
    public static Model Ring(int size)
    {
        var model = new Model();
        ComplexVariable[] w = [.. Enumerable.Range(0, size).Select(i => model.Complex($"w{i}"))];
        Array.ForEach(w, entry => model.Add(entry.SquaredModulus == 1));
        model.Minimize(Expr.Sum(Enumerable.Range(0, size).Select(i =>
            -(Complex.FromPolarCoordinates(1, i == 0 ? 1 : 0) * (w[i] * w[(i + 1) % size].Conjugate)).Real)));
        return model;
    }
}
