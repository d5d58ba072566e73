using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>One part of a hub's sum.</summary>
/// <param name="Column">The column that holds its range. It is no variable of the relaxation.</param>
/// <param name="Form">Its value, in W.</param>
/// <param name="Rest">Plain variables, which a row adds to it.</param>
/// <param name="Sides">Where that row puts the two together.</param>
internal sealed record HubPart(int Column, LinearForm Form, LinearForm Rest, Interval Sides);

/// <summary>
/// A sum P + iQ = w_Centre (c_1 conj(w_1) + c_2 conj(w_2) + ...) whose two parts are bounded by rows. The power that a bus
/// injects into a network is one.
/// </summary>
/// <remarks>
/// The squared modulus L of the second factor, the current, is linear in the products of the hub's entries. At rank one it equals
/// (P^2 + Q^2) / S, for the square S of the centre, whereas semidefiniteness says only that it is no less. That function is
/// convex, so planes through its values at the corners of the box bound L from above. Where P and Q are fixed, as at a load,
/// little room is left, and the relaxation can no longer draw a current that is out of step with the voltage.
/// </remarks>
/// <param name="Centre">The entry that all its products share.</param>
/// <param name="Clique">All its entries.</param>
/// <param name="Current">L.</param>
/// <param name="Parts">P and Q.</param>
internal sealed record Hub(int Centre, Clique Clique, LinearForm Current, HubPart[] Parts)
{
    /// <summary>
    /// A cut is eased by this share of its largest term. That covers rounding, and leaves an interior where L is 0.
    /// </summary>
    private const double Ease = 1e-7;

    /// <summary>The two planes over a part count as one if its squares at the ends differ by less than this share.</summary>
    private const double Alike = 1e-3;

    public void Tighten(PolarBox box)
    {
        foreach (HubPart part in Parts)
        {
            box.Narrow(part.Column, part.Sides - PolarPropagation.RangeOf(part.Rest, box));
            if (part.Rest.Nodes is [int only])
            {
                box.Narrow(only, (part.Sides - box[part.Column]) / part.Rest.Coefficients[0]);
            }
        }
    }

    public bool HasCuts(LiftedModel model, PolarBox box) =>
        box[model.Entries[Centre].Square] is { IsBounded: true, Lower: > 0 }
        && Array.TrueForAll(Parts, part => box[part.Column].IsBounded);

    /// <summary>Forms that are at most 0 in the box, which must <see cref="HasCuts"/>.</summary>
    public IEnumerable<LinearForm> Cuts(LiftedModel model, PolarBox box, FormAccumulator sum)
    {
        int square = model.Entries[Centre].Square;
        double size = Current.Nodes.Zip(Current.Coefficients).Max(term => Math.Abs(term.Second) * box[term.First].Magnitude);
        foreach (Plane p in PlanesOver(box[Parts[0].Column], box[square]))
        {
            foreach (Plane q in PlanesOver(box[Parts[1].Column], box[square]))
            {
                sum.Add(Current);
                sum.Add(Parts[0].Form, -p.Part);
                sum.Add(Parts[1].Form, -q.Part);
                sum.Add(square, -(p.Square + q.Square));
                sum.AddConstant(-(p.Constant + q.Constant) - (Ease * (size + Math.Abs(p.Constant) + Math.Abs(q.Constant))));
                LinearForm cut = sum.Take();
                yield return cut.Times(1 / cut.Coefficients.Select(Math.Abs).Append(Math.Abs(cut.Constant)).Max());
            }
        }
    }

    /// <summary>The planes above x^2 / s that touch it at both ends of x for one end of s, and at a third corner.</summary>
    private static Plane[] PlanesOver(Interval x, Interval s)
    {
        double least = Math.Min(x.Lower * x.Lower, x.Upper * x.Upper), most = x.Magnitude * x.Magnitude;
        Plane At(double end, double corner)
        {
            double slope = corner / (s.Lower * s.Upper);
            return new((x.Lower + x.Upper) / end, -slope, (slope * end) - (x.Lower * x.Upper / end));
        }

        return most - least <= Alike * Math.Max(most, Alike) || s.Width == 0
            ? [At(s.Lower, least)]
            : [At(s.Lower, least), At(s.Upper, most)];
    }

    private readonly record struct Plane(double Part, double Square, double Constant);
}
