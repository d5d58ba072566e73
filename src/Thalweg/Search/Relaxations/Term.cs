using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>The sides from which a column is to be held to its definition: Under means column &gt;= definition.</summary>
[Flags]
internal enum Needs : byte
{
    None = 0,
    Under = 1,
    Over = 2,
    Both = Under | Over,
}

internal static class NeedsExtensions
{
    public static Needs AsNeed(this Side side) => side == Side.Under ? Needs.Under : Needs.Over;

    public static bool Has(this Needs needs, Side side) => (needs & side.AsNeed()) != 0;

    /// <summary>What is needed of x when this is needed of factor times x.</summary>
    public static Needs Times(this Needs needs, double factor) =>
        factor >= 0 || needs is Needs.None or Needs.Both ? needs : Needs.Both ^ needs;

    /// <summary>What is needed of x when this is needed of x times a factor in the range.</summary>
    public static Needs Times(this Needs needs, Interval factor) =>
        (factor.Upper > 0 ? needs : Needs.None) | (factor.Lower < 0 ? needs.Times(-1) : Needs.None);
}

/// <summary>
/// The nonlinear relation Result = f(Arguments) between columns, with its propagation and its linear estimators.
/// </summary>
/// <remarks>
/// An estimator is known by a side and one number, its parameter, from which it can be built for any box. So a row of the LP
/// follows the bounds from node to node, and is never out of date or out of place.
/// </remarks>
internal abstract class Term(Affine result, int[] arguments)
{
    public Affine Result { get; } = result;

    public int[] Arguments { get; } = arguments;

    /// <summary>The sides on which the term is estimated. With none it only propagates.</summary>
    public Needs Needs { get; set; }

    /// <summary>
    /// The column on whose behalf the term is enforced: where that one's error harms no row, neither does the term's. -1 for all.
    /// </summary>
    public int Owner { get; init; } = result.Column;

    /// <summary>Whether the other terms imply this one, so that it gives cuts but is never branched for.</summary>
    public bool IsImplied { get; init; }

    /// <summary>Whether estimators can be built again from their parameters. If not, each is valid everywhere as it is.</summary>
    public virtual bool HasParameters => true;

    /// <summary>The work of computing the value.</summary>
    public virtual long Work => 20;

    /// <summary>The value of f, which is not finite where f is undefined.</summary>
    public abstract double Value(ReadOnlySpan<double> point);

    /// <summary>Whether <see cref="Propagate"/> can narrow anything.</summary>
    public virtual bool Propagates => true;

    /// <summary>Narrows the result and the arguments; false if no point of the domain satisfies the term.</summary>
    public abstract bool Propagate(Domain domain);

    /// <summary>Passes this term's needs on to its arguments, given their ranges under the variables' bounds alone.</summary>
    public abstract void PassNeeds(Box ranges, Span<Needs> needs);

    /// <summary>Whether cuts alone can close the gap on this side within the box.</summary>
    public abstract bool IsConvex(Side side, Box box);

    public bool IsConvexWhereNeeded(Box box) =>
        (!Needs.Has(Side.Under) || IsConvex(Side.Under, box)) && (!Needs.Has(Side.Over) || IsConvex(Side.Over, box));

    /// <summary>The parameter of the estimator that is best at the point.</summary>
    public virtual double ParameterAt(Side side, Box box, ReadOnlySpan<double> point) => 0;

    /// <summary>The parameters of the estimators with which a relaxation starts.</summary>
    public virtual IEnumerable<double> InitialParameters(Side side, Box box) => [];

    /// <summary>Adds side.Sign() x (Result - estimator) to the row; false if there is no such estimator on the box.</summary>
    public virtual bool TryEstimate(Side side, double parameter, Box box, RowBuilder row) => false;

    /// <summary>Whether an estimator rests on the result's bounds as well as on the arguments'.</summary>
    public virtual bool DependsOnResult(double parameter) => false;

    /// <summary>As <see cref="TryEstimate"/>, for the estimator that is best at the point.</summary>
    public virtual bool TryEstimateAt(Side side, ReadOnlySpan<double> point, Box box, RowBuilder row) =>
        TryEstimate(side, ParameterAt(side, box, point), box, row);

    /// <summary>A value of an argument, such as a pole, at which to split it in preference to any other.</summary>
    public virtual double? SplitPoint(int column, Box box) => null;

    /// <summary>A term that another worker can use at the same time.</summary>
    public virtual Term ForAnotherWorker() => this;
}
