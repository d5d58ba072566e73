using Thalweg.Modeling;

namespace Thalweg.Search.Extensions;

/// <summary>The extensions of one solve, shared by its workers.</summary>
internal sealed class ExtensionSet
{
    private readonly ModelSnapshot _model;
    private readonly IReadOnlyList<Extension> _extensions;
    private readonly (Extension Extension, Variable? Continuous)[] _lazy;
    private readonly Lock _turn = new();

    /// <exception cref="ArgumentException">An extension is of another model.</exception>
    public ExtensionSet(ModelSnapshot model, IReadOnlyList<Extension> extensions)
    {
        if (extensions.FirstOrDefault(extension => extension.Owner != model.Model) is { } stranger)
        {
            throw new ArgumentException($"The extension '{stranger}' declares variables of another model.");
        }

        (_model, _extensions) = (model, extensions);
        _lazy =
        [
            .. extensions.Where(extension => extension.IsLazy)
                .Select(lazy => (lazy, lazy.Variables.FirstOrDefault(variable => !model.Variables[variable.Index].IsInteger))),
        ];
    }

    public bool HasLazyConstraints => _lazy.Length > 0;

    public IEnumerable<int> Variables =>
        _extensions.SelectMany(extension => extension.Variables).Select(variable => variable.Index);

    /// <summary>Whether every lazy constraint accepts a point that meets the model. If not, the refusals say why.</summary>
    public bool Accepts(double[] modelPoint, Refusals refusals)
    {
        foreach ((Extension lazy, Variable? continuous) in _lazy)
        {
            LazyConstraintContext verdict = ExtensionContext.Call(new LazyConstraintContext(lazy, modelPoint, continuous), _turn);
            refusals.Pending.AddRange(verdict.Violated.Select(constraint => (constraint, lazy.MethodName)));
            if (verdict.IsRejected)
            {
                refusals.Reject(lazy, modelPoint);
            }

            if (verdict.IsRejected || verdict.Violated.Count > 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>One worker's methods, with the extensions before the solver's own.</summary>
    public Strategy AddTo(Strategy strategy)
    {
        LazyEnforcement[] lazy = HasLazyConstraints ? [new()] : [];
        return strategy with
        {
            BoxPropagators =
                [.. Of<PropagatorContext>().Select(user => new UserPropagator(user, _turn)), .. strategy.BoxPropagators],
            Separators =
                [.. lazy, .. Of<SeparatorContext>().Select(user => new UserSeparator(user, _turn)), .. strategy.Separators],
            Enforcers = [.. lazy, .. strategy.Enforcers],
            Heuristics = [.. Of<HeuristicContext>().Select(user => new UserHeuristic(user, _turn)), .. strategy.Heuristics],
            BranchingRules =
            [
                .. lazy,
                .. Of<BranchingContext>().Select(user => new UserBranching(user, _turn, _model)),
                .. strategy.BranchingRules,
            ],
        };
    }

    private IEnumerable<Extension> Of<TContext>() => _extensions.Where(extension => extension.Callback is Action<TContext>);
}
