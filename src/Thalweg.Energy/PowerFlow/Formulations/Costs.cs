namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>States the cost curves of powers that are variables, per unit. Every variable that it adds has a start.</summary>
/// <param name="model">The model that holds the powers.</param>
/// <param name="baseMva">The MW in one unit.</param>
/// <param name="isSmooth">Whether the model is for a local solve, and so can have no binaries.</param>
internal sealed class Costs(Model model, double baseMva, bool isSmooth)
{
    /// <summary>Slopes that fall by less than this share differ by rounding alone.</summary>
    private const double Rounding = 1e-12;

    private readonly List<Expr> _terms = [];

    /// <summary>False once a nonconvex cost has given way to a convex one that lies above it.</summary>
    public bool IsExact { get; private set; } = true;

    public Expr Total => Expr.Sum(_terms);

    public void Add(CostCurve curve, Variable power)
    {
        if (curve.Points.Count == 0)
        {
            AddPolynomial(curve, power);
            return;
        }

        Segment[] segments = SegmentsOf(curve, power);
        int anchor = Array.FindIndex(segments, segment => power.Start <= segment.Upper);
        static bool IsConcaveKink(Segment left, Segment right) => right.Slope < left.Slope - (Rounding * Math.Abs(left.Slope));
        if (!segments.Zip(segments.Skip(1), IsConcaveKink).Contains(true))
        {
            AddConvex(segments, power);
        }
        else if (isSmooth)
        {
            IsExact = false;
            AddConvex(Majorant(segments, anchor), power);
        }
        else if (double.IsFinite(power.Upper - power.Lower))
        {
            AddChoice(segments, anchor, power);
        }
        else
        {
            _terms.Add(Expr.Min(segments.Select((_, k) => Expr.Max(Majorant(segments, k).Select(line => line.At(power))))));
        }
    }

    /// <summary>The least convex function that equals the cost on one segment: the cost without its concave kinks.</summary>
    private static Segment[] Majorant(Segment[] segments, int anchor)
    {
        Segment[] raised = [.. segments];
        for (int k = anchor + 1; k < segments.Length; k++)
        {
            double slope = raised[k - 1].Slope + Math.Max(0, segments[k].Slope - segments[k - 1].Slope);
            raised[k] = raised[k - 1].Turned(slope, segments[k].Lower);
        }

        for (int k = anchor - 1; k >= 0; k--)
        {
            double slope = raised[k + 1].Slope - Math.Max(0, segments[k + 1].Slope - segments[k].Slope);
            raised[k] = raised[k + 1].Turned(slope, segments[k].Upper);
        }

        return raised;
    }

    /// <summary>The segments within the power's bounds, cut to them. The outer ones go on beyond the curve's points.</summary>
    private Segment[] SegmentsOf(CostCurve curve, Variable power)
    {
        List<Segment> segments = [];
        for (int k = 1; k < curve.Points.Count; k++)
        {
            var (left, right) = (curve.Points[k - 1], curve.Points[k]);
            double slope = (right.Cost - left.Cost) / (right.Power - left.Power);
            double lower = k == 1 ? power.Lower : Math.Max(power.Lower, left.Power / baseMva);
            double upper = k == curve.Points.Count - 1 ? power.Upper : Math.Min(power.Upper, right.Power / baseMva);
            if (lower < upper || (lower == upper && power.Lower == power.Upper))
            {
                segments.Add(new(lower, upper, slope * baseMva, left.Cost - (slope * left.Power)));
            }
        }

        return [.. segments];
    }

