using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Complex;
using Thalweg.Structure.Lifting;

namespace Thalweg.Solving;

/// <summary>
/// Searches a quadratic problem in complex numbers by its lifted relaxation. It takes the problem before presolve, whose
/// substitutions and derived bounds would hide that a common phase makes no difference.
/// </summary>
internal static class ComplexMethod
{
    /// <summary>A clique with more entries gets no columns of its own, only the minors that the model has.</summary>
    private const int LargestClique = 100;

    /// <summary>The share of the entries that must be complex.</summary>
    private const double ComplexShare = 0.6;

    /// <summary>The result is <see cref="SearchResult.Nothing"/> if the method does not suit the problem.</summary>
    public static SearchResult Solve(Problem problem, IGate gate, SearchSettings settings, MethodLog log) =>
        Detect(problem, log, settings.Deadline) is { } model ? Search(model, gate, settings, log) : SearchResult.Nothing;

    public static SearchResult Search(LiftedModel model, IGate gate, SearchSettings settings, MethodLog log) =>
        new Tree(new ComplexNodes(model, settings, gate, log), settings).Run();

    /// <summary>
    /// The lifted model, if all entries are bounded, and most are complex with a magnitude that the problem speaks of. Pairs with
    /// real weights throughout are points of a plane, whose distances the lifted relaxation bounds poorly.
    /// </summary>
    public static LiftedModel? Detect(Problem problem, MethodLog log, Deadline deadline)
    {
        Method method = log[ComplexSwitches.Search];
        if (!method.Enabled || problem.Sets.Length > 0 || !ComplexPairing.MayApply(problem)
            || QuadraticReader.Read(problem, deadline) is not { } quadratic)
        {
            return null;
        }

        var pairing = new ComplexPairing(quadratic);
        HashSet<int> squared =
            [.. quadratic.Functions.SelectMany(f => f.Products).Where(p => p.First == p.Second).Select(p => p.First)];
        if (!pairing.HasImaginaryWeights
            || pairing.Entries.Count(entry =>
            !entry.IsReal && squared.Contains(entry.Real)) < ComplexShare * pairing.Entries.Length)
        {
            return null;
        }

        using Method.Call call = method.Begin();
        LiftedModel model = Lifter.Build(problem, quadratic, pairing.Entries, LargestClique, deadline);
        var box = new PolarBox(model, model.Bounds);
        bool isBounded = !new PolarPropagation(model, log.Fork(), null, deadline).Propagate(box, double.PositiveInfinity)
            || Array.TrueForAll(model.Entries, entry => box[entry.Square].IsBounded);
        method.Successes += isBounded ? 1 : 0;
        return isBounded ? model : null;
    }
}
