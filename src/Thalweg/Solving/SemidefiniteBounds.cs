using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Semidefinite;
using Thalweg.Structure;

namespace Thalweg.Solving;

/// <summary>The value of Shor's relaxation of a quadratic problem, alone or with its cuts.</summary>
internal static class SemidefiniteBounds
{
    private const int MostRounds = 3000, Steps = 40;

    /// <summary>The relaxation is solved when its residual, and its relative gap, are this small.</summary>
    private const double Accuracy = 1e-6;

    /// <summary>The bound, and whether it is the relaxation's value.</summary>
    /// <exception cref="NotSupportedException">The relaxation does not suit the problem.</exception>
    public static (SearchResult, bool IsSolved) Compute(Problem problem, bool withCuts, SearchSettings settings, MethodLog log)
    {
        QuadraticProblem? quadratic = SemidefiniteMethod.Recognize(problem with { Sets = [] }, settings.MemoryLimitBytes);
        if (!withCuts && (quadratic is null || ComplexMethod.Detect(problem, log, settings.Deadline) is not null))
        {
            return LiftedBounds.Compute(problem, LiftedStrength.Cliques, settings, log);
        }

        if (quadratic is null)
        {
            throw new NotSupportedException(
                $"This relaxation needs a quadratic model without cones, and a matrix of order {problem.VariableCount + 1}, "
                + $"which must be at most {SemidefiniteMethod.LargestOrder} and fit in memory. All variables need bounds, "
                + "and the rows can have two million terms when multiplied out.");
        }

        var box = new Box(problem.Lower, problem.Upper);
        return Enumerable.Range(0, box.Count).Any(j => box[j].IsEmpty)
            ? (SearchResult.Nothing with { Bound = double.PositiveInfinity }, true)
            : Converge(quadratic, new(box, problem.IsInteger), withCuts, settings, log);
    }

    private static (SearchResult, bool IsSolved) Converge(
        QuadraticProblem problem, Frame frame, bool withCuts, SearchSettings settings, MethodLog log)
    {
        var random = new Random(settings.Seed);
        var relaxation = new LowRankRelaxation(problem, random, settings.Deadline);
        var separator = new MatrixSeparator(problem, relaxation, log, random);
        relaxation.Load(frame, null);
        double bound = double.NegativeInfinity;
        bool isSolved = false;
        for (int round = 0; round < MostRounds && !isSolved && !settings.Deadline.Expired; round++)
        {
            relaxation.Minimize(Steps);
            bound = Math.Max(bound, relaxation.Bound());
            if (bound > relaxation.Ceiling)
            {
                return (SearchResult.Nothing with { Bound = double.PositiveInfinity }, true);
            }

            settings.OnProgress?.Invoke(bound, 0, 0);
            relaxation.Advance();
            double violation = withCuts ? separator.Separate(Accuracy, withLargerCliques: false) : 0;
            double gap = relaxation.Value - bound;
            isSolved =
                Math.Max(violation, relaxation.Residual) <= 10 * Accuracy && gap <= Accuracy * Math.Max(1, Math.Abs(bound));
            relaxation.Widen(Math.Max(violation, gap / (relaxation.Unit * frame.Order)));
        }

        SearchEnd end = settings.Deadline.Expired ? SearchEnd.Deadline : SearchEnd.Exhausted;
        return (SearchResult.Nothing with { End = end, Bound = bound, Work = relaxation.Work }, isSolved);
    }
}
