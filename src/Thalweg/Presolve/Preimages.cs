using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// Preimages that rounded data cannot flip. Each end is the exact one, unless allowing the values their tolerance gives a far
/// different end: there a last digit would decide on which side of a hole the argument lies. An empty result proves nothing.
/// </summary>
internal static class Preimages
{
    private const double LargestShift = 0.05;

    public static Interval Of(UnaryOperator function, Interval values, Interval argument) =>
        Choose(function.Preimage(values, argument), function.Preimage(Tolerant(values), argument));

    public static Interval OfFactor(Interval product, Interval otherFactors, Interval factor) =>
        Choose(Interval.Divide(product, otherFactors, factor), Interval.Divide(Tolerant(product), otherFactors, factor));

    private static Interval Tolerant(Interval values) =>
        values.Widened(Tolerances.Feasibility) + new Interval(-Tolerances.Feasibility, Tolerances.Feasibility);

    private static Interval Choose(Interval exact, Interval tolerant) =>
        exact.IsEmpty ? tolerant : new(Choose(exact.Lower, tolerant.Lower), Choose(exact.Upper, tolerant.Upper));

    private static double Choose(double exact, double tolerant) =>
        double.IsFinite(exact) && Math.Abs(exact - tolerant) <= LargestShift * Math.Max(1, Math.Abs(exact)) ? exact : tolerant;
}
