namespace Thalweg.Formats.Mps;

/// <summary>
/// The SOS section. A set opens with "S1 name" or "S1 SOS name priority", where all after the type is optional. A member is
/// "column weight" or "column:weight", perhaps after the set's name; without a weight its place in the list counts.
/// </summary>
internal sealed class MpsOrderedSets(InputFile file, MpsColumns columns)
{
    private Word _name;

    public List<OrderedSetDraft> Sets { get; } = [];

    public void Read(MpsLine line)
    {
        bool afterName = line.Count > 1 && file[line[0]].SequenceEqual(file[_name]) && IsMember(line, 1);
        if ((line.Is(0, "S1"u8) || line.Is(0, "S2"u8)) && !afterName && !(Sets.Count > 0 && IsMember(line, 0)))
        {
            ReadHeading(line);
            return;
        }

        int first = afterName || line.Count == 3 ? 1 : 0;
        line.Expect(Sets.Count > 0, "S1 or S2 to open a set");
        line.Expect(line.Count <= 3, "a column and its weight");
        (Word column, Word weight) = Split(line, first);
        Sets[^1].Add(columns.Find(column), weight.IsEmpty ? Sets[^1].Count + 1 : file.FiniteNumber(weight));
    }

    private void ReadHeading(MpsLine line)
    {
        int name = line.Count > 2 && line.Is(1, "SOS"u8) ? 2 : 1;
        line.Expect(
            line.Count <= name + 1 || (line.Count == name + 2 && line.IsNumber(name + 1)), "a set's type, name and priority");
        _name = name < line.Count ? line[name] : default;
        Sets.Add(new(line.Is(0, "S1"u8) ? 1 : 2, _name.IsEmpty ? null : file.Text(_name), line.Start));
    }

    private bool IsMember(MpsLine line, int first)
    {
        (Word column, Word weight) = Split(line, first);
        return line.Count <= first + 2 && columns.Names.Contains(column) && NumberParser.TryParse(file[weight], out _);
    }

    private (Word Column, Word Weight) Split(MpsLine line, int first)
    {
        Word word = line[first];
        if (first + 1 < line.Count)
        {
            return (word, line[first + 1]);
        }

        return !columns.Names.Contains(word) && file[word].LastIndexOf((byte)':') is > 0 and int colon
            ? (word with { Length = colon }, new(word.Start + colon + 1, word.Length - colon - 1))
            : (word, default);
    }
}
