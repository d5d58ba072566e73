using System.Numerics;

namespace Thalweg.Formats;

/// <summary>
/// Numbers the names of a file from 0 in the order of adding, and finds them without making strings. Cache misses here are
/// most of the time a large file takes, so the table probes linearly and a name of up to eight bytes is its own key.
/// </summary>
internal sealed class NameTable(InputFile file)
{
    /// <summary>2^64 over the golden ratio. The top bits of a key's product with it choose the slot.</summary>
    private const ulong Spread = 0x9e3779b97f4a7c15;

    /// <summary>A power of two of them, at most half in use. A key of 0 marks a free one.</summary>
    private Slot[] _slots = new Slot[64];

    private int _count;

    /// <summary>The name's number, or -1.</summary>
    public int Find(Word name) => SlotOf(name, KeyOf(name)) is { Key: not 0 } slot ? slot.Index : -1;

    public bool Contains(Word name) => Find(name) >= 0;

    /// <summary>Gives the name the next number, unless it has one.</summary>
    public bool TryAdd(Word name)
    {
        ulong key = KeyOf(name);
        ref Slot slot = ref SlotOf(name, key);
        if (slot.Key != 0)
        {
            return false;
        }

        slot = new(key, _count++, name.Start);
        if (2 * _count > _slots.Length)
        {
            Grow();
        }

        return true;
    }

    /// <summary>A short name's bytes, of which none is 0. For a longer name a hash, the length, and a last byte of 0.</summary>
    private ulong KeyOf(Word name)
    {
        if (name.Length > sizeof(ulong))
        {
            var hash = default(HashCode);
            hash.AddBytes(file[name]);
            return ((ulong)hash.ToHashCode() << 39) | ((ulong)name.Length << 8);
        }

        ulong key = 0;
        foreach (byte next in file[name])
        {
            key = (key << 8) | next;
        }

        return key;
    }

    /// <summary>The slot that holds the name, or else the free one where it belongs.</summary>
    private ref Slot SlotOf(Word name, ulong key)
    {
        for (int at = HomeOf(key); ; at = (at + 1) & (_slots.Length - 1))
        {
            ref Slot slot = ref _slots[at];
            if (slot.Key == 0 || (slot.Key == key && (name.Length <= sizeof(ulong) || IsAt(name, slot.Start))))
            {
                return ref slot;
            }
        }
    }

    private bool IsAt(Word name, int start) => file[name].SequenceEqual(file[name with { Start = start }]);

    private int HomeOf(ulong key) => (int)(((key ^ (key >> 29)) * Spread) >> (64 - BitOperations.Log2((uint)_slots.Length)));

    private void Grow()
    {
        Slot[] old = _slots;
        _slots = new Slot[2 * old.Length];
        foreach (Slot slot in old)
        {
            if (slot.Key != 0)
            {
                int at = HomeOf(slot.Key);
                while (_slots[at].Key != 0)
                {
                    at = (at + 1) & (_slots.Length - 1);
                }

                _slots[at] = slot;
            }
        }
    }

    private readonly record struct Slot(ulong Key, int Index, int Start);
}
