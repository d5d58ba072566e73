namespace Thalweg.Numerics;

/// <summary>Positions grouped by key: those of key k ascend in Items, from Start[k] to Start[k + 1].</summary>
internal readonly record struct Buckets(int[] Start, int[] Items)
{
    public ReadOnlySpan<int> this[int key] => Items.AsSpan(Start[key], Start[key + 1] - Start[key]);

    /// <summary>Groups the positions of the keys, leaving out those whose key is negative.</summary>
    public static Buckets Of(ReadOnlySpan<int> keys, int keyCount)
    {
        var start = new int[keyCount + 1];
        foreach (int key in keys)
        {
            if (key >= 0)
            {
                start[key]++;
            }
        }

        for (int key = 0; key < keyCount; key++)
        {
            start[key + 1] += start[key];
        }

        var items = new int[start[keyCount]];
        for (int position = keys.Length - 1; position >= 0; position--)
        {
            if (keys[position] >= 0)
            {
                items[--start[keys[position]]] = position;
            }
        }

        return new(start, items);
    }
}
