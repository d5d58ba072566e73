namespace Thalweg.Bench.Suites;

/// <summary>A model file and what is known of it. A recorded peer without seconds did not finish.</summary>
internal sealed record Instance(
    string Name, string Path, Reference Reference, string? RecordedPeer = null, double? RecordedSeconds = null);

/// <summary>Lists instances, from suites in the format of bench/README.md and from the names of model files.</summary>
internal static class Suite
{
    public const string RecordedScip = "SCIP (recorded)";

    public static List<Instance> Read(IEnumerable<string> inputs, string? dataFolder)
    {
        Instance[] instances =
        [
            .. inputs.SelectMany(input => input.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                ? ReadSuite(input, dataFolder ?? Path.GetDirectoryName(input)!)
                : [new(Path.GetFileName(input), input, Reference.Unknown)])
                .DistinctBy(instance => Path.GetFullPath(instance.Path)),
        ];
        Dictionary<string, int> uses = instances.CountBy(instance => instance.Name).ToDictionary();
        return [.. instances.Select(instance => uses[instance.Name] > 1 ? instance with { Name = instance.Path } : instance)];
    }

    private static IEnumerable<Instance> ReadSuite(string path, string folder)
    {
        List<CsvRow> rows = Csv.Read(path, requiredColumn: "file");
        bool hasScip = rows.Any(row => row.Number("scip_seconds") is not null);
        foreach (CsvRow row in rows)
        {
            var reference = new Reference(
                row.Text("status") is { Length: > 0 } status ? status : Reference.Unknown.Status,
                row.Text("sense") == "max" ? -1 : 1,
                row.Number("primal"),
                row.Number("dual"),
                row.Number("tolerance") ?? Reference.Unknown.Tolerance);
            double? ipoptSeconds = row.Text("ipopt_status") == "converged" ? row.Number("ipopt_seconds") : null;
            (string? peer, double? seconds) = hasScip ? (RecordedScip, row.Number("scip_seconds"))
                : row.Has("ipopt_status") ? ("Ipopt (recorded)", ipoptSeconds)
                : (null, null);
            yield return new(
                Path.GetFileName(row.Text("file")), Path.Combine(folder, row.Text("file")), reference, peer, seconds);
        }
    }
}
