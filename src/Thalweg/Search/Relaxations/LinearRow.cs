using Thalweg.Expressions;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Lower &lt;= sum of Values[k] x Columns[k] &lt;= Upper, valid throughout the tree. Immutable, so workers share it.
/// </summary>
internal sealed class LinearRow(int[] columns, double[] values, double lower, double upper)
{
    public int[] Columns { get; } = columns;

    public double[] Values { get; } = values;

    public double Lower { get; } = lower;

    public double Upper { get; } = upper;

    /// <summary>The Euclidean length of the coefficients.</summary>
    public double Norm => field > 0 ? field : field = Math.Sqrt(Values.Sum(value => value * value));

    public static LinearRow Of(LinearForm form, double lower, double upper) =>
        new(form.Nodes, form.Coefficients, lower - form.Constant, upper - form.Constant);

    public double ActivityAt(ReadOnlySpan<double> point)
    {
        double activity = 0;
        for (int k = 0; k < Columns.Length; k++)
        {
            activity += Values[k] * point[Columns[k]];
        }

        return activity;
    }

    /// <summary>By how much the point misses the row; negative where it has slack, and NaN where it is undefined.</summary>
    public double ViolationAt(ReadOnlySpan<double> point)
    {
        double activity = ActivityAt(point);
        return Math.Max(Lower - activity, activity - Upper);
    }
}
