using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// A function of the problem's variables that is convex or concave as a whole, and so is cut by its tangent planes.
/// </summary>
/// <param name="result">The column that stands for the function.</param>
/// <param name="variables">Its variables.</param>
/// <param name="region">The bounds within which the curvature is proved, by variable.</param>
internal abstract class GradientTerm(int result, int[] variables, Box region) : Term(new(result), variables)
{
    /// <summary>
    /// The shares of the way to the middle of the box by which a point moves, in turn, until its tangent is usable.
    /// </summary>
    private static readonly double[] Retreats = [0, 1e-6, 1e-4, 1e-2, 0.1, 0.5];

    private const double SteepestSlope = 1e8;

    /// <summary>The rounding error of a tangent, relative to the sizes of its parts.</summary>
    private const double Margin = 1e-13;

    private readonly double[] _gradient = new double[variables.Length];
    private readonly double[] _saved = new double[variables.Length];

    public override bool HasParameters => false;

    protected Box Region => region;

    public override bool Propagates => false;

    public override bool Propagate(Domain domain) => true;

    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
    }

    public override bool IsConvex(Side side, Box box) => Needs.Has(side);

    public override bool TryEstimateAt(Side side, ReadOnlySpan<double> point, Box box, RowBuilder row)
    {
        double[] reference = row.Scratch;
        foreach (double retreat in Needs.Has(side) ? Retreats : [])
        {
            for (int k = 0; k < Arguments.Length; k++)
            {
                Interval range = region[Arguments[k]];
                double x = range.Clamp(point[Arguments[k]]);
                Interval near = range.Intersect(new(x - Math.Max(1, Math.Abs(x)), x + Math.Max(1, Math.Abs(x))));
                reference[Arguments[k]] = _saved[k] = x + (retreat * (((near.Lower + near.Upper) / 2) - x));
            }

            double value = Gradient(reference, _gradient);
            if (double.IsFinite(value) && Array.TrueForAll(_gradient, slope => Math.Abs(slope) <= SteepestSlope))
            {
                AddTangent(side.Sign(), value, row);
                return true;
            }
        }

        return false;
    }

    /// <summary>Returns the value, and fills in the derivative by each argument.</summary>
    protected abstract double Gradient(ReadOnlySpan<double> point, Span<double> gradient);

    private void AddTangent(double sign, double value, RowBuilder row)
    {
        double size = Math.Abs(value);
        row.Add(Result, sign);
        row.AddConstant(-sign * value);
        for (int k = 0; k < Arguments.Length; k++)
        {
            row.Add(Arguments[k], -sign * _gradient[k]);
            row.AddConstant(sign * _gradient[k] * _saved[k]);
            size += Math.Abs(_gradient[k] * _saved[k]);
        }

        row.AddConstant(Margin * size);
    }
}
