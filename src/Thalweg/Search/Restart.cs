using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>
/// A smaller problem on which to search afresh (Achterberg 2007). It holds every solution below the cut-off, and those that it
/// lacks are at least the cut-off's bound.
/// </summary>
internal sealed record Restart(Problem Problem, double Cutoff, double CutoffBound)
{
    public const string Name = "restarts";

    /// <summary>The share of the integer variables that must have been fixed, or of the nonlinear arguments clarified.</summary>
    private const double LeastShare = 0.2;

    /// <summary>A tree gets this multiple of the root's work to end by itself, since a restart pays for the root again.</summary>
    private const double LeastGrowth = 3;

    /// <summary>Beyond this multiple of the root's work, and an allowance, too much of the tree would be lost.</summary>
    private const double MostGrowth = 10;

    private const long Allowance = 150_000_000;

    /// <summary>The restart that a worker's global bounds call for, if any.</summary>
    public static Restart? Consider(SearchState search, long rootWork, long work)
    {
        if (work < LeastGrowth * rootWork || work > Allowance + (MostGrowth * rootWork))
        {
            return null;
        }

        (Problem problem, Box bounds, Formulation formulation) = (search.Problem, search.GlobalBounds, search.Formulation);
        Interval Before(int variable) => new(problem.Lower[variable], problem.Upper[variable]);
        bool IsFixed(int variable) => bounds.IsFixed(variable) && !Before(variable).IsPoint;
        bool IsClarified(int variable) => IsFixed(variable) || (bounds[variable].IsBounded && !Before(variable).IsBounded)
            || (HasSign(bounds[variable]) && !HasSign(Before(variable)));
        IEnumerable<int> arguments = formulation.Terms.Where(term => !term.IsImplied && !term.IsConvexWhereNeeded(formulation.Bounds))
            .SelectMany(term => term.Arguments).Where(column => column < problem.VariableCount).Distinct();
        if (!IsCommon(formulation.Integers, IsFixed) && !IsCommon([.. arguments], IsClarified))
        {
            return null;
        }

        Problem smaller = problem with { Lower = bounds.Lower[..problem.VariableCount], Upper = bounds.Upper[..problem.VariableCount] };
        return new(smaller, search.Incumbent.Cutoff, search.Incumbent.CutoffBound);
    }

    private static bool HasSign(Interval range) => range.Lower >= 0 || range.Upper <= 0;

    private static bool IsCommon(int[] variables, Func<int, bool> holds) => variables.Count(holds) >= Math.Max(1, LeastShare * variables.Length);
}
