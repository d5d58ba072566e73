using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Thalweg.Tests;

/// <summary>
/// Each folder of the library uses only those before it. So the check of a point, in Verification, can share no mistake with the
/// code that finds the point.
/// </summary>
public class ArchitectureTests
{
    private static readonly string[] Folders =
    [
        "Numerics", "Modeling", "Formats", "Verification",
        "Expressions", "Engines", "Presolve", "Structure", "Search", "Solving",
    ];

    private static readonly Source[] Sources = ReadSources();

    [Fact]
    public void Every_file_is_in_a_listed_folder_and_its_namespace_or_else_the_public_one()
    {
        Assert.All(Sources, source =>
        {
            Assert.Contains(source.Folder, Folders);
            bool isPublic = Regex.IsMatch(source.Text, "^public ", RegexOptions.Multiline);
            string expected = isPublic ? "Thalweg" : "Thalweg." + string.Join('.', source.Path.Split('/')[..^1]);
            Assert.True(source.Text.Contains($"namespace {expected};"), $"{source.Path} belongs in {expected}.");
        });
    }

    /// <summary>This sees constants too, which leave no trace in the compiled code.</summary>
    [Fact]
    public void No_file_imports_a_later_folder()
    {
        IEnumerable<string> imports =
            from source in Sources
            from import in Regex.Matches(source.Text, @"^using .*\bThalweg\.(\w+)", RegexOptions.Multiline)
            where IsLater(import.Groups[1].Value, source.Folder)
            select $"{source.Path}: {import.Value}";

        Assert.Empty(imports);
    }

    /// <summary>This sees the public types too, which share one namespace and need no import.</summary>
    [Fact]
    public void No_compiled_type_uses_a_later_folder()
    {
        Architecture library = new ArchLoader().LoadAssembly(typeof(Model).Assembly).Build();
        Dictionary<IType, string?> folders = library.Types.ToDictionary(type => type, FolderOf);

        (IType User, IType Used)[] uses =
        [
            .. from type in library.Types
               from dependency in type.Dependencies
               where folders[type] is not null && folders.GetValueOrDefault(dependency.Target) is not null
               select (type, dependency.Target),
        ];

        Assert.Contains(uses, use => (folders[use.User], folders[use.Used]) == ("Solving", "Modeling"));
        Assert.Empty(uses.Where(use => IsLater(folders[use.Used]!, folders[use.User]!))
            .Select(use => $"{use.User} uses {use.Used}").Distinct());
    }

    private static bool IsLater(string folder, string other) => Array.IndexOf(Folders, folder) > Array.IndexOf(Folders, other);

    private static string? FolderOf(IType type) => type.FullName.Split('+', '`')[0].Split('.') switch
    {
        ["Thalweg", var folder, _, ..] => folder,
        ["Thalweg", var name] => Sources.First(source => source.Text.Contains("namespace Thalweg;", StringComparison.Ordinal)
            && Regex.IsMatch(source.Text, $@"^(public|internal) [^(:]*\b{name}\b", RegexOptions.Multiline)).Folder,
        _ => null,
    };

    private static Source[] ReadSources()
    {
        string root = Path.Combine(SampleData.RepositoryRoot, "src", "Thalweg");
        return
        [
            .. Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(path => new Source(Path.GetRelativePath(root, path).Replace('\\', '/'), File.ReadAllText(path)))
                .Where(source => source.Folder is not ("bin" or "obj")),
        ];
    }

    private sealed record Source(string Path, string Text)
    {
        public string Folder => Path.Split('/')[0];

        public override string ToString() => Path;
    }
}
