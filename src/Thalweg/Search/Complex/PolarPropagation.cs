using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Applies the closed-form rules to a box until it stops shrinking, and keeps its polar and rectangular ranges in step.
/// </summary>
internal sealed class PolarPropagation(LiftedModel model, MethodLog log, LiftedWatch? watch, Deadline deadline)
{
    private const int MostRounds = 12;

    private const long MinorWork = 500, PartWork = 150;

    private readonly RowTightening _rows = new(model);
    private readonly CycleTightening _cycles = new(model);

    public long Work { get; private set; }

    /// <summary>False if the box holds no solution below the cut-off.</summary>
    public bool Propagate(PolarBox box, double cutoff)
    {
        long changes = -1;
        for (int round = 0; round < MostRounds && box.Changes > changes && !box.IsEmpty && !deadline.Expired; round++)
        {
            changes = box.Changes;
            Apply(ComplexSwitches.Products, box, cutoff);
            Apply(ComplexSwitches.Rows, box, cutoff);
            Apply(ComplexSwitches.Cycles, box, cutoff);
        }

        Apply(ComplexSwitches.Products, box, cutoff);
        return !box.IsEmpty;
    }

    private void Apply(string name, PolarBox box, double cutoff)
    {
        Method method = log[name];
        if (box.IsEmpty || !(method.Enabled || name == ComplexSwitches.Products))
        {
            return;
        }

        using Method.Call call = method.Begin();
        (long changes, bool held) = (box.Changes, watch?.IsIn(box) == true);
        long work = name switch
        {
            ComplexSwitches.Products => TightenProducts(box),
            ComplexSwitches.Rows => _rows.Tighten(box, cutoff) + TightenCones(box),
            _ => _cycles.Tighten(box),
        };
        (Work, method.Work, method.Successes) = (Work + work, method.Work + work, method.Successes + box.Changes - changes);
        watch?.CheckKept(name, box, held);
    }

    private long TightenProducts(PolarBox box)
    {
        foreach (Minor minor in model.Minors)
        {
            if (minor.Second == model.Unit)
            {
                TightenByParts(minor, box);
            }

            (Interval u, Interval v) = (box.Magnitude(minor.First), box.Magnitude(minor.Second));
            if (box.IsNonzero(minor))
            {
                box.Narrow(minor.Ratio, u * PolarBox.Inverse(v));
                box.NarrowMagnitude(minor.First, v * box[minor.Ratio]);
                box.NarrowMagnitude(minor.Second, u * PolarBox.Inverse(box[minor.Ratio]));
            }

            box.Narrow(minor.Real, u * v * Arcs.Cosine(box[minor.Angle], 0));
            if (!minor.IsReal)
            {
                box.Narrow(minor.Imaginary, u * v * Arcs.Cosine(box[minor.Angle], Math.PI / 2));
                continue;
            }

            if (minor.Second != model.Unit)
            {
                (int x, int y) = (model.Entries[minor.First].Real, model.Entries[minor.Second].Real);
                box.Narrow(minor.Real, box[x] * box[y]);
                box.Narrow(x, Interval.Divide(box[minor.Real], box[y], box[x]));
                box.Narrow(y, Interval.Divide(box[minor.Real], box[x], box[y]));
            }

            if (!box[minor.Real].Contains(0))
            {
                box.NarrowAngle(minor, Arcs.Around(box.Lower[minor.Real] > 0 ? 0 : Math.PI, 0));
            }
        }

        foreach (Hub hub in model.Hubs)
        {
            hub.Tighten(box);
        }

        return MinorWork * (model.Minors.Length + model.Hubs.Length);
    }

    /// <summary>Ties an entry's magnitude and phase to the ranges of its parts.</summary>
    private void TightenByParts(in Minor minor, PolarBox box)
    {
        int square = model.Entries[minor.First].Square;
        (Interval real, Interval imaginary) = (box[minor.Real], minor.IsReal ? Interval.Point(0) : box[minor.Imaginary]);
        box.Narrow(square, PolarBox.SquareOf(real) + PolarBox.SquareOf(imaginary));
        box.Narrow(minor.Real, real.WithAbsIn(PolarBox.RootOf(box[square] - PolarBox.SquareOf(imaginary))));
        if (minor.IsReal)
        {
            return;
        }

        box.Narrow(minor.Imaginary, imaginary.WithAbsIn(PolarBox.RootOf(box[square] - PolarBox.SquareOf(real))));
        if (box.IsNonzero(minor))
        {
            Interval inverse = PolarBox.Inverse(box.Magnitude(minor.First));
            box.NarrowCosine(minor, 0, real * inverse);
            box.NarrowCosine(minor, Math.PI / 2, imaginary * inverse);
        }
    }

    private long TightenCones(PolarBox box)
    {
        long work = PartWork * model.Discs.Length;
        foreach (Disc disc in model.Discs)
        {
            disc.Tighten(model, box);
        }

        foreach ((LinearForm[] parts, LinearForm left, LinearForm? right, bool isEpigraph) in model.Cones)
        {
            Interval sum = Interval.Point(0), side = RangeOf(left, box).Intersect(Interval.NonNegative);
            Interval limit = PolarBox.RootOf(side * (right is null ? side : RangeOf(right, box)));
            foreach (LinearForm part in parts)
            {
                work += PartWork * part.Count;
                sum += PolarBox.SquareOf(RangeOf(part, box));
                if (part.Nodes is [int column])
                {
                    box.Narrow(column, (new Interval(-limit.Upper, limit.Upper) - part.Constant) / part.Coefficients[0]);
                }
            }

            if (isEpigraph)
            {
                box.Narrow(left.Nodes[0], right is null ? PolarBox.RootOf(sum) : sum);
            }
        }

        return work;
    }

    public static Interval RangeOf(LinearForm form, Box box)
    {
        Interval sum = Interval.Point(form.Constant);
        for (int k = 0; k < form.Count; k++)
        {
            sum += form.Coefficients[k] * box[form.Nodes[k]];
        }

        return sum;
    }
}
