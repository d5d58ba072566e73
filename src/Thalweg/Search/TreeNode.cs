namespace Thalweg.Search;

/// <summary>One part of a split: its decisions, and a bound on it if one is known already.</summary>
/// <param name="Decisions">What the part demands.</param>
/// <param name="Bound">A valid bound on the part.</param>
/// <param name="Distance">
/// How far the point had to move, in the unit of the column's pseudo-costs; 0 to learn nothing from it.
/// </param>
internal readonly record struct Branch(BoundChange[] Decisions, double Bound = double.NegativeInfinity, double Distance = 0);

/// <summary>The parts of a node, the most promising first. No part at all means that the node holds no better solution.</summary>
internal sealed record Split(params Branch[] Branches)
{
    /// <summary>Where the relaxations of the parts begin, in their processor's own form. Nobody writes to it.</summary>
    public object? WarmStart { get; init; }
}

/// <summary>A region of the search: its parent's, narrowed by its own decisions.</summary>
internal sealed class TreeNode(TreeNode? parent, Branch branch, double bound)
{
    public TreeNode? Parent { get; } = parent;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    /// <summary>
    /// The node's decisions. Once it is solved, these include what its relaxation proved and propagation cannot find again.
    /// </summary>
    public BoundChange[] Decisions { get; set; } = branch.Decisions;

    public double Distance { get; } = branch.Distance;

    /// <summary>No solution in the region that is below the cut-off is below this.</summary>
    public double Bound { get; set; } = Math.Max(bound, branch.Bound);

    /// <summary>The objective of the node's last relaxation; NaN if that had no optimum.</summary>
    public double Objective { get; set; } = double.NaN;

    /// <summary>The warm start of its parent's split, until the node is solved. It can be dropped.</summary>
    public object? WarmStart { get; set; }
}
