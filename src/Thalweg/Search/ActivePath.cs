namespace Thalweg.Search;

/// <summary>Moves a domain from node to node, keeping the decisions and deductions of the ancestors that the two share.</summary>
internal sealed class ActivePath(Domain domain)
{
    private readonly List<(TreeNode Node, int Mark)> _path = [];
    private readonly Stack<TreeNode> _missing = new();

    /// <summary>Goes back to the bounds that hold everywhere. Changes made then stay for good.</summary>
    public void Leave() => Truncate(0);

    /// <summary>
    /// Imposes the decisions of the node and its ancestors; false if they contradict each other or the global bounds.
    /// </summary>
    public bool MoveTo(TreeNode node)
    {
        _missing.Clear();
        TreeNode? shared = node;
        for (; shared is not null && (shared.Depth >= _path.Count || _path[shared.Depth].Node != shared); shared = shared.Parent)
        {
            _missing.Push(shared);
        }

        Truncate(shared is null ? 0 : shared.Depth + 1);
        while (_missing.TryPop(out TreeNode? next))
        {
            _path.Add((next, domain.Mark));
            foreach (BoundChange decision in next.Decisions)
            {
                if (!domain.Decide(decision))
                {
                    Truncate(_path.Count - 1);
                    return false;
                }
            }
        }

        return true;
    }

    private void Truncate(int length)
    {
        if (length < _path.Count)
        {
            domain.Undo(_path[length].Mark);
            _path.RemoveRange(length, _path.Count - length);
        }
    }
}
