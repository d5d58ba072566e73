using Thalweg.Numerics;

namespace Thalweg.Search.Conflicts;

/// <summary>
/// One worker's no-goods. Each watches two literals, and deduces nothing while neither holds (Moskewicz, Madigan, Zhao, Zhang and
/// Malik 2001). When the store is full, the half that has gone longest without use is forgotten.
/// </summary>
internal sealed class NoGoodStore(Domain domain, bool[] isIntegral, Method method)
{
    private const int Capacity = 1000;

    private readonly List<NoGood> _watched = [];

    /// <summary>
    /// Those with one literal, for good; and the newest, whose watches hold already, until the next propagation.
    /// </summary>
    private readonly List<NoGood> _unwatched = [];
    private List<NoGood>?[] _watchers = [];
    private long _learnt;

    /// <summary>Takes a no-good whose literals come in the reverse of the order in which they came to hold.</summary>
    public void Add(NoGood noGood)
    {
        noGood.LastUse = ++_learnt;
        _unwatched.Add(noGood);
        if (noGood.Literals.Length == 1)
        {
            return;
        }

        Buffers.Grow(ref _watchers, 2 * domain.Count);
        if (_watched.Count == Capacity)
        {
            NoGood[] kept = [.. _watched.OrderByDescending(old => old.LastUse).Take(Capacity / 2)];
            _watched.Clear();
            Array.ForEach(_watchers, watchers => watchers?.Clear());
            Array.ForEach(kept, Watch);
        }

        Watch(noGood);
    }

    /// <summary>Propagates the no-goods that no watch would wake; false if one fails.</summary>
    public bool PropagateUnwatched()
    {
        bool isFeasible = true;
        for (int k = 0; k < _unwatched.Count && isFeasible; k++)
        {
            Literal[] literals = _unwatched[k].Literals;
            int open = FirstOpen(literals, 0);
            isFeasible = (open >= 0 && FirstOpen(literals, open + 1) >= 0) || Deny(_unwatched[k], literals[Math.Max(open, 0)]);
        }

        _unwatched.RemoveAll(static noGood => noGood.Literals.Length > 1);
        return isFeasible;
    }

    /// <summary>Propagates the no-goods that watch a bound which has tightened; false if one fails.</summary>
    public bool Propagate(int column, bool isLower)
    {
        int key = Literal.KeyOf(column, isLower);
        List<NoGood>? watchers = key < _watchers.Length ? _watchers[key] : null;
        for (int k = (watchers?.Count ?? 0) - 1; k >= 0; k--)
        {
            NoGood noGood = watchers![k];
            Literal[] literals = noGood.Literals;
            method.Work += 6;
            if (literals[1].Key != key)
            {
                (literals[0], literals[1]) = (literals[1], literals[0]);
            }

            if (!literals[1].HoldsIn(domain) || literals[0].FailsIn(domain))
            {
                continue;
            }

            if (FirstOpen(literals, 2) is >= 0 and int open)
            {
                (literals[1], literals[open]) = (literals[open], literals[1]);
                (_watchers[literals[1].Key] ??= []).Add(noGood);
                watchers[k] = watchers[^1];
                watchers.RemoveAt(watchers.Count - 1);
            }
            else if (!Deny(noGood, literals[0]))
            {
                return false;
            }
        }

        return true;
    }

    private void Watch(NoGood noGood)
    {
        _watched.Add(noGood);
        (_watchers[noGood.Literals[0].Key] ??= []).Add(noGood);
        (_watchers[noGood.Literals[1].Key] ??= []).Add(noGood);
    }

    /// <summary>The first place, from a start, of a literal that does not hold; or -1.</summary>
    private int FirstOpen(Literal[] literals, int start)
    {
        int place = start;
        while (place < literals.Length && literals[place].HoldsIn(domain))
        {
            place++;
        }

        method.Work += 2 + (2 * (place - start));
        return place < literals.Length ? place : -1;
    }

    /// <summary>Deduces the opposite of the one literal that may not hold yet.</summary>
    private bool Deny(NoGood noGood, Literal literal)
    {
        (domain.Reason, noGood.LastUse) = (noGood, _learnt);
        double edge = literal.Opposite(isIntegral[literal.Column]);
        Interval opposite = literal.IsLower ? new(double.NegativeInfinity, edge) : new(edge, double.PositiveInfinity);
        return literal.HoldsIn(domain) ? domain.Refute() : domain.Deduce(literal.Column, opposite);
    }
}
