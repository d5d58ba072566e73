namespace Thalweg.Formats.Mps;

/// <summary>
/// A file may hold several named sets of right-hand sides, of ranges or of bounds. The first of each is the model's.
/// </summary>
internal sealed class MpsSetFilter(InputFile file, WarningLog warnings, string section)
{
    private readonly string _warning = $"only the first set in {section} is used; the lines of others are skipped";
    private Word _first;

    public bool HasName => !_first.IsEmpty;

    public bool Accepts(Word name)
    {
        _first = HasName ? _first : name;
        if (file[name].SequenceEqual(file[_first]))
        {
            return true;
        }

        warnings.Add(name.Start, _warning, file.Text(name));
        return false;
    }
}
