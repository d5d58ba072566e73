using Thalweg.Modeling;

namespace Thalweg;

/// <summary>A node of the search: a box of bounds that holds all the solutions still sought in one part of the tree.</summary>
public abstract class NodeContext : ExtensionContext
{
    private protected NodeContext(Extension extension, INodeView node)
        : base(extension) => (Node, Depth) = (node, node.Depth);

    /// <summary>The number of splits above the node. The root has 0, and comes again after a restart.</summary>
    public int Depth { get; }

    private protected INodeView Node { get; }

    /// <summary>The variable's lower bound in the node; it may be infinite.</summary>
    public double Lower(Variable variable) => Node.Bounds(IndexOf(variable)).Lower;

    /// <summary>The variable's upper bound in the node; it may be infinite.</summary>
    public double Upper(Variable variable) => Node.Bounds(IndexOf(variable)).Upper;
}

/// <summary>A node whose relaxation has been solved.</summary>
public abstract class RelaxationContext : NodeContext
{
    private protected RelaxationContext(Extension extension, INodeView node)
        : base(extension, node)
    {
    }

    /// <summary>
    /// The variable's value at the optimum of the relaxation, which may be fractional and miss nonlinear constraints.
    /// </summary>
    public double this[Variable variable] => Node.Value(IndexOf(variable));
}
