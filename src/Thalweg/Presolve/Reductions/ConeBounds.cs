using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Bounds the variables that make up an entry of a cone alone: leading and diagonal entries are nonnegative, and the others are
/// no larger than those allow.
/// </summary>
internal sealed class ConeBounds() : Reduction("cone-bounds", "Bound variables by the cones that they are entries of")
{
    /// <summary>A larger bound would say little, and spoil the scaling.</summary>
    private const double LargestBound = 1e7;

    /// <summary>Derived bounds are widened by this share, for the rounding of the functions that give them.</summary>
    private const double Margin = 1e-12;

    /// <summary>A continuous variable's bound must gain this share of its width.</summary>
    private const double LeastGain = 0.05;

    public override bool Applies(Workspace workspace) => workspace.Cones.Count > 0;

    public override void Apply(Workspace workspace)
    {
        foreach (ConeRow cone in workspace.Cones)
        {
            double[] tops =
                Array.ConvertAll(cone.Entries, entry => Math.Max(0, GraphIntervals.RangeOf(entry, workspace.Ranges).Upper));
            double[] diagonal = new double[cone.Shape.Order];
            for (int k = 0; k < cone.Shape.Places.Length; k++)
            {
                diagonal[cone.Shape.Places[k].Row] += cone.Shape.IsNonNegative(k) ? tops[k] : 0;
            }

            for (int k = 0; k < cone.Entries.Length; k++)
            {
                if (cone.Entries[k] is { Nodes: [int variable], Coefficients: [var coefficient] } entry)
                {
                    Interval range = cone.Shape.IsNonNegative(k) ? Interval.NonNegative : RangeOf(cone, k, tops, diagonal);
                    Interval old = workspace.Ranges[variable], bounds = new Row(entry, range.Lower, range.Upper)
                        .Solve(coefficient, entry.Constant);
                    if (cone.Shape.IsNonNegative(k) || !(old.Intersect(bounds).Width >= (1 - LeastGain) * old.Width)
                        || !old.IsBounded)
                    {
                        workspace.Tighten(variable, bounds, Math.Abs(coefficient));
                    }
                }
            }
        }
    }

    /// <summary>The range of an entry that may be negative, given the largest values of all.</summary>
    private static Interval RangeOf(ConeRow cone, int entry, double[] tops, double[] diagonal)
    {
        double most = cone.Kind switch
        {
            ConeKind.SecondOrder => tops[0],
            ConeKind.Rotated => Math.Sqrt(2 * tops[0] * tops[1]),
            ConeKind.Power => Math.Pow(tops[0], cone.Exponent) * Math.Pow(tops[1], 1 - cone.Exponent),

            // y log(x / y) is largest at y = x / e.
            ConeKind.Exponential => Math.Min(tops[1], tops[0] / Math.E) is var y ? y * Math.Log(tops[0] / y) : 0,
            _ => Math.Sqrt(diagonal[cone.Shape.Places[entry].Row] * diagonal[cone.Shape.Places[entry].Column]),
        };
        most = most <= LargestBound ? most * (1 + Margin) : double.PositiveInfinity;
        return new(cone.Kind == ConeKind.Exponential ? double.NegativeInfinity : -most, most);
    }
}
