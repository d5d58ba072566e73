using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>Scale factors that bring a matrix's entries near one. They are powers of two, so scaling rounds nothing.</summary>
internal static class Scaling
{
    private const int GeometricPasses = 2;
    private const double LargestColumnFactor = 1 << 16;
    private const double LargestFactor = 1L << 60;

    /// <summary>Entries below this fraction of their line's largest are taken as that large, lest noise set the scale.</summary>
    private const double WidestSpread = 1e-8;

    /// <summary>The power of two nearest to 1 / magnitude, and 1 for zero.</summary>
    public static double Reciprocal(double magnitude)
    {
        const long ExponentBits = 0x7FF0_0000_0000_0000;
        double clamped = double.MinNative(double.MaxNative(magnitude, 1 / LargestFactor), LargestFactor) * Math.Sqrt(2);
        return magnitude > 0 ? 1 / BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(clamped) & ExponentBits) : 1;
    }

    /// <summary>
    /// Column factors from alternating passes that move the geometric mean of each line's extremes to one, and a last pass
    /// that moves the largest entry there.
    /// </summary>
    public static void ChooseColumnFactors(EditableLines rows, int rowCount, EditableLines columns, Span<double> columnFactors)
    {
        double[] rowFactors = new double[rowCount];
        columnFactors.Fill(1);
        for (int pass = 0; pass <= GeometricPasses; pass++)
        {
            bool geometric = pass < GeometricPasses;
            for (int row = 0; row < rowCount; row++)
            {
                rowFactors[row] = 1 / SizeOf(rows, row, columnFactors, geometric);
            }

            for (int column = 0; column < columnFactors.Length; column++)
            {
                columnFactors[column] =
                    Math.Clamp(1 / SizeOf(columns, column, rowFactors, geometric), 1 / LargestColumnFactor, LargestColumnFactor);
            }
        }

        foreach (ref double factor in columnFactors)
        {
            factor = Reciprocal(1 / factor);
        }
    }

    /// <summary>The factor that brings the geometric mean of the nonzero costs near one.</summary>
    public static double CostFactor(ReadOnlySpan<double> cost, ReadOnlySpan<double> columnFactors)
    {
        long exponents = 0;
        int count = 0, largest = int.MinValue;
        for (int column = 0; column < cost.Length; column++)
        {
            if (cost[column] != 0)
            {
                int exponent = Math.ILogB(cost[column] * columnFactors[column]);
                exponents += exponent;
                largest = Math.Max(largest, exponent);
                count++;
            }
        }

        // Many negligible costs must not blow up the few that matter.
        const int LargestScaledExponent = 16;
        return count == 0 ? 1 : Reciprocal(Math.ScaleB(1, (int)Math.Max(exponents / count, largest - LargestScaledExponent)));
    }

    private static double SizeOf(EditableLines lines, int line, ReadOnlySpan<double> factors, bool geometric)
    {
        ReadOnlySpan<int> indices = lines.Indices(line);
        ReadOnlySpan<double> values = lines.Values(line);
        double smallest = double.PositiveInfinity, largest = 0;
        for (int k = 0; k < indices.Length; k++)
        {
            double magnitude = Math.Abs(values[k]) * factors[indices[k]];
            smallest = double.MinNative(smallest, magnitude);
            largest = double.MaxNative(largest, magnitude);
        }

        double size = geometric ? largest * Math.Sqrt(Math.Max(smallest / largest, WidestSpread)) : largest;
        return double.IsNormal(size) ? size : 1;
    }
}
