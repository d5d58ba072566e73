using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// The range of a sum of terms, rounded outward. Unbounded terms are counted apart, so that one can be taken out again.
/// </summary>
internal struct Activity
{
    /// <summary>A term beyond this would swamp the others, and counts as unbounded.</summary>
    private const double LargestTerm = 1e15;

    private LowerSum _least;
    private LowerSum _negatedGreatest;

    public readonly Interval Range => new(_least.Total, -_negatedGreatest.Total);

    /// <summary>The activity of the form's terms, without its constant.</summary>
    public static Activity Of(LinearForm form, Interval[] ranges)
    {
        var activity = default(Activity);
        (int[] nodes, double[] coefficients) = (form.Nodes, form.Coefficients);
        for (int k = 0; k < nodes.Length; k++)
        {
            Interval term = coefficients[k] * ranges[nodes[k]];
            activity._least.Add(term.Lower);
            activity._negatedGreatest.Add(-term.Upper);
        }

        return activity;
    }

    /// <summary>The range of the other terms. The node's range must be the one that this activity was computed from.</summary>
    public readonly Interval Without(double coefficient, Interval range)
    {
        Interval term = coefficient * range;
        return new(_least.Without(term.Lower), -_negatedGreatest.Without(-term.Upper));
    }

    /// <summary>
    /// By how much the sum must miss the sides, on the scale of the feasibility tolerance; not positive if it need not.
    /// </summary>
    public readonly double Violation(Interval sides, double rowScale) => Math.Max(
        (_least.Total - sides.Upper) / Math.Max(rowScale, Tolerances.SummandScale * _least.Largest),
        (sides.Lower + _negatedGreatest.Total) / Math.Max(rowScale, Tolerances.SummandScale * _negatedGreatest.Largest));

    private struct LowerSum
    {
        private double _finite;
        private int _unbounded;

        public double Largest { get; private set; }

        public readonly double Total => _unbounded > 0 ? double.NegativeInfinity : _finite;

        public void Add(double term)
        {
            if (Math.Abs(term) <= LargestTerm)
            {
                _finite = Rounding.AddDown(_finite, term);
                Largest = double.MaxNative(Largest, Math.Abs(term));
            }
            else
            {
                _unbounded++;
            }
        }

        public readonly double Without(double term) => Math.Abs(term) <= LargestTerm ? Rounding.AddDown(Total, -term)
            : _unbounded == 1 ? _finite : double.NegativeInfinity;
    }
}
