namespace Thalweg.Formats;

/// <summary>A run of bytes in an <see cref="InputFile"/>.</summary>
internal readonly record struct Word(int Start, int Length)
{
    public int End => Start + Length;

    public bool IsEmpty => Length == 0;
}
