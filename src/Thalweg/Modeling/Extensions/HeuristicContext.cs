using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The context of <see cref="Extension.Heuristic"/>.</summary>
public sealed class HeuristicContext : RelaxationContext
{
    internal HeuristicContext(Extension extension, INodeView node)
        : base(extension, node)
    {
    }

    internal List<(int Variable, double Value)[]> Proposals { get; } = [];

    /// <summary>
    /// Proposes values for some or all of the declared variables, inside the node or not. When the call has returned, a short
    /// search finds values for the model's other variables, and the point is checked like any other. A value that
    /// presolve has ruled out is moved to the nearest that it has not.
    /// </summary>
    /// <exception cref="ArgumentException">A value is not finite, or a variable is listed twice.</exception>
    public void Propose(IEnumerable<(Variable Variable, double Value)> values)
    {
        RequireCurrent();
        ArgumentNullException.ThrowIfNull(values);
        (int Variable, double Value)[] proposal =
            [.. values.Select(pair => (IndexOf(pair.Variable, nameof(values)), Require.Finite(pair.Value, nameof(values))))];
        if (proposal.DistinctBy(pair => pair.Variable).Count() < proposal.Length)
        {
            throw new ArgumentException("A variable is listed twice.", nameof(values));
        }

        Proposals.Add(proposal);
    }
}
