using Thalweg.Numerics;

namespace Thalweg.Search;

internal enum NodeFate
{
    Pruned,
    Branched,

    /// <summary>Time ran out; the node is still open.</summary>
    Stopped,

    /// <summary>Nothing is left to cut or branch on, yet the node is not settled. It keeps its bound.</summary>
    Unresolved,
}

/// <summary>
/// What one worker does with a node, by one kind of relaxation. It gives the columns of the nodes' decisions their meaning.
/// </summary>
internal interface INodeProcessor
{
    /// <summary>The tree puts known solutions and its cut-off here. The processor adds those that it finds.</summary>
    Incumbent Incumbent { get; }

    MethodLog Log { get; }

    /// <summary>All work so far, in units of about a nanosecond or two.</summary>
    long Work { get; }

    /// <summary>
    /// Raises the node's bound and looks for solutions. A node is pruned only if it holds none below the incumbent's cut-off.
    /// </summary>
    /// <param name="node">The node. Its region is given by its decisions and those of its ancestors.</param>
    /// <param name="split">The parts, if the node is branched.</param>
    NodeFate Solve(TreeNode node, out Split? split);

    /// <summary>A processor that shares nothing mutable with this one. Asked for after the root, and numbered from 1.</summary>
    INodeProcessor ForAnotherWorker(int index);

    /// <summary>Draws the consequences of the cut-off for all nodes; false if no better solution is left.</summary>
    bool TightenGlobally() => true;

    /// <summary>Shares what the workers' processors, this one first, have learned. None of them is running.</summary>
    void Exchange(IReadOnlyList<INodeProcessor> all)
    {
    }

    /// <summary>The restart that is called for, if any, given the work and bound after the root and now.</summary>
    Restart? ConsiderRestart((long Work, double Bound) root, (long Work, double Bound) now) => null;

    /// <summary>Refines the incumbent once no node is left.</summary>
    void Polish()
    {
    }
}
