namespace Thalweg.Numerics;

/// <summary>The error function and its inverse, to a few units in the last place.</summary>
internal static class SpecialFunctions
{
    public const double TwoOverRootPi = 1.1283791670955126;

    /// <summary>Where the continued fraction takes over from the series.</summary>
    private const double TailStart = 1.5;

    /// <summary>From here on erf rounds to 1.</summary>
    private const double Saturation = 6;

    public static double Erf(double x)
    {
        double size = Math.Abs(x);
        return double.IsNaN(x) ? x : Math.CopySign(size < TailStart ? Series(size) : size < Saturation ? 1 - Tail(size) : 1, x);
    }

    /// <summary>
    /// The x with erf x = y, infinite at -1 and 1. Halley's iteration from the approximation of Winitzki (2008).
    /// </summary>
    public static double InverseErf(double y)
    {
        double size = Math.Abs(y);
        if (!(size < 1))
        {
            return size == 1 ? y * double.PositiveInfinity : double.NaN;
        }

        const double Shape = 0.147;
        double logarithm = Math.Log((1 - size) * (1 + size));
        double middle = (2 / (Math.PI * Shape)) + (logarithm / 2);
        double x = size < 0.1 ? size / TwoOverRootPi : Math.Sqrt(Math.Sqrt((middle * middle) - (logarithm / Shape)) - middle);
        for (int iteration = 0; iteration < 3; iteration++)
        {
            double residual = x < TailStart ? Series(x) - size : (1 - size) - Tail(x);
            double step = residual / (TwoOverRootPi * Gaussian(x));
            x -= step / (1 + (x * step));
        }

        return Math.CopySign(x, y);
    }

    /// <summary>exp(-x^2), corrected for the rounding of the square.</summary>
    private static double Gaussian(double x)
    {
        double square = x * x;
        double value = Math.Exp(-square);
        return value - (value * Math.FusedMultiplyAdd(x, x, -square));
    }

    /// <summary>erf x = 2/sqrt(pi) exp(-x^2) (x + 2x^3/3 + 4x^5/15 + ...), whose terms do not cancel.</summary>
    private static double Series(double x)
    {
        double twiceSquare = 2 * x * x;
        double sum = 1;
        for (int n = 10 + (int)(11 * x); n >= 1; n--)
        {
            sum = 1 + (sum * (twiceSquare / ((2 * n) + 1)));
        }

        return TwoOverRootPi * x * Gaussian(x) * sum;
    }

    /// <summary>1 - erf x, by the even part of Laplace's continued fraction.</summary>
    private static double Tail(double x)
    {
        double twiceSquare = 2 * x * x;
        double fraction = 0;
        for (int n = 6 + (int)(220 / twiceSquare); n >= 1; n--)
        {
            fraction = 2 * n * ((2 * n) - 1) / (twiceSquare + (4 * n) + 1 - fraction);
        }

        return TwoOverRootPi * x * Gaussian(x) / (twiceSquare + 1 - fraction);
    }
}
