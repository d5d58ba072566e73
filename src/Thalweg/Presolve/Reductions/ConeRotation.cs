using Thalweg.Expressions;
using Thalweg.Modeling;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Turns the second-order cone t &gt;= |(x, y)| into the rotated one (t + x)(t - x) &gt;= |y|^2 where that has fewer terms. This
/// is how files state a product or a convex quadratic; as it stands, t and x are then large and nearly equal.
/// </summary>
internal sealed class ConeRotation() : Reduction("cone-rotation", "Find rotated cones that are written as second-order ones")
{
    public override bool Applies(Workspace workspace) => workspace.Cones.Count > 0;

    public override void Apply(Workspace workspace)
    {
        var sum = new FormAccumulator();
        List<ConeRow> cones = [.. workspace.Cones.Select(cone => Rotated(cone, sum) ?? cone)];
        if (!cones.SequenceEqual(workspace.Cones, ReferenceEqualityComparer.Instance))
        {
            workspace.SetCones(cones);
        }
    }

    private static ConeRow? Rotated(ConeRow cone, FormAccumulator sum)
    {
        if (cone is not { Kind: ConeKind.SecondOrder, Entries: [{ IsConstant: false } radius, _, _, ..] })
        {
            return null;
        }

        LinearForm RadiusPlus(double sign, LinearForm entry)
        {
            sum.Add(radius);
            sum.Add(entry, sign);
            return sum.Take();
        }

        for (int k = 1; k < cone.Entries.Length; k++)
        {
            LinearForm entry = cone.Entries[k];
            if (entry.Nodes.AsSpan().SequenceEqual(radius.Nodes) && (RadiusPlus(1, entry), RadiusPlus(-1, entry)) is var (u, v)
                && u.Count + v.Count == radius.Count)
            {
                return new(ConeShape.Rotated, [u, v.Times(0.5), .. cone.Entries[1..k], .. cone.Entries[(k + 1)..]]);
            }
        }

        return null;
    }
}
