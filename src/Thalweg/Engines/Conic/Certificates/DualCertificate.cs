using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Certificates;

/// <summary>Bounds that hold whatever errors the interior-point method has made (Jansson, Chaykin and Keil 2007).</summary>
/// <remarks>
/// For duals of the right signs and in the dual cones, the Lagrangian is at most the objective at every feasible point. With the
/// objective replaced by its tangent it is linear, and its minimum over the variable bounds is a bound. Without the objective, a
/// positive minimum proves that there is no feasible point. Rounding is covered by running error bounds. The one step that rests
/// on a tolerance: where the minimum needs an infinite bound, a negligible slope counts as zero.
/// </remarks>
internal sealed class DualCertificate(ConicProblem problem, ConeMembership cones)
{
    /// <summary>
    /// A negligible slope is still charged for this many times the variable's value, since the optimum may lie farther out.
    /// </summary>
    private const double Reach = 4;

    /// <summary>A slope is real unless its terms cancel to this fraction, or it has no cost and the others dwarf it.</summary>
    private const double Cancellation = 1e-3;

    /// <summary>
    /// The slope of a ray is negligible within this fraction of its terms, and is charged for the distance after it.
    /// </summary>
    private const double RayCancellation = 1e-9, RayReach = 1e7;

    /// <summary>Negligible slopes that move the bound by more than this fraction raise a doubt.</summary>
    private const double Doubtful = 1e-8;

    /// <summary>
    /// Beyond this share of the bound, the charges show a point that is running off, as it does when log x is maximised.
    /// </summary>
    private const double LargestCharge = 1e-2;

    /// <summary>
    /// The same for the slopes whose terms do not cancel, absolutely and as a share of the bound. It applies with exponential and
    /// power cones, along which an objective can rise so slowly that its other terms hide the charge.
    /// </summary>
    private const double LargestLoneCharge = 1e-4, LargestLoneShare = 1e-6;

    private readonly Sum[] _slopes = new Sum[problem.VariableCount];
    private Sum _value;

    /// <summary>What the negligible slopes have been charged: all of them, and those whose terms do not cancel.</summary>
    private double _charge, _loneCharge;

    /// <summary>The fractions of a ray's largest element below which elements are tried as zeros.</summary>
    public static ReadOnlySpan<double> Thresholds => [0, 1e-13, 1e-10, 1e-7, 1e-4];

    /// <summary>The slopes that are sure, of the last bound.</summary>
    public double[] ReducedCosts { get; private set; } = [];

    /// <summary>Moves the duals to where they are valid, and derives their bound.</summary>
    public double Bound(PrimalDual solution)
    {
        ReducedCosts = new double[_slopes.Length];
        if (!Accumulate(solution))
        {
            return double.NegativeInfinity;
        }

        _value.Add(problem.Constant);
        foreach ((int first, int second, double coefficient) in problem.Quadratic)
        {
            _slopes[first].Add(coefficient * solution.Point[second]);
            _slopes[second].Add(coefficient * solution.Point[first]);
            _value.Add(-coefficient * solution.Point[first] * solution.Point[second]);
        }

        double largest = 0;
        for (int j = 0; j < _slopes.Length; j++)
        {
            _slopes[j].Add(problem.Cost[j]);
            largest = Math.Max(largest, _slopes[j].Magnitude);
        }

        for (int j = 0; j < _slopes.Length; j++)
        {
            Sum slope = _slopes[j];
            double negligible = Math.Min(
                Tolerances.Dual * Math.Max(1, Tolerances.SummandScale * slope.Magnitude),
                Math.Max(Cancellation * slope.Magnitude, problem.Cost[j] == 0 ? Tolerances.Dual * largest : 0));
            if (!AddMinimum(j, negligible, Reach * Math.Abs(solution.Point[j])))
            {
                return double.NegativeInfinity;
            }
        }

        double bound = _value.Value - _value.Error, size = Math.Max(1, Math.Abs(bound - problem.Constant));
        bool isDoubtful = _charge > LargestCharge * size
            || (_loneCharge > Math.Max(LargestLoneCharge, LargestLoneShare * size)
                && problem.Cones.Exists(block => block.Kind is ConicKind.Exponential or ConicKind.Power))
            || (_charge > Reach * Doubtful * Math.Max(1, Math.Abs(bound)) && MayBeIllPosed());
        return double.IsFinite(bound) && !isDoubtful ? bound : double.NegativeInfinity;
    }

    /// <summary>Whether the duals, which it cleans, prove that no point is within the margin of every row and cone.</summary>
    public bool ProvesInfeasible(PrimalDual ray, double margin)
    {
        ReducedCosts = new double[_slopes.Length];
        double largest = ray.ConeDuals.Append(ray.RowDuals).Max(dual => DenseKernels.MaxNorm(dual));
        foreach (double threshold in Thresholds)
        {
            Clean(ray.RowDuals, threshold * largest);
            double weight = DenseKernels.SumNorm(ray.RowDuals);
            for (int c = 0; c < problem.Cones.Count; c++)
            {
                Clean(problem.Cones[c], ray.ConeDuals[c], threshold * largest);
                weight += ConeMembership.Heads(problem.Cones[c]).Sum(place => Math.Abs(ray.ConeDuals[c][place]));
            }

            bool isFinite = Accumulate(ray);
            for (int j = 0; isFinite && j < _slopes.Length; j++)
            {
                isFinite = AddMinimum(j, RayCancellation * _slopes[j].Magnitude, RayReach);
            }

            if (isFinite)
            {
                return _value.Value - _value.Error > margin * weight;
            }
        }

        return false;
    }

