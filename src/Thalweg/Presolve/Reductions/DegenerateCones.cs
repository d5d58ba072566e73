using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Replaces a cone by rows where it is a polyhedron, and drops the parts of a cone that must be zero. Fixing an on/off variable
/// often leaves a cone at its tip, where an interior-point method would find no interior.
/// </summary>
internal sealed class DegenerateCones() : Reduction("cones", "Replace cones that have become polyhedra by rows")
{
    public override bool Applies(Workspace workspace) => workspace.Cones.Count > 0;

    public override void Apply(Workspace workspace)
    {
        var pass = new Pass(workspace);
        List<ConeRow> cones = [.. workspace.Cones.Select(pass.Reduce).OfType<ConeRow>()];
        if (!cones.SequenceEqual(workspace.Cones, ReferenceEqualityComparer.Instance))
        {
            workspace.SetCones(cones);
        }
    }

    private sealed class Pass(Workspace workspace)
    {
        private readonly FormAccumulator _sum = new();

        /// <summary>What is left of the cone, if anything.</summary>
        public ConeRow? Reduce(ConeRow cone) => cone.Kind switch
        {
            ConeKind.Semidefinite => ReduceMatrix(cone),
            ConeKind.Exponential => ReduceExponential(cone),
            _ => ReduceNorm(cone),
        };

        private static bool IsZero(LinearForm entry) => entry is { IsConstant: true, Constant: 0 };

        private bool IsAtMostZero(LinearForm entry) => entry.IsConstant ? entry.Constant <= 0
            : entry is { Nodes: [int j], Coefficients: [var a] }
                && (a * (a > 0 ? workspace.Ranges[j].Upper : workspace.Ranges[j].Lower)) + entry.Constant <= 0;

        /// <summary>Demands that an entry is at least a multiple of another.</summary>
        private void AtLeast(LinearForm entry, double factor = 0, LinearForm? other = null)
        {
            _sum.Add(entry);
            _sum.Add(other ?? LinearForm.Of(1), -factor);
            workspace.AddRow(Row.Of(_sum.Take(), 0, double.PositiveInfinity));
        }

        private void Zero(LinearForm entry) => workspace.AddRow(Row.Of(entry, 0, 0));

        /// <summary>For the cones in which a mean of the leading entries is at least the norm of the others.</summary>
        private ConeRow? ReduceNorm(ConeRow cone)
        {
            LinearForm[] heads = cone.Entries[..cone.Shape.HeadCount];
            LinearForm[] vector = Array.FindAll(cone.Entries[heads.Length..], entry => !IsZero(entry));
            if (vector.Length == 0 || Array.Exists(heads, IsAtMostZero))
            {
                Array.ForEach(heads, head => AtLeast(head));
                Array.ForEach(vector, Zero);
                return null;
            }

            bool isFixed = Array.TrueForAll(vector, entry => entry.IsConstant);
            double norm = isFixed ? Verification.ConeResidual.Norm(Array.ConvertAll(vector, entry => entry.Constant)) : 0;
            if (RadiusOf(cone) is { } radius && (isFixed || vector.Length == 1))
            {
                AtLeast(radius, 1, isFixed ? LinearForm.Of(norm) : vector[0]);
                AtLeast(radius, -1, isFixed ? LinearForm.Of(norm) : vector[0]);
                return null;
            }

            if (isFixed && Array.FindIndex(heads, head => head.IsConstant) is >= 0 and int known
                && LeastOtherSide(cone, known, norm) is var least && least < Tolerances.Huge)
            {
                AtLeast(heads[1 - known], least);
                return null;
            }

            return heads.Length + vector.Length == cone.Entries.Length ? cone : new(cone.Shape, [.. heads, .. vector]);
        }

