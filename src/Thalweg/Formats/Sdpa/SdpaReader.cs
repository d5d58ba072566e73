namespace Thalweg.Formats.Sdpa;

/// <summary>
/// Reads SDPA's sparse format: minimise c'x such that F1 x1 + ... + Fm xm - F0 is semidefinite. The matrices are block diagonal,
/// and a block of negative size is diagonal, so it holds linear rows. After a comment line *INTEGER, a line *k makes xk an
/// integer.
/// </summary>
internal sealed class SdpaReader(InputFile file)
{
    private readonly LineScanner _lines = new(file, "\"*", separators: ",(){}=");
    private readonly WarningLog _warnings = new(file);
    private readonly Model _model = new();

    public static LoadedModel Read(InputFile file) => new SdpaReader(file).Read();

    private LoadedModel Read()
    {
        int variables = _lines.NextLine("the number of variables").Count("the number of variables");
        int[] sizes = ReadList(
            _lines.NextLine("the number of blocks").Count("the number of blocks"), "a block size",
            expected => _lines.Integer(expected, -int.MaxValue, int.MaxValue));
        Limits.Declared(sizes.Sum(size => Math.Abs((long)size)), "rows in its blocks", _lines);
        double[] costs = ReadList(variables, "an objective coefficient", _lines.Finite);

        var sum = new SumBuilder(_model);
        for (int j = 0; j < variables; j++)
        {
            sum.Add(costs[j], _model.Continuous($"x{j + 1}").Index);
        }

        _model.Minimize(sum.Take());
        MatrixDraft[] blocks = Array.ConvertAll(sizes, size => new MatrixDraft(Math.Abs(size)));
        while (_lines.TryNextLine())
        {
            ReadElement(blocks, sizes);
        }

        for (int block = 0; block < blocks.Length; block++)
        {
            file.ThrowIfCancelled();
            AddBlock($"block{block + 1}", blocks[block].Build(sum), isDiagonal: sizes[block] <= 1);
        }

        ReadExtensions();
        return new(_model, "sdpa", _warnings.ToList(), null);
    }

    /// <summary>
    /// A list starts a line, may run over several, and may be followed by text that does not start with a number.
    /// </summary>
    private T[] ReadList<T>(int count, string item, Func<string, T> read)
    {
        var items = new T[count];
        for (int k = 0; k < count; k++)
        {
            if (k == 0 || !_lines.HasWord)
            {
                _lines.NextLine(item);
            }

            items[k] = read(item);
        }

        return _lines.HasWord && NumberParser.TryParse(file[_lines.Word(item)], out _)
            ? throw _lines.Error($"found {item} beyond the {count} declared")
            : items;
    }

    private void ReadElement(MatrixDraft[] blocks, int[] sizes)
    {
        int matrix = _lines.Integer("a matrix", 0, _model.Variables.Count);
        int block = _lines.Integer("a block", 1, blocks.Length) - 1;
        int row = _lines.Integer("a row", 1, blocks[block].Order) - 1;
        int column = _lines.Integer("a column", 1, blocks[block].Order) - 1;
        double value = _lines.Finite("a value");
        _lines.EndLine();
        if (sizes[block] < 0 && row != column)
        {
            throw _lines.Error($"block {block + 1} is diagonal, but this element is not");
        }

        blocks[block].Set(row, column, matrix - 1, matrix == 0 ? -value : value, _lines, _warnings);
    }

    private void AddBlock(string name, SymmetricMatrix matrix, bool isDiagonal)
    {
        if (!isDiagonal)
        {
            _model.AddSemidefinite(matrix, name);
            return;
        }

        foreach ((int row, _, Expr value) in matrix.Elements)
        {
            _model.Add(value.Between(0, double.PositiveInfinity), $"{name}[{row + 1}]");
        }
    }

    private void ReadExtensions()
    {
        bool isInIntegers = false;
        foreach (Word line in file.Lines().Where(line => file[line] is [(byte)'*', ..]))
        {
            Word text = file.Trim(line.Start + 1, line.End);
            text = file[text] is [.., (byte)'*'] ? file.Trim(text.Start, text.End - 1) : text;
            if (file.Is(text, "RANK1"u8))
            {
                throw file.Error(line.Start, "rank-one constraints are not supported");
            }

            isInIntegers |= file.Is(text, "INTEGER"u8);
            if (isInIntegers && NumberParser.TryParse(file[text], out double index))
            {
                Variable variable = double.IsInteger(index) && index >= 1 && index <= _model.Variables.Count
                    ? _model.Variables[(int)index - 1]
                    : throw file.Error(line.Start, $"there is no variable {file.Quote(text)} to make an integer");
                variable.IsInteger = true;
            }
        }
    }
}
