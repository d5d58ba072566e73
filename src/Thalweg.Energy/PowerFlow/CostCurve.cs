namespace Thalweg.Energy;

/// <summary>A cost an hour of a power in MW or MVAr: a polynomial, or piecewise linear. It need not be convex.</summary>
public sealed class CostCurve : IEquatable<CostCurve>
{
    private CostCurve(double[] coefficients, (double Power, double Cost)[] points)
    {
        Coefficients = coefficients.AsReadOnly();
        Points = points.AsReadOnly();
    }

    /// <summary>No cost: the polynomial without coefficients.</summary>
    public static CostCurve Zero { get; } = new([], []);

    /// <summary>The coefficients of a polynomial, the constant first and the last not 0. Empty if there are points.</summary>
    public IReadOnlyList<double> Coefficients { get; }

    /// <summary>The breakpoints of a piecewise-linear cost, by rising power. Empty for a polynomial.</summary>
    public IReadOnlyList<(double Power, double Cost)> Points { get; }

    /// <summary>The cost c[0] + c[1] p + c[2] p² + ... of a power p.</summary>
    /// <exception cref="ArgumentException">A coefficient is not finite.</exception>
    public static CostCurve Polynomial(params ReadOnlySpan<double> coefficients)
    {
        double[] trimmed = [.. coefficients[..(coefficients.LastIndexOfAnyExcept(0.0) + 1)]];
        return trimmed.All(double.IsFinite) ? new(trimmed, []) : throw new ArgumentException("A cost coefficient is not finite.");
    }

    /// <summary>The straight lines between the points. The first and the last line continue beyond them.</summary>
    /// <exception cref="ArgumentException">There are not two points, one is not finite, or their powers do not rise.</exception>
    public static CostCurve PiecewiseLinear(params ReadOnlySpan<(double Power, double Cost)> points)
    {
        if (points.Length < 2)
        {
            throw new ArgumentException("A piecewise-linear cost needs at least two points.");
        }

        for (int k = 0; k < points.Length; k++)
        {
            if (!double.IsFinite(points[k].Power) || !double.IsFinite(points[k].Cost))
            {
                throw new ArgumentException($"Point {k + 1} of a piecewise-linear cost is not finite.");
            }

            if (k > 0 && points[k].Power <= points[k - 1].Power)
            {
                throw new ArgumentException(FormattableString.Invariant(
                    $"The powers of a piecewise-linear cost must rise, but {points[k].Power} follows {points[k - 1].Power}."));
            }
        }

        return new([], [.. points]);
    }

    /// <summary>The cost an hour of a power.</summary>
    public double At(double power)
    {
        if (Points.Count == 0)
        {
            double value = 0;
            for (int k = Coefficients.Count - 1; k >= 0; k--)
            {
                value = (value * power) + Coefficients[k];
            }

            return value;
        }

        int end = 1;
        while (end < Points.Count - 1 && power > Points[end].Power)
        {
            end++;
        }

        var (left, right) = (Points[end - 1], Points[end]);
        return left.Cost + ((right.Cost - left.Cost) * (power - left.Power) / (right.Power - left.Power));
    }

    /// <summary>Whether the other has the same coefficients or points.</summary>
    public bool Equals(CostCurve? other) =>
        other is not null && Coefficients.SequenceEqual(other.Coefficients) && Points.SequenceEqual(other.Points);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as CostCurve);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Coefficients.Count, Points.Count, At(1));
}
