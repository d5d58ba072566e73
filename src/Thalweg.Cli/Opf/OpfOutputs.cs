using Thalweg.Cli.Output;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;

namespace Thalweg.Cli.Opf;

/// <summary>
/// The files that a run of opf is to write. They are reserved before the solve, so that a bad name costs no time.
/// </summary>
internal sealed class OpfOutputs
{
    private readonly (string Path, OutputFile File)[] _results;
    private readonly OutputFile[] _tables;
    private readonly string? _folder;

    /// <param name="casePath">The input, which no output may replace.</param>
    /// <param name="results">Files for the solved case or for JSON.</param>
    /// <param name="folder">The folder for the CSV tables, which is made if it is missing.</param>
    public OpfOutputs(string casePath, string[] results, string? folder)
    {
        if (results.FirstOrDefault(path => Path.GetExtension(path).ToLowerInvariant() is not (".m" or ".json")) is { } other)
        {
            throw new InputException($"--output needs a name that ends in .m or .json, not '{other}'. --csv writes tables.");
        }

        _results = Array.ConvertAll(results, path => (path, OutputFile.Reserve(path, casePath)));
        _tables = folder is null
            ? []
            : Array.ConvertAll(ResultTable.Names, name => OutputFile.Reserve(Path.Join(Made(folder), $"{name}.csv"), casePath));
        _folder = folder;
    }

    public static bool IsCase(string path) =>
        path.EndsWith(".m", StringComparison.OrdinalIgnoreCase) || path.EndsWith(".m.gz", StringComparison.OrdinalIgnoreCase);

    public void Write(OpfAnswer answer, TimeSpan elapsed, Host host)
    {
        foreach ((string path, OutputFile file) in _results)
        {
            if (!IsCase(path))
            {
                file.Write(stream => OpfJson.Write(stream, answer, elapsed));
            }
            else if (answer.Solved is { } solved)
            {
                file.Write(stream => WriteCase(stream, path, solved));
            }
            else
            {
                host.Warn($"{path}: not written, since there is no feasible point.");
            }
        }

        if (_folder is not null && answer.Solved is null)
        {
            host.Warn($"{_folder}: no tables written, since there is no feasible point.");
        }

        foreach ((OutputFile file, ResultTable table) in _tables.Zip(answer.Solved is { } point ? ResultTable.All(point) : []))
        {
            file.Write(stream => CsvTable.Write(stream, table));
        }
    }

    private static void WriteCase(Stream stream, string path, SolvedNetwork solved)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        MatpowerFile.Write(writer, Path.GetFileNameWithoutExtension(path), solved.Network, solved.Point, solved.Model);
    }

    private static string Made(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            return folder;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"'{folder}' cannot be made a folder. {exception.Message}");
        }
    }
}
