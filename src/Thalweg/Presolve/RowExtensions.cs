using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

internal static class RowExtensions
{
    public static Interval Sides(this Row row) => new(row.Lower, row.Upper);

    /// <summary>The x for which coefficient x + rest lies between the sides, rounded to nearest.</summary>
    public static Interval Solve(this Row row, double coefficient, double rest)
    {
        (double fromLower, double fromUpper) = ((row.Lower - rest) / coefficient, (row.Upper - rest) / coefficient);
        return coefficient > 0 ? new(fromLower + 0.0, fromUpper + 0.0) : new(fromUpper + 0.0, fromLower + 0.0);
    }

    /// <summary>The side that stops a term with this coefficient from growing; infinite if none does.</summary>
    public static double SideAhead(this Row row, double coefficient) => coefficient > 0 ? row.Upper : row.Lower;

    /// <summary>+1 for a row with an upper side only, -1 for one with a lower side only, else 0.</summary>
    public static int Sense(this Row row) => (double.IsFinite(row.Upper) ? 1 : 0) - (double.IsFinite(row.Lower) ? 1 : 0);

    public static double CoefficientOf(this LinearForm form, int node) =>
        Array.BinarySearch(form.Nodes, node) is var k and >= 0 ? form.Coefficients[k] : 0;

    public static double LargestCoefficient(this LinearForm form)
    {
        double largest = 0;
        foreach (double coefficient in form.Coefficients)
        {
            largest = double.MaxNative(largest, Math.Abs(coefficient));
        }

        return largest;
    }

    /// <summary>The form without the term of one of its nodes.</summary>
    public static LinearForm Without(this LinearForm form, int node)
    {
        int k = Array.BinarySearch(form.Nodes, node);
        return new(
            [.. form.Nodes.AsSpan(0, k), .. form.Nodes.AsSpan(k + 1)],
            [.. form.Coefficients.AsSpan(0, k), .. form.Coefficients.AsSpan(k + 1)],
            form.Constant);
    }
}
