using System.Runtime.CompilerServices;

namespace Thalweg.Numerics;

/// <summary>
/// Directed rounding without rounding modes. The exact residual of an operation (Knuth's two-sum, or a fused multiply-add)
/// tells on which side the nearest result fell, so exact results stay exact. Zero times infinity is zero, a lower bound is
/// never +infinity, an upper bound never -infinity, and neither is NaN.
/// </summary>
internal static class Rounding
{
    /// <summary>A bound on the relative error of an elementary function: nine units in the last place.</summary>
    public const double FunctionError = 2e-15;

    /// <summary>Below this magnitude residuals underflow, so results are rounded to it or to zero.</summary>
    public const double Tiny = 1e-290;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddDown(double a, double b)
    {
        double sum = a + b;
        if (!double.IsFinite(sum))
        {
            return sum > 0 ? double.MaxValue : double.NegativeInfinity;
        }

        double partOfB = sum - a;
        return StepDownIf((a - (sum - partOfB)) + (b - partOfB) < 0, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddUp(double a, double b) => 0 - AddDown(-a, -b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MultiplyDown(double a, double b)
    {
        double product = a * b;
        return IsOrdinary(product) ? StepDownIf(Math.FusedMultiplyAdd(a, b, -product) < 0, product)
            : a == 0 || b == 0 ? 0 : ExtremeDown(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MultiplyUp(double a, double b) => 0 - MultiplyDown(-a, b);

    /// <summary>A lower bound on a / b, where b is not negative and a zero b stands for the limit from above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DivideDown(double a, double b)
    {
        double quotient = a / Math.Abs(b);
        return IsOrdinary(quotient) ? StepDownIf(Math.Abs(a) < Tiny | Math.FusedMultiplyAdd(-quotient, b, a) < 0, quotient)
            : a == 0 || double.IsInfinity(b) ? 0 : ExtremeDown(quotient);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double DivideUp(double a, double b) => 0 - DivideDown(-a, b);

    public static double SquareRootDown(double a)
    {
        double root = Math.Sqrt(a);
        return a < Tiny ? 0 : StepDownIf(!(Math.FusedMultiplyAdd(root, root, -a) <= 0), root);
    }

    public static double SquareRootUp(double a)
    {
        double root = Math.Sqrt(a);
        return a == 0 ? 0 : -StepDownIf(a < Tiny | Math.FusedMultiplyAdd(root, root, -a) < 0, -root);
    }

    /// <summary>A lower bound on a number that was computed with the given relative error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Below(double value, double error = FunctionError) =>
        double.IsFinite(value) ? value - ((Math.Abs(value) * error) + Tiny)
        : value > 0 ? double.MaxValue * (1 - error) : double.NegativeInfinity;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Above(double value, double error = FunctionError) => -Below(-value, error);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrdinary(double value) => Math.Abs(value) is >= Tiny and <= double.MaxValue;

    /// <summary>The next number below a nonzero value, if asked; free of branches, since the condition is a coin toss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double StepDownIf(bool condition, double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        return BitConverter.Int64BitsToDouble(bits - (((bits >> 63) | 1) * (condition ? 1 : 0)));
    }

    /// <summary>A lower bound on a nonzero result that overflowed or underflowed.</summary>
    private static double ExtremeDown(double value) =>
        value > 1 ? double.MaxValue : !(value > -1) ? double.NegativeInfinity : double.IsNegative(value) ? -Tiny : 0;
}
