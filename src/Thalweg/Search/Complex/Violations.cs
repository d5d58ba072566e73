using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>How far each minor of a relaxation's point is from rank one.</summary>
/// <remarks>
/// That is its least eigenvalue, or for a real minor the error of the product. Without semidefinite cliques, all minors can have
/// rank one while their angles fail to add up around a cycle. An error e over n minors then counts on each as the eigenvalue that
/// an angle range of e / n would allow, but no more than its own range does. So branching moves on to the widest.
/// </remarks>
internal static class Violations
{
    /// <summary>The largest priced violation counts this many times the largest weighted one.</summary>
    private const double DualEmphasis = 3;

    public static double[] Of(LiftedModel model, PolarBox box, double[] values, double[] recovered)
    {
        double[] violations = new double[model.Minors.Length];
        foreach ((int k, Minor minor) in model.Minors.Index())
        {
            (double first, double second) =
                (values[model.Entries[minor.First].Square], values[model.Entries[minor.Second].Square]);
            double violation =
                !minor.IsReal ? MinorHull.LeastEigenvalue(first, second, values[minor.Real], values[minor.Imaginary])
                : minor.Second == model.Unit ? first - (values[minor.Real] * values[minor.Real])
                : Math.Abs(values[minor.Real] - recovered[minor.Real]);
            violations[k] = violation > 0 ? violation : 0;
        }

        foreach (int k in model.Forest.Closing.Where(k => !model.Minors[k].IsReal))
        {
            Minor closing = model.Minors[k];
            double error = double.Hypot(
                values[closing.Real] - recovered[closing.Real], values[closing.Imaginary] - recovered[closing.Imaginary]);
            Step[] cycle = model.Forest.CycleOf(k);
            double share = error * error / (8.0 * cycle.Length * cycle.Length * box.Modulus(closing).Upper);
            for (int s = 0; s < cycle.Length && share > 0; s++)
            {
                int member = cycle[s].Minor;
                violations[member] = Math.Max(violations[member], Math.Min(share, Worst(model.Minors[member], box)));
            }
        }

        return violations;
    }

    /// <summary>
    /// How much of the gap each minor seems to hold. A violation counts by the minor's weight in the model, and again by the
    /// duals of its cuts, since those say where a narrower range would raise the bound at once.
    /// </summary>
    public static double[] Weigh(LiftedModel model, double[] violations, double[]? cutDuals)
    {
        double[] weighted = [.. violations.Select((violation, k) => violation * model.Minors[k].Weight)];
        double[] priced = [.. violations.Select((violation, k) => violation * (cutDuals?[model.Minors[k].Real] ?? 0))];
        double scale = DualEmphasis * weighted.DefaultIfEmpty().Max() / priced.DefaultIfEmpty().Max();
        return double.IsFinite(scale) ? [.. weighted.Zip(priced, (first, second) => first + (scale * second))] : weighted;
    }

    /// <summary>The worst-case eigenvalue of a minor, if the given column's range were halved.</summary>
    public static double Worst(in Minor minor, PolarBox box, int halved = -1, int halvedEntry = -1)
    {
        static Interval Half(Interval range) => Arcs.Around(Arcs.Middle(range), range.Width / 4);
        (Interval u, Interval v) = (box.Magnitude(minor.First), box.Magnitude(minor.Second));
        double angle = Math.Min(Math.Tau, box[minor.Angle].Width);
        double ratio = box.IsNonzero(minor) ? box[minor.Ratio].Width : double.NaN;
        return MinorHull.WorstEigenvalue(
            halvedEntry == minor.First ? Half(u) : u, halvedEntry == minor.Second ? Half(v) : v,
            halved == minor.Angle ? angle / 2 : angle, halved == minor.Ratio ? ratio / 2 : ratio);
    }
}
