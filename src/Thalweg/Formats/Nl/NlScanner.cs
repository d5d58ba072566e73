namespace Thalweg.Formats.Nl;

/// <summary>The items of an .nl file. The text and binary forms hold the same items in the same order.</summary>
internal abstract class NlScanner(InputFile file, int position)
{
    public InputFile File { get; } = file;

    public int Position { get; protected set; } = position;

    public bool AtEnd => Position >= File.Bytes.Length;

    /// <summary>The character that opens a segment, a node of an expression or a range.</summary>
    public char ReadKey() => AtEnd ? throw CutShort() : (char)File.Bytes[Position++];

    public abstract int ReadInteger();

    /// <summary>A number that may be infinite, and is not NaN.</summary>
    public abstract double ReadNumber();

    /// <summary>The constant after the key n (a double), l (a long) or s (a short).</summary>
    public abstract double ReadConstant(char key);

    public abstract string ReadName();

    /// <summary>Passes from the last item of a line to the first of the next.</summary>
    public abstract void EndLine();

    public double ReadFinite() => ReadNumber() is var value && double.IsFinite(value)
        ? value
        : throw Error("expected a finite number, found infinity");

    public int ReadIndex(int count, string what) => ReadInteger() is var index && (uint)index < (uint)count
        ? index
        : throw Error($"there is no {what} {index}; the header declares {count}");

    /// <summary>A number of items to come, each of which takes at least a byte.</summary>
    public int ReadCount() => ReadInteger() is var count && (uint)count <= (uint)(File.Bytes.Length - Position)
        ? count
        : throw Error($"the rest of the file cannot hold {count} items; it may be cut short");

    public ModelFormatException Error(string cause) => File.Error(Position, cause);

    public ModelFormatException Unexpected(char key, string expected) =>
        Error($"expected {expected}, found {(key is > ' ' and <= '~' ? $"'{key}'" : $"the byte {(int)key}")}");

    protected ModelFormatException CutShort() => Error("the file is cut short");
}
