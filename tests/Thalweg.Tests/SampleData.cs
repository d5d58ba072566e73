namespace Thalweg.Tests;

/// <summary>Finds the checkout, and the public instances that some tests read. These are not part of the repository.</summary>
internal static class SampleData
{
    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>The path of a file or folder of public instances. Skips the calling test where it is absent.</summary>
    public static string Require(string relativePath)
    {
        string root = Environment.GetEnvironmentVariable("THALWEG_DATA") ?? Path.Combine(RepositoryRoot, "..", "shared", "data");
        string path = Path.GetFullPath(Path.Combine(root, relativePath));
        Assert.SkipUnless(Path.Exists(path), $"Needs {relativePath} in the folder that THALWEG_DATA names.");
        return path;
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Thalweg.slnx")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run inside a checkout.");
        }

        return folder.FullName;
    }
}