        /// <summary>The bound on the norm, where that is affine.</summary>
        private static LinearForm? RadiusOf(ConeRow cone) => cone switch
        {
            { Kind: ConeKind.SecondOrder } => cone.Entries[0],
            { Entries: [{ IsConstant: true, Constant: var x }, { IsConstant: true, Constant: var y }, ..] } => LinearForm.Of(
                cone.Kind == ConeKind.Rotated ? Math.Sqrt(2 * x * y)
                : Math.Pow(x, cone.Exponent) * Math.Pow(y, 1 - cone.Exponent)),
            _ => null,
        };

        private static double LeastOtherSide(ConeRow cone, int known, double norm) => cone.Kind == ConeKind.Rotated
            ? norm * norm / (2 * cone.Entries[known].Constant)
            : Math.Pow(
                norm / Math.Pow(cone.Entries[known].Constant, cone.Shape.Weights[known]), 1 / cone.Shape.Weights[1 - known]);

        private ConeRow? ReduceExponential(ConeRow cone)
        {
            (LinearForm x, LinearForm y, LinearForm z) = (cone.Entries[0], cone.Entries[1], cone.Entries[2]);
            if (IsAtMostZero(y) || (IsAtMostZero(x) && !y.IsConstant))
            {
                AtLeast(x);
                Zero(y);
                AtLeast(z.Times(-1));
                return null;
            }

            if (y.IsConstant && z.IsConstant && y.Constant * Math.Exp(z.Constant / y.Constant) is < Tolerances.Huge and var least)
            {
                AtLeast(x, least);
                return null;
            }

            if (y.IsConstant && x is { IsConstant: true, Constant: > 0 })
            {
                AtLeast(z.Times(-1), y.Constant * (Math.Log(y.Constant) - Math.Log(x.Constant)));
                return null;
            }

            return cone;
        }

        /// <summary>
        /// A row whose diagonal element cannot be positive is zero, and one with nothing off the diagonal is a linear row. A
        /// matrix of order 2 is a rotated cone.
        /// </summary>
        private ConeRow? ReduceMatrix(ConeRow cone)
        {
            (int order, (int Row, int Column)[] places) = (cone.Shape.Order, cone.Shape.Places);
            LinearForm[] diagonal = [.. Enumerable.Repeat(LinearForm.Zero, order)];
            IEnumerable<int> all = Enumerable.Range(0, places.Length);
            foreach (int k in all.Where(cone.Shape.IsNonNegative))
            {
                diagonal[places[k].Row] = cone.Entries[k];
            }

            bool[] isCoupled = new bool[order];
            foreach (int k in all.Where(k => !cone.Shape.IsNonNegative(k) && !IsZero(cone.Entries[k])))
            {
                if (IsAtMostZero(diagonal[places[k].Row]) || IsAtMostZero(diagonal[places[k].Column]))
                {
                    Zero(cone.Entries[k]);
                }
                else
                {
                    isCoupled[places[k].Row] = isCoupled[places[k].Column] = true;
                }
            }

            int[] renumbered = new int[order];
            int count = 0;
            for (int i = 0; i < order; i++)
            {
                renumbered[i] = isCoupled[i] ? count++ : -1;
                if (!isCoupled[i])
                {
                    AtLeast(diagonal[i]);
                }
            }

            if (count == order && order > 2)
            {
                return cone;
            }

            int[] kept = [.. all.Where(k => isCoupled[places[k].Row] && isCoupled[places[k].Column])];
            (int, int) Renumbered(int k) => (renumbered[places[k].Row], renumbered[places[k].Column]);
            return count switch
            {
                0 => null,
                2 => new(ConeShape.Rotated,
                [
                    .. diagonal.Where((_, i) => isCoupled[i]),
                    cone.Entries[Array.Find(kept, k => !cone.Shape.IsNonNegative(k))].Times(Math.Sqrt(2)),
                ]),
                _ => new(
                    ConeShape.Semidefinite(count, Array.ConvertAll(kept, Renumbered)),
                    [.. kept.Select(k => cone.Entries[k])]),
            };
        }
    }
}
