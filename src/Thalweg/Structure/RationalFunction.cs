using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>
/// A function P / Q of two polynomials with interval coefficients, lowest degree first. Its derivatives are N1 / Q^2 and N2 /
/// Q^3, where the leading terms that cancel are never formed; so Horner's rule finds their signs even on an unbounded interval.
/// </summary>
internal sealed class RationalFunction
{
    private const int HighestDegree = 64;

    private static readonly Interval[] One = [Interval.Point(1)];

    private readonly Interval[] _numerator;
    private readonly Interval[] _denominator;
    private readonly Interval[] _first;
    private readonly Interval[] _second;

    private RationalFunction(Interval[] numerator, Interval[] denominator)
    {
        (_numerator, _denominator) = (numerator, denominator);
        _first = Differentiate(numerator, denominator, 1);
        _second = Differentiate(_first, denominator, 2);
    }

    /// <summary>
    /// The last of the steps of a <see cref="UnivariateProgram"/>; null unless it is rational and of modest degree.
    /// </summary>
    public static RationalFunction? Of(Node[] steps)
    {
        List<(Interval[] P, Interval[] Q)> values = [([default, Interval.Point(1)], One)];
        foreach (Node step in steps)
        {
            (Interval[] p, Interval[] q) = (step.Form is { } sum ? [Interval.Point(sum.Constant)] : One, One);
            double exponent = step.Operator is null ? 1 : (step.Operator as Power)?.Exponent ?? double.NaN;
            if (!double.IsInteger(exponent) || Math.Abs(exponent) > HighestDegree)
            {
                return null;
            }

            for (int k = 0; k < step.Children.Length * Math.Abs(exponent); k++)
            {
                (Interval[] top, Interval[] bottom) = values[step.Children[k % step.Children.Length]];
                (top, bottom) = exponent < 0 ? (bottom, top) : (top, bottom);
                p = step.Form is null ? Times(p, top) : Plus(Times(p, bottom), step.Form.Coefficients[k], Times(top, q));
                q = Times(q, bottom);
                if (Math.Max(p.Length, q.Length) > HighestDegree + 1)
                {
                    return null;
                }
            }

            values.Add((p, q));
        }

        return new(values[^1].P, values[^1].Q);
    }

    /// <summary>Narrows the enclosures of the value and of two derivatives.</summary>
    public IntervalJet Narrow(IntervalJet jet, Interval t) => new(
        jet.Value.Intersect(Ratio(_numerator, 1, t)),
        jet.First.Intersect(Ratio(_first, 2, t)),
        jet.Second.Intersect(Ratio(_second, 3, t)),
        jet.Third);

    private static Interval[] Times(Interval[] a, Interval[] b) => b == One ? a : a == One ? b : Convolve(a, b, (_, _) => 1);

    private static Interval[] Plus(Interval[] a, double factor, Interval[] b) => Trimmed([.. Enumerable
        .Range(0, Math.Max(a.Length, b.Length)).Select(k => a.ElementAtOrDefault(k) + (factor * b.ElementAtOrDefault(k)))]);

    /// <summary>The numerator of the derivative of N / Q^power: the sum of (i - power j) n_i q_j t^(i + j - 1).</summary>
    private static Interval[] Differentiate(Interval[] n, Interval[] q, int power) =>
        Convolve(n, q, (i, j) => i - (power * j)) is { Length: > 1 } shifted ? shifted[1..] : [default];

    private static Interval[] Convolve(Interval[] a, Interval[] b, Func<int, int, double> weight)
    {
        var result = new Interval[a.Length + b.Length - 1];
        for (int i = 0; i < a.Length; i++)
        {
            for (int j = 0; j < b.Length && a[i] != default; j++)
            {
                result[i + j] += weight(i, j) * a[i] * b[j];
            }
        }

        return Trimmed(result);
    }

    private static Interval[] Trimmed(Interval[] a) => a[..(1 + Math.Max(0, Array.FindLastIndex(a, c => c != default)))];

    private static Interval Horner(Interval[] a, Interval t, bool reversed)
    {
        Interval sum = default;
        for (int k = 0; k < a.Length; k++)
        {
            sum = (sum * t) + a[reversed ? k : a.Length - 1 - k];
        }

        return sum;
    }

    /// <summary>N / Q^power. Away from zero, the leading powers of t are taken out, which leaves polynomials in 1 / t.</summary>
    private Interval Ratio(Interval[] n, int power, Interval t)
    {
        bool isFar = t.Lower >= 1 || t.Upper <= -1;
        Interval u = isFar ? IntervalJet.Raise(t, -1) : t;
        Interval divisor = Horner(_denominator, u, isFar);
        Interval leading = IntervalJet.Raise(t, isFar ? n.Length - 1 - (power * (_denominator.Length - 1)) : 0);
        return divisor.Contains(0) ? Interval.Entire : leading * Horner(n, u, isFar) * IntervalJet.Raise(divisor, -power);
    }
}
