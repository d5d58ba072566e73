using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// Your own code inside the search, passed in <see cref="SolveOptions.Extensions"/>. It declares the variables that it reads or
/// names, and sees those as the model has them, whatever presolve does to the rest.
/// </summary>
/// <remarks>
/// Callbacks may run on any thread, but within one solve never two at a time. A solve stays repeatable with several threads as
/// long as each callback's answer depends on its context alone. An exception from a callback ends the solve and reaches the
/// caller.
/// </remarks>
public sealed class Extension
{
    private readonly Variable[] _variables;
    private readonly HashSet<int> _indices;

    private Extension(string name, IEnumerable<Variable> variables, Delegate callback)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(variables);
        ArgumentNullException.ThrowIfNull(callback);
        _variables = [.. variables.Distinct()];
        if (_variables.Length == 0)
        {
            throw new ArgumentException("An extension must declare at least one variable.", nameof(variables));
        }

        foreach (Variable variable in _variables)
        {
            ArgumentNullException.ThrowIfNull(variable, nameof(variables));
            Require.OwnedBy(Owner, variable, nameof(variables));
        }

        _indices = [.. _variables.Select(variable => variable.Index)];
        (Name, Callback) = (name, callback);
    }

    /// <summary>The name, which messages and <see cref="SolveProgress.FoundBy"/> use.</summary>
    public string Name { get; }

    /// <summary>The declared variables, each once.</summary>
    public IReadOnlyList<Variable> Variables => _variables.AsReadOnly();

    /// <summary>An action on one of the contexts, whose type tells the kind of the extension.</summary>
    internal Delegate Callback { get; }

    internal Model Owner => _variables[0].Owner!;

    internal bool IsLazy => Callback is Action<LazyConstraintContext>;

    /// <summary>The name of its line in the statistics.</summary>
    internal string MethodName => field ??= "extensions." + Name;

    /// <summary>
    /// Narrows the bounds of each node by reasoning of your own. It must keep every solution that lies in the node.
    /// </summary>
    /// <param name="name">The extension's name.</param>
    /// <param name="variables">All the variables that the callback reads or names.</param>
    /// <param name="callback">Called at each node before its relaxation is solved, and again as its bounds narrow.</param>
    /// <exception cref="ArgumentException">The name is blank, or the variables are none or are not of one model.</exception>
    public static Extension Propagator(string name, IEnumerable<Variable> variables, Action<PropagatorContext> callback) =>
        new(name, variables, callback);

    /// <summary>Strengthens the relaxation by linear cuts that the model implies.</summary>
    /// <param name="name">The extension's name.</param>
    /// <param name="variables">All the variables that the callback reads or names.</param>
    /// <param name="callback">Called in each round of cuts, for as long as the rounds raise the bound.</param>
    /// <inheritdoc cref="Propagator" path="/exception"/>
    public static Extension Separator(string name, IEnumerable<Variable> variables, Action<SeparatorContext> callback) =>
        new(name, variables, callback);

    /// <summary>Proposes solutions. Each is checked, so a wrong one costs only time.</summary>
    /// <param name="name">The extension's name.</param>
    /// <param name="variables">All the variables that the callback reads or names.</param>
    /// <param name="callback">Called once at each node that is still open after its relaxation is solved.</param>
    /// <inheritdoc cref="Propagator" path="/exception"/>
    public static Extension Heuristic(string name, IEnumerable<Variable> variables, Action<HeuristicContext> callback) =>
        new(name, variables, callback);

    /// <summary>Chooses how nodes are split. Where it chooses nothing, the solver's own rules do.</summary>
    /// <param name="name">The extension's name.</param>
    /// <param name="variables">All the variables that the callback reads or names.</param>
    /// <param name="callback">Called at each node that is about to be split.</param>
    /// <inheritdoc cref="Propagator" path="/exception"/>
    public static Extension BranchingRule(string name, IEnumerable<Variable> variables, Action<BranchingContext> callback) =>
        new(name, variables, callback);

    /// <summary>Adds a demand that the model does not state. Only points that it accepts count as solutions.</summary>
    /// <param name="name">The extension's name.</param>
    /// <param name="variables">All the variables that the callback reads or names.</param>
    /// <param name="callback">
    /// Called for each candidate that meets the model, from whatever source. Its verdict must depend on the values alone.
    /// </param>
    /// <inheritdoc cref="Propagator" path="/exception"/>
    public static Extension LazyConstraint(
        string name, IEnumerable<Variable> variables, Action<LazyConstraintContext> callback) => new(name, variables, callback);

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal bool Declares(int variable) => _indices.Contains(variable);
}
