using Thalweg.Numerics;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>
/// Limits on the number of on/off unknowns that are on. A fractional number weakens the bound much, so it is branched on.
/// The limits are priced into the fixed costs: any price gives a valid bound, and a few secant steps improve the parent's.
/// </summary>
internal sealed class CountLimit(ConvexReformulation model, EnvelopeSolver solver)
{
    /// <summary>A count this close to a limit or an integer is as good as there.</summary>
    private const double Near = 0.05;

    private const int MostSteps = 8;

    /// <summary>A guess at the change of price that moves the count by one: a tenth of the cost of a small holding.</summary>
    private readonly double _unit = model.Program.Unknowns
        .Select((unknown, j) => model.Program.Quadratic[j, j] * Math.Pow(unknown.SmallValue, 2) / 10).Average();

    /// <summary>A lower limit needs thresholds, since otherwise a variable can be on at no distance from zero.</summary>
    private readonly bool _applies = model.Program.Unknowns.All(u => u.Kind != UnknownKind.OnOff || u.Threshold > 1e-6 * u.Upper);

    public double Lower { get; set; }

    public double Upper { get; set; }

    /// <summary>Positive at the upper limit and negative at the lower. Where a solve starts, and where it has ended.</summary>
    public double Price { get; set; }

    /// <summary>The count at the solver's point.</summary>
    public double Value { get; private set; }

    public bool IsFractional => _applies && Value > Lower && Value < Upper && Math.Abs(Value - Math.Round(Value)) > Near;

    /// <summary>A valid bound, which is that of the solver's last dual. The solver keeps the price.</summary>
    public double Solve(double cutoff, Deadline deadline)
    {
        (int on, int open) = (0, 0);
        foreach (ref SeparableTerm term in solver.Terms.AsSpan())
        {
            on += term is { Kind: UnknownKind.OnOff, Lower: > 0 } ? 1 : 0;
            open += term is { Kind: UnknownKind.OnOff, IsOpen: true } ? 1 : 0;
        }

        if (on > Upper || on + open < Lower)
        {
            return double.PositiveInfinity;
        }

        Price = open == 0 ? 0 : Price;
        (double Price, double Excess) low = (double.NaN, 0), high = (double.NaN, 0);
        for (int step = 1; ; step++)
        {
            double bound = SolveAtPrice(cutoff, deadline);
            double excess = Value - (Price > 0 ? Upper : Price < 0 ? Lower : Math.Clamp(Value, Lower, Upper));
            if (bound >= cutoff || Math.Abs(excess) <= Near || step == MostSteps || deadline.Expired)
            {
                return bound;
            }

            (low, high) = excess > 0 ? ((Price, excess), high) : (low, (Price, excess));
            double next = double.IsNaN(low.Price + high.Price) ? Price + (excess * _unit * Math.Pow(3, step - 1))
                : low.Price + ((high.Price - low.Price) * low.Excess / (low.Excess - high.Excess));
            Price = next * Price < 0 && Lower < Upper ? 0 : next;
        }
    }

    private double SolveAtPrice(double cutoff, Deadline deadline)
    {
        SeparableTerm[] terms = solver.Terms;
        for (int j = 0; j < terms.Length; j++)
        {
            if (terms[j].Kind == UnknownKind.OnOff && terms[j].Upper > 0)
            {
                terms[j].SetFixedCost(model.Terms[j].FixedCost + Price);
            }
        }

        solver.Offset = Rounding.MultiplyDown(-Price, Price > 0 ? Upper : Lower);
        double bound = solver.Solve(cutoff, deadline);
        Value = 0;
        for (int j = 0; j < terms.Length; j++)
        {
            Value += terms[j].Kind != UnknownKind.OnOff || solver.Point[j] == 0 ? 0
                : terms[j].IsOpen ? terms[j].ShareAt(solver.Point[j]) : 1;
        }

        return bound;
    }
}
