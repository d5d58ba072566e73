using System.Runtime.InteropServices;

namespace Thalweg.Formats.Mps;

/// <summary>
/// The rows of an MPS file: what ROWS, RHS and RANGES say of them, and the entries that other sections give them.
/// </summary>
internal sealed class MpsRows(InputFile file, WarningLog warnings)
{
    private readonly List<Row> _rows = [];

    /// <summary>By row, and apart from the rest so that the loop over entries stays in the cache.</summary>
    private readonly List<(int Entries, int LastColumn)> _fill = [];

    /// <summary>The linear entries in the file's order, which is by column.</summary>
    private readonly List<(int Row, int Column, double Value)> _entries = [];

    private readonly Dictionary<int, List<(int First, int Second, double Value)>> _products = [];
    private readonly Dictionary<int, IndicatorDraft> _indicators = [];
    private readonly MpsSetFilter _sideSets = new(file, warnings, "RHS");
    private readonly MpsSetFilter _rangeSets = new(file, warnings, "RANGES");
    private int _firstFreeRow = -1;

    public NameTable Names { get; } = new(file);

    /// <summary>The name from an OBJNAME section, if there is one.</summary>
    public Word ObjectiveName { get; set; }

    /// <summary>The objective's row, or -1 if the file has none.</summary>
    public int Objective => ObjectiveName.IsEmpty ? _firstFreeRow : Find(ObjectiveName);

    public int Find(Word name) =>
        Names.Find(name) is >= 0 and int row ? row : throw file.Error(name.Start, $"the row {file.Quote(name)} is not in ROWS");

    public void ReadRow(MpsLine line)
    {
        char type = char.ToUpperInvariant((char)file[line[0]][0]);
        line.Expect(line.Count == 2 && line[0].Length == 1 && type is 'N' or 'L' or 'G' or 'E', "N, L, G or E and a row's name");
        if (!Names.TryAdd(line[1]))
        {
            throw line.Error($"the row {file.Quote(line[1])} is declared twice");
        }

        _firstFreeRow = _firstFreeRow < 0 && type == 'N' ? _rows.Count : _firstFreeRow;
        _rows.Add(new() { Name = line[1], Type = type, Position = line.Start });
        _fill.Add((0, -1));
    }

    /// <summary>Reads a line of RHS or RANGES. It starts with the name of a set if it has an odd number of fields.</summary>
    public void ReadSides(MpsLine line, bool areRanges)
    {
        line.Expect(line.Count is >= 2 and <= 5, "a set's name and one or two rows with values");
        bool used = line.Count % 2 == 0 || (areRanges ? _rangeSets : _sideSets).Accepts(line[0]);
        for (int k = line.Count % 2; k < line.Count; k += 2)
        {
            ref Row row = ref CollectionsMarshal.AsSpan(_rows)[Find(line[k])];
            double value = file.Number(line[k + 1]);
            if (used)
            {
                ref double? target = ref areRanges ? ref row.Range : ref row.Side;
                if (target is { } earlier && earlier != value)
                {
                    warnings.Add(line.Start, "a row has two right-hand sides or ranges; the last is used", file.Text(row.Name));
                }

                target = value;
                row.Position = line.Start;
            }
        }
    }

    public void AddEntry(Word rowName, int column, Word value)
    {
        int index = Find(rowName);
        ref (int Entries, int LastColumn) fill = ref CollectionsMarshal.AsSpan(_fill)[index];
        if (fill.LastColumn == column)
        {
            warnings.Add(rowName.Start, "a column has two entries in one row; they are added", file.Text(rowName));
        }

        fill = (fill.Entries + 1, column);
        _entries.Add((index, column, file.FiniteNumber(value)));
    }