    public static void Clean(double[] values, double threshold)
    {
        foreach (ref double value in values.AsSpan())
        {
            value = Math.Abs(value) < threshold ? 0 : value;
        }
    }

    /// <summary>A matrix also loses the rows and columns of its small diagonal elements.</summary>
    private static void Clean(ConicBlock block, double[] dual, double threshold)
    {
        Clean(dual, threshold);
        if (!block.IsMatrix)
        {
            return;
        }

        bool[] isSmall = [.. ConeMembership.Heads(block).Select(place => dual[place] < threshold)];
        for (int k = 0; k < dual.Length; k++)
        {
            dual[k] = isSmall[k % block.Size] || isSmall[k / block.Size % block.Size] ? 0 : dual[k];
        }
    }

    /// <summary>
    /// Small slopes that do not add up to nothing are the mark of a point that runs off, since no dual is strictly feasible.
    /// The optimum over a semidefinite cone can then jump under the least change of a coefficient, so one that has been rounded
    /// can leave it far below the duals' value. Coefficients with few binary digits, such as small integers, have not been
    /// rounded.
    /// </summary>
    private bool MayBeIllPosed() =>
        problem.Cones.Exists(block => block.IsMatrix && block.Size > 2)
        && problem.Cones.SelectMany(block => block.Entries).Where(entry => entry.Variable != ConicEntry.One)
            .Select(entry => entry.Coefficient).Concat(problem.Rows.SelectMany(row => row.Coefficients)).Concat(problem.Cost)
            .Any(coefficient => (float)coefficient != coefficient);

    /// <summary>Sums the Lagrangian without the objective. False if a dual is not finite.</summary>
    private bool Accumulate(PrimalDual duals)
    {
        Array.Clear(_slopes);
        (_value, _charge, _loneCharge) = (default, 0, 0);
        for (int i = 0; i < problem.Rows.Count; i++)
        {
            double side = duals.RowDuals[i] > 0 ? problem.RowLower[i] : problem.RowUpper[i];
            double dual = duals.RowDuals[i] = double.IsFinite(side) ? duals.RowDuals[i] : 0;
            (int[] variables, double[] coefficients, double constant) = problem.Rows[i];
            _value.Add(dual == 0 ? 0 : dual * side);
            _value.Add(-dual * constant);
            for (int k = 0; k < variables.Length; k++)
            {
                _slopes[variables[k]].Add(-dual * coefficients[k]);
            }
        }

        for (int c = 0; c < problem.Cones.Count; c++)
        {
            (ConicBlock block, double[] dual) = (problem.Cones[c], duals.ConeDuals[c]);
            if (!double.IsFinite(DenseKernels.MaxNorm(dual)))
            {
                return false;
            }

            cones.MoveIntoDual(block, dual);
            foreach (ConicEntry entry in block.Entries)
            {
                ref Sum sum = ref entry.Variable == ConicEntry.One ? ref _value : ref _slopes[entry.Variable];
                sum.Add(-block.CountOf(entry) * entry.Coefficient * dual[block.PlaceOf(entry)]);
            }
        }

        return double.IsFinite(_value.Value);
    }

    /// <summary>Adds the least value of a variable's term. False if that is minus infinity.</summary>
    private bool AddMinimum(int variable, double negligible, double reach)
    {
        (double slope, double error) = (_slopes[variable].Value, _slopes[variable].Error);
        (double lower, double upper) = (problem.Lower[variable], problem.Upper[variable]);
        double least = Math.Min(Least(slope - error), Least(slope + error));
        if (double.IsFinite(least))
        {
            _value.Add(least);
            ReducedCosts[variable] = Math.Sign(slope) * Math.Max(0, Math.Abs(slope) - error);
            return true;
        }

        double finiteBound = double.IsFinite(lower) ? lower : double.IsFinite(upper) ? upper : 0;
        double charge = (Math.Abs(slope) + error) * Math.Max(reach, Math.Abs(finiteBound));
        _value.Add(-charge);
        _charge += charge;
        _loneCharge += Math.Abs(slope) > Cancellation * _slopes[variable].Magnitude ? charge : 0;
        return Math.Abs(slope) <= negligible;

        double Least(double d) => d == 0 ? 0 : d * (d > 0 ? lower : upper);
    }

    /// <summary>A compensated sum of products, and a bound on its rounding error.</summary>
    private struct Sum
    {
        private CompensatedSum _sum;

        public double Magnitude { get; private set; }

        public readonly double Value => _sum.Value;

        public readonly double Error => 3 * ConeMembership.Roundoff * Magnitude;

        public void Add(double term)
        {
            _sum.Add(term);
            Magnitude += Math.Abs(term);
        }
    }
}
