using System.Buffers.Binary;

namespace Thalweg.Formats.Nl;

/// <summary>Scans the binary form: keys of one byte, integers of four, IEEE doubles, and names led by their length.</summary>
internal sealed class BinaryNlScanner(InputFile file, int position, bool bigEndian) : NlScanner(file, position)
{
    public override int ReadInteger() =>
        bigEndian ? BinaryPrimitives.ReadInt32BigEndian(Take(4)) : BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    public override double ReadNumber()
    {
        double value = bigEndian
            ? BinaryPrimitives.ReadDoubleBigEndian(Take(8))
            : BinaryPrimitives.ReadDoubleLittleEndian(Take(8));
        return double.IsNaN(value) ? throw Error("expected a number, found NaN") : value;
    }

    public override double ReadConstant(char key) => key switch
    {
        's' => bigEndian ? BinaryPrimitives.ReadInt16BigEndian(Take(2)) : BinaryPrimitives.ReadInt16LittleEndian(Take(2)),
        'l' => ReadInteger(),
        _ => ReadFinite(),
    };

    public override string ReadName() => System.Text.Encoding.UTF8.GetString(Take(ReadCount()));

    public override void EndLine() => File.ThrowIfCancelled();

    private ReadOnlySpan<byte> Take(int length)
    {
        if (File.Bytes.Length - Position < length)
        {
            throw CutShort();
        }

        Position += length;
        return File.Bytes.AsSpan(Position - length, length);
    }
}
