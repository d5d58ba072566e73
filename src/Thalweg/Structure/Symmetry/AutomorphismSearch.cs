using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Structure.Symmetry;

/// <summary>
/// Finds a problem's symmetries by individualisation and refinement (McKay 1981). A first path singles out one leader after
/// another until every variable is alone in its cell. Then, from the last leader back, each other member of a leader's cell that
/// is not yet in its orbit is tried in its place; a path from there with the same traces proposes a permutation, which is checked
/// exactly.
/// </summary>
internal sealed class AutomorphismSearch
{
    private const long LeastWork = 500_000;

    private const long WorkPerEdge = 400;

    private const long MostWork = 30_000_000;

    private const long MostEntries = 2_000_000;

    private readonly Problem _problem;
    private readonly Deadline _deadline;
    private readonly ColouredGraph _graph;
    private readonly Partition _partition;
    private readonly DisjointSets _orbits;
    private readonly List<Level> _path = [];
    private readonly List<int[]> _generators = [];
    private readonly bool[] _isLeader;
    private int[] _firstLeaf = [];
    private long _otherWork;

    private AutomorphismSearch(Problem problem, Deadline deadline)
    {
        (_problem, _deadline) = (problem, deadline);
        _graph = new(problem);
        _partition = new(_graph);
        _orbits = new(problem.VariableCount);
        _isLeader = new bool[problem.VariableCount];
    }

    private long Work => _partition.Work + _otherWork;

    private bool MustStop => Work > Math.Min(MostWork, LeastWork + (WorkPerEdge * _graph.EdgeCount)) || _deadline.Expired;

    /// <summary>The group, or a subgroup of it if the search is cut short.</summary>
    public static SymmetryGroup Run(Problem problem, Deadline deadline)
    {
        long entries = problem.Graph.Count + problem.Rows.Sum(row => (long)row.Body.Count);
        return problem.VariableCount < 2 || entries > MostEntries || deadline.Expired
            ? new([], [], IsComplete: problem.VariableCount < 2, 0)
            : new AutomorphismSearch(problem, deadline).Run();
    }

    private SymmetryGroup Run()
    {
        while (ChooseLeader() is { } leader)
        {
            if (MustStop)
            {
                return new([], [], IsComplete: false, Work);
            }

            int cell = _partition.CellOf(leader), mark = _partition.Mark;
            int[] members = [.. _partition.Members(cell)];
            Array.Sort(members);
            _path.Add(new(leader, cell, members, mark, _partition.Individualize(leader)));
            _isLeader[leader] = true;
        }

        _firstLeaf = [.. _partition.Order];
        List<Orbit> orbits = [];
        for (int depth = _path.Count - 1; depth >= 0 && !MustStop; depth--)
        {
            Level level = _path[depth];
            CompleteOrbit(depth);
            int[] followers =
                Array.FindAll(level.Members, j => j != level.Leader && _orbits.Find(j) == _orbits.Find(level.Leader));
            if (followers.Length > 0)
            {
                orbits.Add(new(level.Leader, followers, _generators.Count));
            }
        }

        orbits.Reverse();
        return new([.. _generators], [.. orbits], !MustStop, Work);
    }

    /// <summary>
    /// Stays in the last leader's cell while it can, so that interchangeable blocks are ordered by one and the same member. Else
    /// prefers integers, then large cells, then variables that occur often.
    /// </summary>
    private int? ChooseLeader()
    {
        int SizeOf(int j) => _partition.Members(_partition.CellOf(j)).Length;
        if (_path is [.., var last] && Array.FindIndex(last.Members, j => SizeOf(j) > 1) is >= 0 and int next)
        {
            _otherWork += last.Members.Length;
            return last.Members[next];
        }

        _otherWork += _problem.VariableCount;
        int? best = null;
        (bool, int, int) bestRank = (false, 0, 0);
        for (int j = 0; j < _problem.VariableCount; j++)
        {
            (bool, int, int) rank = (_problem.IsInteger[j], SizeOf(j), _graph.EdgesOf(j).Length);
            (best, bestRank) = SizeOf(j) > 1 && rank.CompareTo(bestRank) > 0 ? (j, rank) : (best, bestRank);
        }

        return best;
    }

    private void CompleteOrbit(int depth)
    {
        Level level = _path[depth];
        List<int> refuted = [];
        foreach (int candidate in level.Members)
        {
            int orbit = _orbits.Find(candidate);
            _otherWork += 1 + refuted.Count;
            if (orbit == _orbits.Find(level.Leader) || refuted.Exists(other => _orbits.Find(other) == orbit) || MustStop)
            {
                continue;
            }

            if (FindGenerator(depth, candidate) is not { } generator)
            {
                refuted.Add(candidate);
                continue;
            }

            _generators.Add(generator);
            for (int j = 0; j < generator.Length; j++)
            {
                _orbits.Join(j, generator[j]);
            }
        }
    }

    /// <summary>A symmetry that fixes the earlier leaders and takes the one at this depth to the candidate.</summary>
    private int[]? FindGenerator(int depth, int candidate)
    {
        var pending = new Stack<(int Depth, int Vertex, int Mark)>([(depth, candidate, _path[depth].Mark)]);
        while (pending.TryPop(out (int Depth, int Vertex, int Mark) choice) && !MustStop)
        {
            _partition.Undo(choice.Mark);
            if (_partition.Individualize(choice.Vertex) != _path[choice.Depth].Trace)
            {
                continue;
            }

            if (choice.Depth + 1 == _path.Count)
            {
                if (PermutationToLeaf() is { } permutation)
                {
                    return permutation;
                }

                continue;
            }

            // The leader itself is tried first, and then other leaders, so that the permutation moves few variables.
            Level level = _path[choice.Depth + 1];
            int[] members = [.. _partition.Members(level.Cell)];
            _otherWork += 4 * members.Length;
            if (members.Length == level.Members.Length && _partition.CellOf(members[0]) == level.Cell
                && members[0] < _isLeader.Length)
            {
                foreach (int vertex in members.OrderBy(j => j == level.Leader ? 2 : _isLeader[j] ? 1 : 0))
                {
                    pending.Push((choice.Depth + 1, vertex, _partition.Mark));
                }
            }
        }

        return null;
    }

    private int[]? PermutationToLeaf()
    {
        int[] images = new int[_graph.Count];
        for (int position = 0; position < images.Length; position++)
        {
            images[_firstLeaf[position]] = _partition.Order[position];
        }

        _otherWork += _graph.Count + _graph.EdgeCount;
        return _graph.IsAutomorphism(images) ? images[.._problem.VariableCount] : null;
    }

    /// <summary>A step of the first path: the leader, its cell, the partition's mark before it, and the trace after.</summary>
    private sealed record Level(int Leader, int Cell, int[] Members, int Mark, ulong Trace);
}
