namespace Thalweg.Formats.Mps;

/// <summary>The variables of an MPS file: the sections COLUMNS and BOUNDS.</summary>
internal sealed class MpsColumns(InputFile file, Model model, MpsRows rows, WarningLog warnings)
{
    private readonly List<Stated> _stated = [];
    private readonly MpsSetFilter _boundSets = new(file, warnings, "BOUNDS");
    private Word _currentName;
    private int _current;
    private bool _inIntegerBlock;
    private bool _hasBounds;

    [Flags]
    private enum Stated : byte
    {
        Nothing = 0,
        Lower = 1,
        Upper = 2,
    }

    private enum BoundType
    {
        Unknown,
        Lower,
        Upper,
        Fixed,
        LowerInteger,
        UpperInteger,

        // The types from here on need no value.
        Free,
        MinusInfinity,
        PlusInfinity,
        Binary,
        Semicontinuous,
        SemiInteger,
    }

    public NameTable Names { get; } = new(file);

    public Variable Find(Word name) => Names.Find(name) is >= 0 and int column
        ? model.Variables[column]
        : throw file.Error(name.Start, $"the column {file.Quote(name)} is not in COLUMNS");

    public void ReadColumn(MpsLine line)
    {
        if (line.Count >= 2 && (line.Is(line.Count - 2, "'MARKER'"u8) || IsBareMarker(line)))
        {
            ReadMarker(line, line[line.Count - 1]);
            return;
        }

        line.Expect(line.Count is 3 or 5, "a column's name and one or two rows with values");
        if (!file[line[0]].SequenceEqual(file[_currentName]))
        {
            StartColumn(line[0]);
        }

        for (int k = 1; k < line.Count; k += 2)
        {
            rows.AddEntry(line[k], _current, line[k + 1]);
        }
    }

    public void ReadBound(MpsLine line)
    {
        BoundType type = TypeOf(file[line[0]]);
        if (type == BoundType.Unknown)
        {
            throw line.Error($"unknown bound type {file.Quote(line[0])}");
        }

        bool needsValue = type < BoundType.Free;
        line.Expect(line.Count <= 4 && line.Count >= (needsValue ? 3 : 2), "a bound type, a set's name, a column and a value");
        bool hasSet = line.Count == 4 || (line.Count == 3 && !needsValue && !IsColumnAndValue(line));
        int column = hasSet ? 2 : 1;
        line.Expect(line.Count != 3 || !needsValue || line.IsNumber(2), "a bound with a value");
        Variable variable = Find(line[column]);
        double value = column + 1 < line.Count ? file.Number(line[column + 1]) : double.PositiveInfinity;
        if (!hasSet || _boundSets.Accepts(line[1]))
        {
            Apply(type, variable, value, line.Start);
        }
    }

    /// <summary>Applies the defaults that depend on which bounds the file left out.</summary>
    public void Finish()
    {
        foreach (Variable variable in model.Variables)
        {
            if (_stated[variable.Index] == Stated.Nothing && variable.IsInteger)
            {
                variable.Upper = 1;
                warnings.Add(null, "an integer column without bounds is taken as binary", variable.Name);
            }
            else if (_stated[variable.Index] == Stated.Upper && variable.Upper < 0)
            {
                variable.Lower = double.NegativeInfinity;
                warnings.Add(null, "a column with only a negative upper bound is taken as unbounded below", variable.Name);
            }
        }

        Limits.WarnOfCrossedBounds(model, warnings);
    }

    private static BoundType TypeOf(ReadOnlySpan<byte> text) => text.Length != 2
        ? BoundType.Unknown
        : (char.ToUpperInvariant((char)text[0]), char.ToUpperInvariant((char)text[1])) switch
        {
            ('L', 'O') => BoundType.Lower,
            ('U', 'P') => BoundType.Upper,
            ('F', 'X') => BoundType.Fixed,
            ('L', 'I') => BoundType.LowerInteger,
            ('U', 'I') => BoundType.UpperInteger,
            ('F', 'R') => BoundType.Free,
            ('M', 'I') => BoundType.MinusInfinity,
            ('P', 'L') => BoundType.PlusInfinity,
            ('B', 'V') => BoundType.Binary,
            ('S', 'C') => BoundType.Semicontinuous,
            ('S', 'I') => BoundType.SemiInteger,
            _ => BoundType.Unknown,
        };

    private static bool IsBareMarker(MpsLine line) => line.Count == 3 && line.Is(1, "MARKER"u8) && !line.IsNumber(2);

    /// <summary>Tells "BV x 1" from "BV set x". Where names are numbers and both fit, the earlier lines decide.</summary>
    private bool IsColumnAndValue(MpsLine line) =>
        !_boundSets.HasName && line.IsNumber(2) && Names.Contains(line[1]) && (!Names.Contains(line[2]) || _hasBounds);

    private void ReadMarker(MpsLine line, Word marker)
    {
        _inIntegerBlock = file.Text(marker).Trim('\'').ToUpperInvariant() switch
        {
            "INTORG" => true,
            "INTEND" => false,
            var other => throw line.Error($"the marker {InputFile.Quote(other)} is not supported"),
        };
        _currentName = default;
    }

    private void StartColumn(Word name)
    {
        _currentName = name;
        if (Names.TryAdd(name))
        {
            _current = model.Continuous(file.Text(name), 0).Index;
            _stated.Add(Stated.Nothing);
        }
        else
        {
            _current = Names.Find(name);
            warnings.Add(name.Start, "a column comes again after others; its entries are joined", file.Text(name));
        }

        model.Variables[_current].IsInteger |= _inIntegerBlock;
    }

    private void Apply(BoundType type, Variable variable, double value, int position)
    {
        _hasBounds = true;
        if (type == BoundType.Semicontinuous && variable.IsInteger)
        {
            warnings.Add(position, "an integer column with an SC bound stays integer", variable.Name);
        }

        (double? lower, double? upper) = type switch
        {
            BoundType.Lower or BoundType.LowerInteger => (value, null),
            BoundType.Fixed => (value, value),
            BoundType.Free => (double.NegativeInfinity, double.PositiveInfinity),
            BoundType.MinusInfinity => (double.NegativeInfinity, null),
            BoundType.PlusInfinity => (null, double.PositiveInfinity),
            BoundType.Binary => (0, 1),
            _ => ((double?)null, (double?)value),
        };
        variable.Lower = lower is null ? variable.Lower : Limits.Lower(lower.Value, file, position);
        variable.Upper = upper is null ? variable.Upper : Limits.Upper(upper.Value, file, position);
        variable.IsInteger |=
            type is BoundType.LowerInteger or BoundType.UpperInteger or BoundType.Binary or BoundType.SemiInteger;
        variable.IsSemicontinuous |= type is BoundType.Semicontinuous or BoundType.SemiInteger;
        _stated[variable.Index] |= lower is null ? Stated.Nothing : Stated.Lower;
        _stated[variable.Index] |= upper is null ? Stated.Nothing : Stated.Upper;
    }
}
