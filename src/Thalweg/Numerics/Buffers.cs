namespace Thalweg.Numerics;

/// <summary>Workspaces that grow geometrically and never shrink, so that a steady state allocates nothing.</summary>
internal static class Buffers
{
    /// <summary>Makes the array at least this long and keeps its contents.</summary>
    public static void Grow<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, 2 * array.Length));
        }
    }

    /// <summary>The array itself if it is at least this long, or else a longer copy.</summary>
    public static T[] Grown<T>(T[] array, int length)
    {
        Grow(ref array, length);
        return array;
    }

    /// <summary>Copies a prefix of the source into the target, or into a longer array, and returns the one used.</summary>
    public static T[] Copy<T>(T[] source, T[] target, int length)
    {
        Grow(ref target, length);
        source.AsSpan(0, length).CopyTo(target);
        return target;
    }

    /// <summary>Closes the gaps of the removed items and keeps the order of the rest.</summary>
    public static void Compact<T>(Span<T> items, ReadOnlySpan<bool> remove)
    {
        int kept = 0;
        for (int i = 0; i < remove.Length; i++)
        {
            if (!remove[i])
            {
                items[kept++] = items[i];
            }
        }
    }
}
