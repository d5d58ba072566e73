using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Complex;
using Thalweg.Structure.Lifting;

namespace Thalweg.Solving;

/// <summary>What holds W = w w* together.</summary>
internal enum LiftedStrength
{
    /// <summary>A second-order cone on each 2 x 2 minor that the problem uses.</summary>
    Minors,

    /// <summary>Also cuts on the cliques of a chordal extension, until they gain no more.</summary>
    Cuts,

    /// <summary>Semidefinite cliques, as far as memory allows.</summary>
    Cliques,
}

/// <summary>
/// The conic bounds of a real or complex quadratic problem, on its sparsity pattern. Each minor has the hull of the ranges that
/// the closed-form rules find.
/// </summary>
internal static class LiftedBounds
{
    private const int MostRounds = 100, Patience = 5;

    /// <summary>Cuts have converged when <see cref="Patience"/> rounds in a row each gain less than this, relatively.</summary>
    private const double LeastGain = 1e-6;

    /// <summary>A solve that stalls with its bound this close to its objective, relatively, has found the value.</summary>
    private const double StalledGap = 1e-5;

    /// <summary>The memory for each pair of real numbers of a semidefinite clique.</summary>
    private const double BytesPerPair = 16;

    /// <summary>The bound, and whether it is the relaxation's value.</summary>
    /// <exception cref="NotSupportedException">The problem is not quadratic.</exception>
    public static (SearchResult, bool IsSolved) Compute(
        Problem problem, LiftedStrength strength, SearchSettings settings, MethodLog log)
    {
        Deadline deadline = settings.Deadline;
        if (QuadraticReader.Read(problem, deadline) is not { } quadratic)
        {
            return deadline.Expired
                ? (SearchResult.Nothing with { End = SearchEnd.Deadline }, false)
                : throw new NotSupportedException(
                    "This relaxation needs a quadratic model, with at most second-order cones and four million products.");
        }

        long memory = Math.Min(settings.MemoryLimitBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);
        int largestClique = strength == LiftedStrength.Minors ? 0 : (int)Math.Pow(4 * memory / BytesPerPair, 0.25);
        var pairing = new ComplexPairing(quadratic);

        // Pairs with real weights gain nothing from being complex, and would lose the envelopes of their products.
        pairing = pairing.HasImaginaryWeights ? pairing : new(quadratic, mayPair: false);
        LiftedModel model = Lifter.Build(problem, quadratic, pairing.Entries, largestClique, deadline);
        var box = new PolarBox(model, model.Bounds);
        if (!new PolarPropagation(model, log, null, deadline).Propagate(box, double.PositiveInfinity))
        {
            return (SearchResult.Nothing with { Bound = double.PositiveInfinity }, true);
        }

        ConicOptions options = new() { Deadline = deadline, MemoryLimit = memory, Threads = settings.Threads };
        var relaxation = new LiftedRelaxation(model, log, null, options)
        {
            LargestSemidefinite = strength switch { LiftedStrength.Cliques => int.MaxValue, LiftedStrength.Cuts => 0, _ => null },
        };
        Relaxed relaxed = relaxation.Solve(box, double.PositiveInfinity);
        (double bound, int idle) = (relaxed.Bound, 0);
        for (int round = 0; round < MostRounds && idle < Patience
            && relaxed.Values is { } values && relaxation.Separate(values) > 0; round++)
        {
            relaxed = relaxation.Solve(box, double.PositiveInfinity);
            idle = relaxed.Bound - bound > LeastGain * Math.Max(1, Math.Abs(relaxed.Bound)) ? 0 : idle + 1;
            bound = Math.Max(bound, relaxed.Bound);
        }

        SearchEnd end = relaxed.Status switch
        {
            ConicStatus.Interrupted => SearchEnd.Deadline,
            ConicStatus.TooLarge => SearchEnd.MemoryLimit,
            _ => SearchEnd.Exhausted,
        };
        bool isSolved = double.IsPositiveInfinity(bound) || (relaxed.Status is ConicStatus.Optimal or ConicStatus.Stalled
            && Math.Abs(relaxed.Objective - bound) <= StalledGap * Math.Max(1, Math.Abs(bound)) && double.IsFinite(bound));
        return (SearchResult.Nothing with { End = end, Bound = bound, Work = relaxation.Work }, isSolved);
    }
}
