using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// The range of a sum of terms, rounded outward. Unbounded terms are counted apart, so that one can be taken out again.
/// Lane 0 of each vector is about the least value, and lane 1 about minus the greatest, so both are lower bounds.
/// </summary>
internal readonly struct Activity(Vector128<double> finite, Vector128<long> unbounded, Vector128<double> largest)
{
    /// <summary>A term beyond this would swamp the others, and counts as unbounded.</summary>
    private const double LargestTerm = 1e15;

    public Interval Range => new(Total(0), 0 - Total(1));

    /// <summary>
    /// The activity of the form's terms, without its constant. The loop has no branch, and adds up its exact errors.
    /// </summary>
    public static Activity Of(LinearForm form, Interval[] ranges)
    {
        Vector128<double> sum = default, error = default, largest = default;
        Vector128<long> bounded = default;
        (int[] nodes, double[] coefficients) = (form.Nodes, form.Coefficients);
        for (int k = 0; k < nodes.Length; k++)
        {
            (double lower, double upper) = ranges[nodes[k]];
            var factor = Vector128.Create(coefficients[k]);
            Vector128<double> ends = Vector128.ConditionalSelect(
                Vector128.IsNegative(factor), Vector128.Create(upper, -lower), Vector128.Create(lower, -upper));
            Vector128<double> counts = Vector128.LessThanOrEqual(Vector128.Abs(factor * ends), Vector128.Create(LargestTerm));
            ends &= counts;
            Vector128<double> term = factor * ends, next = sum + term, part = next - sum;
            error += Vector128.Abs(Vector128.FusedMultiplyAdd(factor, ends, -term));
            error += Vector128.Abs((sum - (next - part)) + (term - part));
            largest = Vector128.MaxNative(largest, Vector128.Abs(term));
            bounded -= counts.AsInt64();
            sum = next;
        }

        // Doubling the error covers its own rounding.
        var finite = Vector128.Create(Rounding.AddDown(sum[0], -2 * error[0]), Rounding.AddDown(sum[1], -2 * error[1]));
        return new(finite, Vector128.Create((long)nodes.Length) - bounded, largest);
    }

    /// <summary>The range of the other terms. The node's range must be the one that this activity was computed from.</summary>
    public Interval Without(double coefficient, Interval range)
    {
        (double first, double second) = (coefficient * range.Lower, coefficient * range.Upper);
        return new(Without(0, double.MinNative(first, second)), 0 - Without(1, -double.MaxNative(first, second)));
    }

    /// <summary>By how much the sum must miss the sides, on the scale of the feasibility tolerance.</summary>
    public double Violation(Interval sides, double rowScale)
    {
        (double above, double below) = (Total(0) - sides.Upper, sides.Lower + Total(1));
        return above > 0 ? above / Math.Max(rowScale, Tolerances.SummandScale * largest[0])
            : below > 0 ? below / Math.Max(rowScale, Tolerances.SummandScale * largest[1]) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Total(int lane) => unbounded[lane] > 0 ? double.NegativeInfinity : finite[lane];

    /// <summary>The total allows for the rounding of each term, and still does once one is taken out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Without(int lane, double term) => Math.Abs(term) <= LargestTerm ? Rounding.AddDown(Total(lane), -term)
        : unbounded[lane] == 1 ? finite[lane] : double.NegativeInfinity;
}
