using System.Text;
using System.Text.Json;
using Thalweg.Cli;

namespace Thalweg.Tests.Cli;

internal sealed record CommandResult(int Code, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);
}

/// <summary>
/// A temporary folder in which the command runs, in this process. An argument that starts with ./ is a path in it.
/// </summary>
internal sealed class Workspace : IDisposable
{
    /// <summary>Maximise 3y + 2x with y + x &lt;= 4, y &lt;= 3: 11 at y = 3 and x = 1, with the dual 2.</summary>
    public const string Lp = """
        NAME plan
        OBJSENSE
         MAX
        ROWS
         N profit
         L hours
        COLUMNS
         y profit 3 hours 1
         x profit 2 hours 1
        RHS
         rhs hours 4
        BOUNDS
         UP bound y 3
        ENDATA

        """;

    /// <summary>Minimise x^2 + y^2 with x + y &gt;= 2 on [-5, 5]^2: 2 at (1, 1), with the dual 2.</summary>
    public const string Nl =
        "g3 1 1 0\n 2 1 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 0 1\n 0 0 0 0 0\n 2 2\n 0 0\n 0 0 0 0 0\n" +
        "C0\nn0\nO0 0\no0\no5\nv0\nn2\no5\nv1\nn2\nr\n2 2\nb\n0 -5 5\n0 -5 5\nk1\n1\nJ0 2\n0 1\n1 1\nG0 2\n0 0\n1 0\n";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("thalweg-test-");

    public Workspace()
    {
        Write("plan.mps", Lp);
        Write("disc.nl", Nl);
    }

    public string AmplOptions { get; set; } = "";

    public CancellationToken Interruption { get; set; }

    public IEnumerable<string> Files =>
        _folder.EnumerateFileSystemInfos().Select(file => file.Name).Order(StringComparer.Ordinal);

    public string PathOf(string name) => Path.Combine(_folder.FullName, name);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public CommandResult Run(string commandLine)
    {
        string[] arguments = Array.ConvertAll(
            commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            word => word is ['.', '/', .. var name] ? PathOf(name) : word);
        using var output = new MemoryStream();
        using var error = new StringWriter();
        int code = CommandLine.Run(arguments, new Host(output, error) { AmplOptions = AmplOptions, Interruption = Interruption });
        return new(
            code, Encoding.UTF8.GetString(output.ToArray()).ReplaceLineEndings("\n"), error.ToString().ReplaceLineEndings("\n"));
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
