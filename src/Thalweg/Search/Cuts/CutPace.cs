namespace Thalweg.Search.Cuts;

/// <summary>
/// Decides at which nodes below the root a separator runs. A round of cuts costs about as much as a node, so it runs the more
/// often the more of a node's gap its cuts have lately closed, compared with what branching closed.
/// </summary>
internal sealed class CutPace
{
    /// <summary>The weight of the newest observation in the running means.</summary>
    private const double Recency = 0.05;

    /// <summary>The least share of the nodes at which the separator runs.</summary>
    private const double LeastRate = 0.002;

    private TreeNode? _node;
    private double _objective;
    private double _gap;
    private double _cutGain = 0.05;
    private double _branchGain = 0.05;
    private double _credit;

    /// <summary>Asked once at each node, after its first solve.</summary>
    public bool IsDue(SearchState search, double eagerness)
    {
        if (_node is not null)
        {
            // A node that the cuts have pruned keeps its earlier objective, and has no child.
            bool isPruned = _node.Objective == _objective && search.Node.Parent != _node;
            _cutGain += Recency * ((isPruned ? 1 : Share(_node.Objective - _objective, _gap)) - _cutGain);
            _node = null;
        }

        double rate = Math.Clamp(eagerness * RootStrength(search) * _cutGain / (_branchGain + 1e-6), LeastRate, 1);
        _credit = Math.Min(1, _credit + rate);
        return _credit >= 1;
    }

    /// <summary>Notes that the separator has run at the current node.</summary>
    public void Record(SearchState search, int added)
    {
        double objective = search.Node.Objective, rise = objective - (search.Node.Parent?.Objective ?? objective);
        double gap = Math.Min(search.Incumbent.Cutoff - objective, 1 + Math.Abs(objective));
        _branchGain += Recency * (Share(rise, gap + rise) - _branchGain);
        _cutGain -= added == 0 ? 0.5 * Recency * _cutGain : 0;
        (_node, _objective, _gap, _credit) = (added == 0 ? null : search.Node, objective, gap, 0);
    }

    /// <summary>Near 1 where cuts closed most of the root's gap, and near 0 where they closed less than half.</summary>
    private static double RootStrength(SearchState search)
    {
        if (search.CutPool.RootRise is not (double before, double after))
        {
            return 1;
        }

        double gap =
            double.IsFinite(search.Incumbent.Cutoff) ? search.Incumbent.Cutoff - before : 2 * (search.Node.Objective - before);
        return Math.Pow(Share(after - before, gap), 4);
    }

    private static double Share(double rise, double gap) => rise > 0 && gap > 0 ? Math.Min(1, rise / gap) : 0;
}
