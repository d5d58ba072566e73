using System.Numerics;
using Thalweg.Numerics;
using Thalweg.Search.Propagation;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Conflicts;

/// <summary>
/// A few rows, terms &lt;= Upper, that once proved a node to hold no better solution, and now propagate. Each has a bit in the
/// masks of the bounds that wake it. One that deduces nothing for long is dropped, and a new one takes the place of the idlest.
/// </summary>
internal sealed class ProofStore(Domain domain, Method method)
{
    private const int Capacity = 64;

    private const int MostIdleVisits = 100;

    private readonly LinearRow?[] _rows = new LinearRow?[Capacity];
    private readonly int[] _idleVisits = new int[Capacity];
    private ulong[] _masks = [];
    private ulong _awake;

    public bool IsAnyAwake => _awake != 0;

    public void Add(LinearRow row)
    {
        Buffers.Grow(ref _masks, 2 * domain.Count);
        int slot = Array.IndexOf(_rows, null);
        if (slot < 0)
        {
            slot = Array.IndexOf(_idleVisits, _idleVisits.Max());
            Toggle(slot);
        }

        (_rows[slot], _idleVisits[slot]) = (row, 0);
        Toggle(slot);
        _awake |= 1UL << slot;
    }

    public void Wake(int column, bool hasRisen, bool hasFallen)
    {
        if (_masks.Length > 0)
        {
            _awake |=
                (hasRisen ? _masks[Literal.KeyOf(column, true)] : 0) | (hasFallen ? _masks[Literal.KeyOf(column, false)] : 0);
        }
    }

    /// <summary>Propagates one row that is awake; false if it fails.</summary>
    public bool VisitNext()
    {
        int slot = BitOperations.TrailingZeroCount(_awake), mark = domain.Mark;
        _awake &= _awake - 1;
        LinearRow row = _rows[slot]!;
        method.Work += 20 + (2 * row.Columns.Length);
        domain.Reason = row;
        bool isFeasible = RowPropagation.Propagate(domain, row.Columns, row.Values, 1, row.Upper, Tolerances.Feasibility);
        bool isUseful = !isFeasible;
        foreach (BoundChange change in domain.Trail[mark..])
        {
            isUseful |= domain.IsFixed(change.Column);
        }

        _idleVisits[slot] = isUseful ? 0 : _idleVisits[slot] + 1;
        if (_idleVisits[slot] > MostIdleVisits)
        {
            Toggle(slot);
            _rows[slot] = null;
        }

        return isFeasible;
    }

    /// <summary>Sets the slot's bit in the masks of its row, or clears it again.</summary>
    private void Toggle(int slot)
    {
        LinearRow row = _rows[slot]!;
        for (int k = 0; k < row.Columns.Length; k++)
        {
            _masks[Literal.KeyOf(row.Columns[k], row.Values[k] > 0)] ^= 1UL << slot;
        }
    }
}
