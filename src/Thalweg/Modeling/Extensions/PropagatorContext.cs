using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The context of <see cref="Extension.Propagator"/>.</summary>
public sealed class PropagatorContext : NodeContext
{
    internal PropagatorContext(Extension extension, INodeView node)
        : base(extension, node)
    {
    }

    internal bool IsPruned { get; private set; }

    /// <summary>
    /// States that every solution in the node has the variable within these bounds, and prunes the node if that leaves no value.
    /// The node's bounds follow at once, unless the gain on a wide range is too slight to be worth propagating.
    /// </summary>
    /// <exception cref="ArgumentException">A bound is NaN, or infinite on the wrong side.</exception>
    public void Tighten(Variable variable, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        IsPruned |= !Node.Tighten(IndexOf(variable), new(Require.LowerBound(lower), Require.UpperBound(upper)));

    /// <summary>States that the node holds no solution.</summary>
    public void Prune()
    {
        RequireCurrent();
        IsPruned = true;
    }
}