    /// <summary>
    /// For the search, a high power is the product of the one before and the first, so the model stays quadratic.
    /// </summary>
    private void AddPolynomial(CostCurve curve, Variable power)
    {
        IReadOnlyList<double> coefficients = curve.Coefficients;
        List<Expr> terms = [];
        Expr monomial = 1;
        for (int degree = 0; degree < coefficients.Count; degree++)
        {
            monomial = degree switch
            {
                0 => 1,
                1 => power,
                _ when degree == 2 || isSmooth => Expr.Pow(power, degree),
                _ => NameMonomial(monomial, power, degree - 1) * power,
            };
            if (coefficients[degree] != 0)
            {
                terms.Add(coefficients[degree] * Math.Pow(baseMva, degree) * monomial);
            }
        }

        _terms.AddRange(terms);
        if (!isSmooth && coefficients.Count > 3 && power.Upper - power.Lower is > 0 and < double.PositiveInfinity)
        {
            Support(Expr.Sum(terms), curve, power);
        }
    }

    /// <summary>Rows that every point meets. The relaxations of the single products alone lie far below their sum.</summary>
    private void Support(Expr cost, CostCurve curve, Variable power)
    {
        (double Slope, double Intercept)[] lines = [.. SupportingLines.Of(curve, baseMva * power.Lower, baseMva * power.Upper)];
        double scale = 1 / Math.Max(1, baseMva * lines.Max(line => Math.Abs(line.Slope)));
        foreach ((double slope, double intercept) in lines)
        {
            model.Add(scale * (cost - (slope * baseMva * power)) >= scale * intercept);
        }
    }

    private Variable NameMonomial(Expr monomial, Variable power, int degree)
    {
        double[] extremes = [.. ((double[])[power.Lower, power.Upper, Math.Clamp(0, power.Lower, power.Upper)])
            .Select(value => Math.Pow(value, degree))];
        Variable named = model.Continuous(
            $"{power.Name}^{degree}", extremes.Min() - (Rounding * Math.Abs(extremes.Min())),
            extremes.Max() + (Rounding * Math.Abs(extremes.Max())));
        named.Start = Math.Pow(power.Start!.Value, degree);
        model.Add(named == monomial);
        return named;
    }

    /// <summary>The epigraph, in units of the steepest slope, so that it is of the size of the power.</summary>
    private void AddConvex(Segment[] segments, Variable power)
    {
        double unit = segments.Max(line => Math.Abs(line.Slope));
        if (segments.Length == 1 || unit == 0)
        {
            _terms.Add(segments[0].At(power));
            return;
        }

        Variable cost = model.Continuous($"cost[{power.Name}]");
        cost.Start = segments.Max(line => line.Intercept + (line.Slope * power.Start!.Value)) / unit;
        foreach (Segment line in segments)
        {
            model.Add(cost - (line.Slope / unit * power) >= line.Intercept / unit);
        }

        _terms.Add(unit * cost);
    }

    /// <summary>A binary chooses the segment, which then carries all the power. The relaxation is the convex envelope.</summary>
    private void AddChoice(Segment[] segments, int anchor, Variable power)
    {
        Variable[] chosen = model.BinaryArray($"chosen[{power.Name}]", segments.Length);
        Variable[] parts = model.ContinuousArray(
            $"part[{power.Name}]", segments.Length, Math.Min(0, power.Lower), Math.Max(0, power.Upper));
        foreach ((int k, Segment segment) in segments.Index())
        {
            (chosen[k].Start, parts[k].Start) = k == anchor ? (1, power.Start) : (0, 0);
            model.Add(parts[k] >= segment.Lower * chosen[k]);
            model.Add(parts[k] <= segment.Upper * chosen[k]);
            _terms.Add((segment.Intercept * chosen[k]) + (segment.Slope * parts[k]));
        }

        model.Add(Expr.Sum(chosen) == 1);
        model.Add(Expr.Sum(parts) == power);
    }

    private readonly record struct Segment(double Lower, double Upper, double Slope, double Intercept)
    {
        public Expr At(Variable power) => Intercept + (Slope * power);

        /// <summary>The line with another slope that meets this one at the given power.</summary>
        public Segment Turned(double slope, double power) =>
            this with { Slope = slope, Intercept = Intercept + ((Slope - slope) * power) };
    }
}
