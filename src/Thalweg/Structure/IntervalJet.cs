using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// Enclosures of a function of one argument and of its first three derivatives, with the rules of differentiation.
/// </summary>
internal readonly record struct IntervalJet(Interval Value, Interval First, Interval Second, Interval Third)
{
    /// <summary>The relative error of t^q where q is itself rounded, given that |q log t| is below 750.</summary>
    private const double PowerError = 2e-13;

    public static IntervalJet operator *(IntervalJet f, IntervalJet g) => new(
        f.Value * g.Value,
        (f.First * g.Value) + (f.Value * g.First),
        (f.Second * g.Value) + (2 * (f.First * g.First)) + (f.Value * g.Second),
        (f.Third * g.Value) + (3 * ((f.Second * g.First) + (f.First * g.Second))) + (f.Value * g.Third));

    /// <summary>Whether <see cref="Of"/> knows the function.</summary>
    public static bool Supports(UnaryOperator function) =>
        function is Power or Exp or Log or XLogX or Sin or Cos or Sinh or Cosh or Tanh or Atan or Erf;

    /// <summary>The jet of an operator over an interval on which it is defined.</summary>
    public static IntervalJet Of(UnaryOperator function, Interval u)
    {
        Interval v = function.Image(u);
        switch (function)
        {
            case Power { Exponent: var p }:
                Interval falling = p * (Interval.Point(p) - 1);
                return new(v, p * Raise(u, p - 1), falling * Raise(u, p - 2),
                    falling * (Interval.Point(p) - 2) * Raise(u, p - 3));
            case Exp:
                return new(v, v, v, v);
            case Log:
                return new(v, Raise(u, -1), -Raise(u, -2), 2 * Raise(u, -3));
            case XLogX:
                return new(v, 1 + new Interval(Math.Log(u.Lower), Math.Log(u.Upper)).Widened(), Raise(u, -1), -Raise(u, -2));
            case Sin or Cos:
                Interval wave = function is Sin ? Companions.Cos.Image(u) : -Companions.Sin.Image(u);
                return new(v, wave, -v, -wave);
            case Sinh or Cosh:
                Interval other = function is Sinh ? Companions.Cosh.Image(u) : Companions.Sinh.Image(u);
                return new(v, other, v, other);
            case Tanh:
                Interval steepness = Raise(Companions.Cosh.Image(u), -2);
                return new(v, steepness, -2 * v * steepness, ((6 * Square(v)) - 2) * steepness);
            case Atan:
                Interval w = Raise(1 + Square(u), -1);
                return new(v, w, -2 * u * Square(w), ((6 * Square(u)) - 2) * Raise(w, 3));
            case Erf:
                Interval bell = Interval.Point(2 / Math.Sqrt(Math.PI)).Widened() * Companions.Exp.Image(-Square(u));
                return new(v, bell, -2 * u * bell, ((4 * Square(u)) - 2) * bell);
            default:
                return new(v, Interval.Entire, Interval.Entire, Interval.Entire);
        }
    }

    /// <summary>An enclosure of u^q that, unlike an operator's image, follows the function all the way into a pole.</summary>
    public static Interval Raise(Interval u, double q)
    {
        if (q is 0 or 1 or 2)
        {
            return q == 0 ? Interval.Point(1) : q == 1 ? u : Square(u);
        }

        if (u.Lower < 0)
        {
            Interval left = Raise(new(Math.Max(0, -u.Upper), -u.Lower), q);
            return (double.IsOddInteger(q) ? -left : left).Hull(u.Upper > 0 ? Raise(new(0, u.Upper), q) : Interval.Empty);
        }

        (double least, double greatest) = q > 0 ? (Math.Abs(u.Lower), Math.Abs(u.Upper)) : (Math.Abs(u.Upper), Math.Abs(u.Lower));
        double error = double.IsInteger(q) ? Rounding.FunctionError : PowerError;
        return new Interval(Math.Pow(least, q), Math.Pow(greatest, q)).Widened(error).Intersect(Interval.NonNegative);
    }

    public IntervalJet Plus(double factor, in IntervalJet g) =>
        new(Value + (factor * g.Value), First + (factor * g.First), Second + (factor * g.Second), Third + (factor * g.Third));

    /// <summary>The chain rule, where this is the jet of the outer function over the inner one's values.</summary>
    public IntervalJet After(in IntervalJet inner)
    {
        Interval square = Square(inner.First);
        return new(
            Value,
            First * inner.First,
            (Second * square) + (First * inner.Second),
            (((Third * square) + (3 * Second * inner.Second)) * inner.First) + (First * inner.Third));
    }

    private static Interval Square(Interval u) => u.Abs() * u.Abs();

    private static class Companions
    {
        public static readonly Sin Sin = new();
        public static readonly Cos Cos = new();
        public static readonly Sinh Sinh = new();
        public static readonly Cosh Cosh = new();
        public static readonly Exp Exp = new();
    }
}
