namespace Thalweg.Formats;

/// <summary>
/// Collects a reader's warnings. Each cause is told once, at its first place, with the number of further places.
/// </summary>
internal sealed class WarningLog(InputFile file)
{
    private readonly OrderedDictionary<string, (int? Line, string? Subject, int More)> _causes = [];

    /// <summary>The cause is the same text for every place; the subject is the name concerned at this one.</summary>
    public void Add(int? position, string cause, string? subject = null) =>
        _causes[cause] = _causes.TryGetValue(cause, out (int? Line, string? Subject, int More) first)
            ? first with { More = first.More + 1 }
            : (position is { } at ? file.LineOf(at) : null, subject, 0);

    public List<string> ToList() =>
    [
        .. _causes.Select(entry => ModelFormatException.Describe(file.Path, entry.Value.Line, entry.Key + entry.Value switch
        {
            (_, null, 0) => "",
            (_, null, int more) => $" (here and {more} more)",
            (_, string subject, 0) => $" ({InputFile.Quote(subject)})",
            (_, string subject, int more) => $" ({InputFile.Quote(subject)} and {more} more)",
        })),
    ];
}
