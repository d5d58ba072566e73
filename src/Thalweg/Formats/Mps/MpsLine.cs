namespace Thalweg.Formats.Mps;

/// <summary>A cursor over the lines of an MPS file that hold something, each split into its fields that are not blank.</summary>
internal sealed class MpsLine(InputFile file)
{
    /// <summary>More than any record has, so a line that is cut off here still fails its check.</summary>
    private const int MaxFields = 8;

    private readonly byte[] _bytes = file.Bytes;
    private readonly Word[] _fields = new Word[MaxFields];
    private int _end = -1;

    public InputFile File => file;

    public int Start { get; private set; }

    public int Count { get; private set; }

    public bool IsIndented => _fields[0].Start > Start;

    /// <summary>The columns, counted from 0, at which the second to sixth fields of the fixed form start.</summary>
    private static ReadOnlySpan<int> FieldColumns => [4, 14, 24, 39, 49];

    public Word this[int field] => _fields[field];

    /// <summary>Moves to the next line that is neither blank nor a comment, and splits it at blanks.</summary>
    public bool MoveNext()
    {
        while (_end + 1 < _bytes.Length)
        {
            file.ThrowIfCancelled();
            Start = _end + 1;
            _end = file.EndOfLine(Start);
            if (_bytes[Start] != '*' && SplitAtBlanks())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Splits the line by the columns of the fixed form, in which names may hold spaces.</summary>
    public void SplitAtColumns()
    {
        Count = 0;
        int start = Start, at = Start, column = 0;
        foreach (int nextField in FieldColumns)
        {
            for (; column < nextField && at < _end; column++)
            {
                do
                {
                    at++;
                }
                while (at < _end && (_bytes[at] & 0xc0) == 0x80); // the further bytes of one character
            }

            if (at < _end && _bytes[at - 1] > ' ' && _bytes[at] > ' ')
            {
                throw Error("a field runs over the columns of the fixed form");
            }

            AddField(file.Trim(start, at));
            start = at;
        }

        AddField(file.Trim(start, _end));
    }

    /// <summary>Drops a comment that starts with $ in the third or a later field. A name in either table is no comment.</summary>
    public void DropComment(NameTable rows, NameTable columns)
    {
        for (int k = 2; k < Count; k++)
        {
            if (_bytes[_fields[k].Start] == '$' && !rows.Contains(_fields[k]) && !columns.Contains(_fields[k]))
            {
                Count = k;
            }
        }
    }

    /// <summary>The rest of the line from a field on, as one name.</summary>
    public Word From(int field) => file.Trim(_fields[field].Start, _end);

    public bool Is(int field, ReadOnlySpan<byte> keyword) => file.Is(_fields[field], keyword);

    public bool IsNumber(int field) => NumberParser.TryParse(file[_fields[field]], out _);

    /// <summary>Throws unless the line has the right shape, which the text describes.</summary>
    public void Expect(bool isRight, string shape)
    {
        if (!isRight)
        {
            throw Error($"expected {shape}, found {file.Quote(From(0))}");
        }
    }

    public ModelFormatException Error(string cause) => file.Error(Start, cause);

    private bool SplitAtBlanks()
    {
        Count = 0;
        byte[] bytes = _bytes;
        for (int at = Start, end = _end; at < end && Count < MaxFields; at++)
        {
            int start = at;
            while (at < end && bytes[at] > ' ')
            {
                at++;
            }

            AddField(new(start, at - start));
        }

        return Count > 0;
    }

    private void AddField(Word field)
    {
        if (!field.IsEmpty)
        {
            _fields[Count++] = field;
        }
    }
}
