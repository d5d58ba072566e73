using System.IO.Compression;

namespace Thalweg.Formats;

/// <summary>Reads a whole file within the size limits, and unpacks it if it is gzipped.</summary>
internal static class FileBytes
{
    public const int MaxSize = 2_000_000_000;

    /// <summary>Gzipped data may unpack to this size, or to <see cref="MaxRatio"/> times their own if that is more.</summary>
    private const int AlwaysUnpacked = 16_000_000;

    private const int MaxRatio = 100;
    private const int ChunkSize = 1 << 20;

    private static ReadOnlySpan<byte> GzipMagic => [0x1f, 0x8b];

    private static ReadOnlySpan<byte> EndMark => "\0end of data\0"u8;

    public static void RequireFile(string path)
    {
        if (!File.Exists(path))
        {
            string cause = Directory.Exists(path) ? "this is a directory, not a file" : "no such file";
            throw new ModelFormatException(path, null, cause);
        }
    }

    public static byte[] Read(string path, CancellationToken cancellationToken)
    {
        RequireFile(path);
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            if (!file.CanSeek || file.Length > MaxSize)
            {
                throw new ModelFormatException(path, null, file.CanSeek ? "the file is larger than 2 GB" : "not a regular file");
            }

            byte[] bytes = Take(file, (int)file.Length, cancellationToken);
            return bytes.AsSpan().StartsWith(GzipMagic) ? Unpack(path, bytes, cancellationToken) : bytes;
        }
        catch (InvalidDataException error)
        {
            throw new ModelFormatException(path, null, "the gzip data are corrupt or cut short", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new ModelFormatException(path, null, $"cannot read the file: {error.Message.TrimEnd('.')}", error);
        }
    }

    /// <summary>
    /// Unpacks twice, first only to measure, so that a decompression bomb costs no memory. GZipStream takes data that are cut
    /// short for complete, so a further gzip member is appended: its content comes out only if all before it was whole.
    /// </summary>
    private static byte[] Unpack(string path, byte[] gzipped, CancellationToken cancellationToken)
    {
        using var packed = new MemoryStream(gzipped.Length + 64);
        packed.Write(gzipped);
        using (var member = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            member.Write(EndMark);
        }

        long limit = Math.Clamp((long)MaxRatio * gzipped.Length, AlwaysUnpacked, MaxSize);
        long size = Measure(packed, limit, cancellationToken);
        if (size > limit)
        {
            throw new ModelFormatException(
                path, null, $"the gzip data unpack to more than {limit / 1_000_000} MB, the limit for a file of this size");
        }

        using GZipStream content = Open(packed);
        byte[] bytes = Take(content, (int)Math.Max(size, 0), cancellationToken);
        return size >= 0 && EndMark.SequenceEqual(Take(content, EndMark.Length, cancellationToken))
            ? bytes
            : throw new InvalidDataException();
    }

    /// <summary>The unpacked size without the end mark, or some size above the limit.</summary>
    private static long Measure(MemoryStream packed, long limit, CancellationToken cancellationToken)
    {
        using GZipStream content = Open(packed);
        byte[] scratch = new byte[1 << 16];
        long size = -EndMark.Length;
        while (size <= limit && content.Read(scratch) is > 0 and int count)
        {
            cancellationToken.ThrowIfCancellationRequested();
            size += count;
        }

        return size;
    }

    private static GZipStream Open(MemoryStream packed)
    {
        packed.Position = 0;
        return new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
    }

    private static byte[] Take(Stream stream, int size, CancellationToken cancellationToken)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(size);
        for (int done = 0; done < size; done += ChunkSize)
        {
            cancellationToken.ThrowIfCancellationRequested();
            stream.ReadExactly(bytes, done, Math.Min(ChunkSize, size - done));
        }

        return bytes;
    }
}
