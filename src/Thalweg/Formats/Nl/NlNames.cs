namespace Thalweg.Formats.Nl;

/// <summary>
/// Reads the .col and .row files beside an .nl file. Names do not change the problem, so a bad file only draws a warning.
/// </summary>
internal static class NlNames
{
    /// <summary>The first count names of a file that may list some extra ones; null if it is absent or does not fit.</summary>
    public static string[]? Read(string path, int count, int extra, WarningLog warnings, CancellationToken cancellationToken)
    {
        if (count == 0 || !File.Exists(path))
        {
            return null;
        }

        string fault;
        try
        {
            InputFile file = InputFile.OpenText(path, cancellationToken);
            string[] names = [.. file.Lines().Where(line => !line.IsEmpty).Take(count + extra + 1).Select(file.Text)];
            bool fits = names.Length >= count && names.Length <= count + extra;
            if (fits && names.Take(count).Distinct().Count() == count)
            {
                return names;
            }

            fault = fits ? "repeats a name" : "has the wrong number of names";
        }
        catch (ModelFormatException)
        {
            fault = "is empty or unreadable";
        }

        warnings.Add(null, $"{Path.GetFileName(path)} {fault}, and is not used");
        return null;
    }
}
