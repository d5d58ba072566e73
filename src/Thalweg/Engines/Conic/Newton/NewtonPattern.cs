using System.Runtime.InteropServices;

namespace Thalweg.Engines.Conic.Newton;

internal enum GroupKind : byte
{
    /// <summary>One entry of the objective's Hessian, between two variables that may be the same.</summary>
    Entry,

    /// <summary>The next row of E.</summary>
    Equation,

    /// <summary>A weight times r r', for a sparse vector r.</summary>
    Row,

    /// <summary>A dense symmetric block.</summary>
    Block,
}

/// <summary>The pattern of the matrix [M E'; E 0], where M is a sum of terms, each on a group of the variables.</summary>
internal sealed class NewtonPattern(int variableCount)
{
    private readonly List<int> _start = [0], _items = [];
    private readonly List<GroupKind> _kinds = [];

    public int VariableCount => variableCount;

    public int EquationCount { get; private set; }

    public int LargestBlock { get; private set; }

    public int GroupCount => _kinds.Count;

    public ReadOnlySpan<int> this[int group] =>
        CollectionsMarshal.AsSpan(_items)[_start[group].._start[group + 1]];

    public GroupKind KindOf(int group) => _kinds[group];

    public void Add(GroupKind kind, ReadOnlySpan<int> variables)
    {
        _kinds.Add(kind);
        _items.AddRange(variables);
        _start.Add(_items.Count);
        EquationCount += kind == GroupKind.Equation ? 1 : 0;
        LargestBlock = Math.Max(LargestBlock, kind == GroupKind.Block ? variables.Length : 0);
    }

    public bool Matches(NewtonPattern other) =>
        variableCount == other.VariableCount && _kinds.SequenceEqual(other._kinds) && _start.SequenceEqual(other._start)
        && _items.SequenceEqual(other._items);
}
