using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// The rows that a box gives on the minors: the hull of a complex one, McCormick's planes on a real one, and for an anchored
/// entry the secant of its square.
/// </summary>
internal static class EnvelopeRows
{
    private const double Margin = 1e-13;

    /// <summary>Adds the rows of one minor.</summary>
    public static void Add(LiftedModel model, in Minor minor, PolarBox box, ConicAssembly assembly)
    {
        if (minor.Second == model.Unit)
        {
            AddSecant(model, minor, box, assembly);
        }
        else if (minor.IsReal)
        {
            AddMcCormick(minor.Real, model.Entries[minor.First].Real, model.Entries[minor.Second].Real, box, assembly);
        }

        if (!minor.IsReal)
        {
            Span<MinorCut> cuts = stackalloc MinorCut[MinorHull.MostCuts];
            Interval ratio = box.IsNonzero(minor) ? box[minor.Ratio] : Interval.NonNegative;
            int count = MinorHull.Cuts(box.Magnitude(minor.First), box.Magnitude(minor.Second), box[minor.Angle], ratio, cuts);
            foreach (MinorCut cut in cuts[..count])
            {
                assembly.AddCut(ComplexSwitches.Hull, minor, cut);
            }
        }
    }

    private static void AddMcCormick(int product, int x, int y, PolarBox box, ConicAssembly assembly)
    {
        for (int corner = 0; corner < 4; corner++)
        {
            (double a, double b) = (corner % 2 == 0 ? box.Lower[x] : box.Upper[x], corner < 2 ? box.Lower[y] : box.Upper[y]);
            if (double.IsFinite(a * b))
            {
                AddProduct([product, x, y], [1, -b, -a], a * b, corner is 0 or 3, assembly);
            }
        }
    }

    /// <summary>An integer's square also lies above the chords at the two ends of its range.</summary>
    private static void AddSecant(LiftedModel model, in Minor minor, PolarBox box, ConicAssembly assembly)
    {
        int square = model.Entries[minor.First].Square;
        (Interval x, Interval y) = (box[minor.Real], minor.IsReal ? Interval.Point(0) : box[minor.Imaginary]);
        if (!x.IsBounded || !y.IsBounded)
        {
            return;
        }

        AddProduct(
            [square, minor.Real, minor.Imaginary], [1, -(x.Lower + x.Upper), -(y.Lower + y.Upper)],
            (x.Lower * x.Upper) + (y.Lower * y.Upper), isNonnegative: false, assembly);
        for (int end = 0; end < Math.Min(2, x.Width) && minor.IsReal && model.IsInteger(minor.Real); end++)
        {
            double k = end == 0 ? x.Lower : x.Upper - 1;
            AddProduct([square, minor.Real], [1, -((2 * k) + 1)], k * (k + 1), isNonnegative: true, assembly);
        }
    }

    private static void AddProduct(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, double constant, bool isNonnegative, ConicAssembly assembly)
    {
        double slack = Margin * Math.Abs(constant);
        assembly.AddRow(
            ComplexSwitches.Hull, columns, coefficients,
            isNonnegative ? new(-constant - slack, double.PositiveInfinity) : new(double.NegativeInfinity, slack - constant));
    }
}
