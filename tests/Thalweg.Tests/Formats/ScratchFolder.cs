using System.IO.Compression;
using System.Text;
using Thalweg.Formats;

namespace Thalweg.Tests.Formats;

/// <summary>A temporary folder in which tests write the files they read.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("thalweg-").FullName;

    public static LoadedModel Load(string name, string text) => Load(name, Encoding.UTF8.GetBytes(text));

    public static LoadedModel Load(string name, byte[] bytes)
    {
        using var folder = new ScratchFolder();
        return ModelFile.Load(folder.Write(name, bytes), CancellationToken.None);
    }

    public static void AssertRefused(string name, string text, int? line, string cause) =>
        AssertRefused(name, Encoding.UTF8.GetBytes(text), line, cause);

    public static void AssertRefused(string name, byte[] bytes, int? line, string cause)
    {
        ModelFormatException error = Assert.Throws<ModelFormatException>(() => Load(name, bytes));
        Assert.Contains(cause, error.Message);
        Assert.Equal(line, error.Line);
        Assert.EndsWith(name, error.Path);
        Assert.StartsWith(line is null ? $"{error.Path}: " : $"{error.Path}, line {line}: ", error.Message);
        Assert.DoesNotContain(error.Message, char.IsControl);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        string path = Path.Combine(Root, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
