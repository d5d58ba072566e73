using Thalweg.Numerics;

namespace Thalweg.Search.Propagation;

/// <summary>
/// Narrows the columns of sum a_k x_k &lt;= side: none can add more to the least activity than the slack that this leaves.
/// </summary>
internal static class RowPropagation
{
    /// <summary>
    /// The side is loosened by this much, relative to its size, so that rounded data are not magnified along a chain of rows.
    /// </summary>
    private const double Looseness = 1e-9;

    /// <summary>The rounding error of one addition or product.</summary>
    private const double Roundoff = 2.3e-16;

    /// <summary>Propagates sign x row &lt;= sign x side; false if the row cannot hold within the tolerance.</summary>
    public static bool Propagate(
        Domain domain, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double sign, double side, double tolerance)
    {
        double[] lower = domain.Lower, upper = domain.Upper;
        double least = 0, size = 0, widest = 0;
        int unbounded = -1;
        for (int k = 0; k < columns.Length; k++)
        {
            double value = sign * values[k], atLower = value * lower[columns[k]], atUpper = value * upper[columns[k]];
            double smallest = double.MinNative(atLower, atUpper);
            if (smallest > -Tolerances.Huge)
            {
                least += smallest;
                size = double.MaxNative(size, Math.Abs(smallest));
                widest = double.MaxNative(widest, Math.Abs(atUpper - atLower));
            }
            else if (unbounded >= 0)
            {
                return true;
            }
            else
            {
                unbounded = k;
            }
        }

        double error = Roundoff * (columns.Length + 2) * (size + Math.Abs(least) + Math.Abs(side));
        double slack = (sign * side) - least, margin = error + (Looseness * Math.Max(1, Math.Abs(side)));
        if (!double.IsFinite(slack))
        {
            return !double.IsNegativeInfinity(slack) || unbounded >= 0 || domain.Refute();
        }

        if (unbounded >= 0)
        {
            return Limit(domain, columns[unbounded], sign * values[unbounded], 0, slack + margin);
        }

        if (slack < -error - (tolerance * Math.Max(1, Tolerances.SummandScale * size)))
        {
            return domain.Refute();
        }

        // A row that is exactly tight fixes its columns, as when a binary switches a flow off.
        slack = slack <= 0 && error <= Looseness && slack >= -error ? 0 : Math.Max(slack, 0) + margin;
        for (int k = 0; widest > slack && k < columns.Length; k++)
        {
            int column = columns[k];
            double value = sign * values[k];
            if (Math.Abs(value) * (upper[column] - lower[column]) > slack
                && !Limit(
                    domain, column, value, value > 0 ? lower[column] : upper[column],
                    slack == 0 && Math.Abs(value) < 1e-3 * size ? margin : slack))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Imposes value x (column - origin) &lt;= room.</summary>
    private static bool Limit(Domain domain, int column, double value, double origin, double room)
    {
        double bound = origin + (room / value);
        return domain.Deduce(column, value > 0 ? new(double.NegativeInfinity, bound) : new(bound, double.PositiveInfinity));
    }
}