    /// <summary>
    /// The products of a row, to which the caller adds. Row -1 is the objective of a file that has no row for it.
    /// </summary>
    public List<(int First, int Second, double Value)> ProductsOf(int row) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_products, row, out _) ??= [];

    public void AddIndicator(Word rowName, IndicatorDraft indicator)
    {
        int row = Find(rowName);
        if (_rows[row].Type == 'N' || !_indicators.TryAdd(row, indicator))
        {
            throw file.Error(rowName.Start, $"the row {file.Quote(rowName)} is of type N or already has an indicator");
        }
    }

    /// <summary>Adds the constraints to the model, and returns the objective.</summary>
    public Expr AddTo(Model model)
    {
        int objectiveRow = Objective;
        if (objectiveRow >= 0 && _rows[objectiveRow].Type != 'N')
        {
            throw file.Error(ObjectiveName.Start, $"the objective {file.Quote(ObjectiveName)} is not a row of type N");
        }

        (int Column, double Value)[] entries = EntriesByRow();
        var sum = new SumBuilder(model);
        Expr objective = objectiveRow < 0 ? TakeBody(-1, [], sum) : 0;
        for (int i = 0, start = 0; i < _rows.Count; start += _fill[i++].Entries)
        {
            file.ThrowIfCancelled();
            Row row = _rows[i];
            if (i == objectiveRow)
            {
                sum.Add(ConstantOf(row));
                objective = TakeBody(i, entries.AsSpan(start, _fill[i].Entries), sum);
            }
            else if (row.Type == 'N')
            {
                warnings.Add(row.Name.Start, "a row of type N besides the objective is dropped", file.Text(row.Name));
            }
            else
            {
                Expr body = TakeBody(i, entries.AsSpan(start, _fill[i].Entries), sum);
                Constraint constraint = model.Add(RelationOf(body, row), file.Text(row.Name));
                if (_indicators.TryGetValue(i, out IndicatorDraft indicator))
                {
                    indicator.ApplyTo(constraint, file);
                }
            }
        }

        return objective;
    }

    private (int Column, double Value)[] EntriesByRow()
    {
        int[] next = new int[_rows.Count];
        for (int i = 1; i < next.Length; i++)
        {
            next[i] = next[i - 1] + _fill[i - 1].Entries;
        }

        var sorted = new (int, double)[_entries.Count];
        foreach ((int row, int column, double value) in _entries)
        {
            file.ThrowIfCancelled();
            sorted[next[row]++] = (column, value);
        }

        return sorted;
    }

    private Expr TakeBody(int row, ReadOnlySpan<(int Column, double Value)> entries, SumBuilder sum)
    {
        foreach ((int column, double value) in entries)
        {
            sum.Add(value, column);
        }

        foreach ((int first, int second, double value) in CollectionsMarshal.AsSpan(_products.GetValueOrDefault(row)))
        {
            file.ThrowIfCancelled();
            sum.Add(value, first, second);
        }

        return sum.Take();
    }

    private double ConstantOf(in Row objective)
    {
        if (objective.Range is not null)
        {
            warnings.Add(objective.Position, "a range on the objective has no meaning, and is skipped");
        }

        double constant = -(objective.Side ?? 0);
        return double.IsFinite(constant)
            ? constant
            : throw file.Error(objective.Position, "the objective's constant is infinite");
    }

    /// <summary>A range R widens a row by |R|: downwards for L, upwards for G, and by the sign of R for E.</summary>
    private Relation RelationOf(Expr body, in Row row)
    {
        double side = Limits.Widen(row.Side ?? 0);
        double range = Limits.Widen(row.Range ?? (row.Type == 'E' ? 0 : double.PositiveInfinity));
        double reach = row.Type switch
        {
            'L' => -Math.Abs(range),
            'G' => Math.Abs(range),
            _ => range,
        };
        double other = double.IsInfinity(reach) ? reach : side + reach;
        (double lower, double upper) = reach < 0 ? (other, side) : (side, other);
        return body.Between(Limits.Lower(lower, file, row.Position), Limits.Upper(upper, file, row.Position));
    }

    private struct Row
    {
        public Word Name;
        public char Type;
        public double? Side;
        public double? Range;

        /// <summary>Where the row's sides were last set.</summary>
        public int Position;
    }
}
