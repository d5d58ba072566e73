using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Narrows magnitudes, ratios, angles and the sums of hubs by optimising them over the relaxation, below the cut-off.
/// </summary>
/// <remarks>
/// Angles and ratios are not linear in W, but their level sets are. A bound m on Re(W exp(-ip)) gives cos(angle - p) &gt;= m /
/// |W|, and one on W11 - r^2 W22 gives ratio^2 &gt;= r^2 + m / W22. Little is lost if p and r are chosen so that m is near zero.
/// A side is skipped once some point of the relaxation has come close to it. The constraints are written once for a
/// whole call, or for each neighbourhood, so that all their solves can start from one centre.
/// </remarks>
internal sealed class OptimizationTightening(
    LiftedModel model, LiftedRelaxation relaxation, MethodLog log, LiftedWatch? watch, Deadline deadline)
{
    /// <summary>A solve's tolerance is this share of the range that it narrows, within these limits.</summary>
    private const double Accuracy = 0.01, TightestTolerance = 1e-7, LoosestTolerance = 1e-3;

    /// <summary>A side is close to a point within this share of the range.</summary>
    private const double Close = 0.1;

    /// <summary>For each column, the range of its values at the points seen in this round.</summary>
    private readonly Interval[] _seen = new Interval[model.ColumnCount];

    private readonly Neighbourhood _neighbourhood = new(model);
    private Neighbourhood? _part;
    private PricedCutoff? _prices;

    /// <summary>The constraints whose centre is known, and whether it has been looked for.</summary>
    private ConicAssembly? _centred;
    private bool _hasSoughtCentre;

    /// <summary>Narrows the ranges of the given minors in turn, over the whole relaxation or over neighbourhoods.</summary>
    public void Tighten(
        PolarBox box, double[] values, IEnumerable<int> minors, double cutoff, int? neighbourhoodSize, PricedCutoff? prices)
    {
        Method method = log[ComplexSwitches.Optimization];
        using Method.Call call = method.Begin();
        (long work, long changes, bool held) = (relaxation.Work, box.Changes, watch?.IsIn(box) == true);
        (_part, _prices) = (neighbourhoodSize is null ? null : _neighbourhood, prices);
        HashSet<int> done = [];
        foreach (Minor minor in minors.Select(k => model.Minors[k]))
        {
            _part?.MoveTo(minor, neighbourhoodSize!.Value);
            if (_part is not null || done.Count == 0)
            {
                Array.Fill(_seen, Interval.Empty);
                Record(values, box);
                (_centred, _hasSoughtCentre) = (null, false);
            }

            if (!minor.IsReal && box.IsNonzero(minor))
            {
                TightenAngle(minor, box, values, cutoff);
                TightenRatio(minor, box, cutoff);
            }

            foreach (int i in ((int[])[minor.First, minor.Second]).Where(done.Add))
            {
                int column = model.Entries[i] is { IsReal: true, IsAnchored: true } real ? real.Real : model.Entries[i].Square;
                TightenColumn(column, LinearForm.OfNode(column), box, cutoff);
                foreach (HubPart part in relaxation.Hubs.Where(hub => hub.Centre == i).SelectMany(hub => hub.Parts))
                {
                    if (!part.Rest.IsConstant && _part?.Holds(part.Form) != false)
                    {
                        TightenColumn(part.Column, part.Form, box, cutoff);
                    }
                }
            }
        }

        (method.Work, method.Successes) = (method.Work + relaxation.Work - work, method.Successes + box.Changes - changes);
        watch?.CheckKept(method.Name, box, held);
    }

    private void TightenColumn(int column, LinearForm form, PolarBox box, double cutoff)
    {
        for (int sign = 1; sign >= -1; sign -= 2)
        {
            Goal goal = new(form.Times(sign), box[column].Width, sign * Edge(column, sign, box));
            if (IsOpen(column, sign, box) && Least(goal, column, box, cutoff) is { } least)
            {
                box.Narrow(column, sign * least);
            }
        }
    }

    private void TightenRatio(in Minor minor, PolarBox box, double cutoff)
    {
        for (int sign = 1; sign >= -1 && minor.Second != model.Unit; sign -= 2)
        {
            double level = Guess(minor.Ratio, sign, box);
            LinearForm form =
                new([model.Entries[minor.First].Square, model.Entries[minor.Second].Square], [1, -level * level], 0);
            (double square, double edge) = (Arcs.Middle(box.Square(minor.Second)), Edge(minor.Ratio, sign, box));
            Goal goal = new(
                form.Times(sign), 2 * level * square * box[minor.Ratio].Width, sign * square * ((edge * edge) - (level * level)));
            if (IsOpen(minor.Ratio, sign, box) && Least(goal, minor.Ratio, box, cutoff) is { } least)
            {
                box.Narrow(
                    minor.Ratio, PolarBox.RootOf((level * level) + (sign * least * PolarBox.Inverse(box.Square(minor.Second)))));
            }
        }
    }

    private void TightenAngle(in Minor minor, PolarBox box, double[] values, double cutoff)
    {
        double angle = RankOneRecovery.AngleOf(minor, values, box);
        if (box[minor.Angle].Width > Math.PI)
        {
            TightenCosine(minor, angle, angle + Math.PI, box, cutoff);
        }

        for (int sign = 1; sign >= -1 && box[minor.Angle].Width < 1.5 * Math.PI; sign -= 2)
        {
            if (IsOpen(minor.Angle, sign, box))
            {
                double phase = Guess(minor.Angle, sign, box) + (sign * Math.PI / 2);
                TightenCosine(minor, phase, Edge(minor.Angle, sign, box), box, cutoff);
            }
        }
    }

    private void TightenCosine(in Minor minor, double phase, double edge, PolarBox box, double cutoff)
    {
        double modulus = Arcs.Middle(box.Modulus(minor));
        Goal goal = new(
            new([minor.Real, minor.Imaginary], [Math.Cos(phase), Math.Sin(phase)], 0),
            modulus * Math.Min(2, box[minor.Angle].Width), modulus * Math.Cos(edge - phase));
        if (Least(goal, minor.Angle, box, cutoff) is { } least)
        {
            Interval old = box[minor.Angle];
            box.NarrowCosine(minor, phase, least * PolarBox.Inverse(box.Modulus(minor)));
            _seen[minor.Angle] = old.Contains(box[minor.Angle]) && !Arcs.IsFull(old) ? _seen[minor.Angle] : Interval.Empty;
        }
    }

    /// <summary>The values that a form can take; null if there are none or nothing is known of them.</summary>
    private Interval? Least(Goal goal, int column, PolarBox box, double cutoff)
    {
        if (box.IsEmpty || deadline.Expired)
        {
            return null;
        }

        Relaxed relaxed = Minimize(goal, box[column].Width, box, cutoff);
        if (double.IsPositiveInfinity(relaxed.Bound))
        {
            box.Set(column, Interval.Empty);
        }
        else if (relaxed.Values is { } values)
        {
            Record(values, box);
        }

        return double.IsFinite(relaxed.Bound) ? new(relaxed.Bound, double.PositiveInfinity) : null;
    }

    private Relaxed Minimize(Goal goal, double width, PolarBox box, double cutoff)
    {
        if (!_hasSoughtCentre)
        {
            ConicAssembly assembly = relaxation.WriteBelow(box, cutoff, _part, _prices);
            (_centred, _hasSoughtCentre) = (relaxation.TryCentre(assembly) ? assembly : null, true);
        }

        if (_centred is not null && double.IsNormal(goal.Span) && Array.TrueForAll(goal.Form.Nodes, _centred.IsUsed))
        {
            // A power of two scales without rounding.
            double unit = Math.ScaleB(1, Math.ILogB(Math.Sqrt(2) * goal.Span));
            Relaxed relaxed = relaxation.MinimizeFromCentre(_centred, goal.Form.Times(1 / unit), goal.Futile / unit);
            if (relaxed.Values is not null || deadline.Expired)
            {
                return relaxed with { Bound = unit * relaxed.Bound };
            }
        }

        double tolerance = Math.Clamp(Accuracy * width, TightestTolerance, LoosestTolerance);
        return relaxation.Minimize(relaxation.WriteBelow(box, cutoff, _part, _prices), goal.Form, tolerance);
    }

    /// <summary>The value that is just close to the lower side, or for a negative sign the upper.</summary>
    private static double Edge(int column, int sign, PolarBox box) =>
        (sign > 0 ? box.Lower[column] : box.Upper[column]) + (sign * Close * box[column].Width);

    /// <summary>Where the lower side will end up, or for a negative sign the upper.</summary>
    private double Guess(int column, int sign, PolarBox box)
    {
        (Interval range, Interval seen) =
            (box[column], _seen[column].IsEmpty ? Interval.Point(Arcs.Middle(box[column])) : _seen[column]);
        return range.Clamp(sign > 0 ? ((3 * seen.Lower) + range.Lower) / 4 : ((3 * seen.Upper) + range.Upper) / 4);
    }

    private bool IsOpen(int column, int sign, PolarBox box) => box[column] is { Width: > 0, IsBounded: true } range
        && (sign > 0 ? _seen[column].Lower - range.Lower : range.Upper - _seen[column].Upper) > Close * range.Width;

    private void Record(double[] values, PolarBox box)
    {
        void See(int column, double value) => _seen[column] = _seen[column].Hull(Interval.Point(value));
        for (int column = 0; column < values.Length; column++)
        {
            See(column, values[column]);
        }

        foreach (HubPart part in relaxation.Hubs.SelectMany(hub => hub.Parts))
        {
            See(part.Column, part.Form.At(values));
        }

        foreach (Minor minor in model.Minors.Where(minor => !double.IsNaN(values[minor.Real])))
        {
            See(minor.Angle, RankOneRecovery.AngleOf(minor, values, box));
            See(minor.Ratio, Math.Sqrt(values[model.Entries[minor.First].Square] / values[model.Entries[minor.Second].Square]));
        }
    }

    /// <summary>
    /// A form to minimise, roughly how far its values range, and the value below which a bound would gain little.
    /// </summary>
    private readonly record struct Goal(LinearForm Form, double Span, double Futile);
}
