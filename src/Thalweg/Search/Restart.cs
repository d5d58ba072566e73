using Thalweg.Expressions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>
/// A smaller problem on which to search afresh (Achterberg 2007). It holds every solution below the cut-off, and those that it
/// lacks are at least the cut-off's bound.
/// </summary>
internal sealed record Restart(Problem Problem, double Cutoff, double CutoffBound)
{
    public const string Name = "restarts";

    /// <summary>The share of the integer variables that must have been fixed, or of the nonconvex terms clarified.</summary>
    private const double LeastShare = 0.2;

    /// <summary>A tree gets this multiple of the root's work to end by itself, since a restart pays for the root again.</summary>
    private const double LeastGrowth = 2;

    /// <summary>Beyond this multiple of the root's work, and an allowance, too much of the tree would be lost.</summary>
    private const double MostGrowth = 10;

    private const long Allowance = 150_000_000;

    /// <summary>A tree that has closed this share of the gap that its root left is likely to end soon.</summary>
    private const double MostProgress = 0.5;

    /// <summary>
    /// The restart that a worker's global bounds call for, if any, given the work and bound after the root and now.
    /// </summary>
    public static Restart? Consider(SearchState search, (long Work, double Bound) root, (long Work, double Bound) now)
    {
        if (now.Work < LeastGrowth * root.Work || now.Work > Allowance + (MostGrowth * root.Work)
            || now.Bound - root.Bound > MostProgress * (search.Incumbent.Cutoff - root.Bound))
        {
            return null;
        }

        (Problem problem, Box bounds, Formulation formulation) = (search.Problem, search.GlobalBounds, search.Formulation);
        bool IsFixed(int variable) => bounds.IsFixed(variable) && problem.Lower[variable] < problem.Upper[variable];

        // Only the variables' bounds carry over.
        bool IsNewlyBounded(int column) =>
            column < problem.VariableCount && bounds[column].IsBounded && !formulation.Bounds[column].IsBounded;
        bool IsClarified(Term term) => term.IsConvexWhereNeeded(bounds) || Array.Exists(term.Arguments, IsNewlyBounded);
        Term[] nonconvex =
            Array.FindAll(formulation.Terms, term => !term.IsImplied && !term.IsConvexWhereNeeded(formulation.Bounds));
        if (!IsCommon(formulation.Integers, IsFixed) && !IsCommon(nonconvex, IsClarified))
        {
            return null;
        }

        Problem smaller =
            problem with { Lower = bounds.Lower[..problem.VariableCount], Upper = bounds.Upper[..problem.VariableCount] };
        return new(smaller, search.Incumbent.Cutoff, search.Incumbent.CutoffBound);
    }

    private static bool IsCommon<T>(T[] items, Func<T, bool> holds) =>
        items.Count(holds) >= Math.Max(1, LeastShare * items.Length);
}
