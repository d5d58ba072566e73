namespace Thalweg;

/// <summary>A file is missing, unreadable or malformed, or uses a construct that Thalweg does not support.</summary>
public sealed class ModelFormatException : Exception
{
    internal ModelFormatException(string path, int? line, string cause, Exception? innerException = null)
        : base(Describe(path, line, cause), innerException)
    {
        Path = path;
        Line = line;
    }

    /// <summary>The path of the file, as it was given.</summary>
    public string Path { get; }

    /// <summary>The line at fault, counted from 1; null where the fault has no line.</summary>
    public int? Line { get; }

    /// <summary>One line that is safe to print: text quoted from a file cannot carry control characters to a terminal.</summary>
    internal static string Describe(string path, int? line, string cause)
    {
        string text = line is null ? $"{path}: {cause}." : $"{path}, line {line}: {cause}.";
        return string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));
    }
}
