namespace Thalweg.Formats.Nl;

/// <summary>The counts in the ten header lines of an .nl file, checked against each other and against the file's size.</summary>
internal sealed class NlLayout
{
    private const int MaxOptions = 20;
    private const int BigEndianArithmetic = 2;

    private readonly (int End, int Count)[] _integerBlocks;
    private readonly (int End, int Count) _binaryBlock;

    /// <summary>Reads the header, and stops at the end of its last line's items.</summary>
    public NlLayout(TextNlScanner scanner)
    {
        scanner.SkipEmptyLines();
        if (scanner.ReadKey() != (scanner.File.IsText ? 'g' : 'b'))
        {
            throw scanner.Error("this is not an .nl file, which starts with 'g' (text) or 'b' (binary)");
        }

        int[] options = new int[scanner.HasItem() ? scanner.ReadIndex(MaxOptions + 1, "option count") : 0];
        for (int k = 0; k < options.Length && scanner.HasItem(); k++)
        {
            options[k] = scanner.ReadInteger();
        }

        double? boundTolerance = options is [_, 3, ..] && scanner.HasItem() ? scanner.ReadFinite() : null;
        int[] sizes = ReadLine(scanner, required: 3);
        (Variables, Constraints, Objectives) = (sizes[0], sizes[1], sizes[2]);
        Header = new(options, Variables, Constraints, boundTolerance);
        RequireRoom(scanner, Variables, "variables", bytesEach: scanner.File.IsText ? 2 : 1);
        RequireRoom(scanner, Constraints, "constraints", bytesEach: 6);
        RequireRoom(scanner, Objectives, "objectives", bytesEach: 6);
        Refuse(scanner, sizes[5] > 0, "logical constraints are not supported");
        Refuse(scanner, ReadLine(scanner, required: 2)[2] > 0, "complementarity constraints are not supported");
        _ = ReadLine(scanner, required: 2);

        int[] nonlinear = ReadLine(scanner, required: 2);
        int arithmetic = ReadLine(scanner, required: 2)[2];
        IsBigEndian = arithmetic == BigEndianArithmetic;
        Refuse(scanner, !scanner.File.IsText && arithmetic > BigEndianArithmetic, "only IEEE numbers are supported");

        // Integers come last among the variables nonlinear in both, in constraints alone, in objectives alone, and in neither.
        int[] discrete = ReadLine(scanner, required: 2);
        _binaryBlock = (Variables - discrete[1], discrete[0]);
        _integerBlocks =
        [
            (nonlinear[2], discrete[2]), (nonlinear[0], discrete[3]), (Math.Max(nonlinear[0], nonlinear[1]), discrete[4]),
            _binaryBlock, (Variables, discrete[1]),
        ];
        Refuse(
            scanner,
            _integerBlocks.Any(block => block.Count > 0 && (block.End > Variables || block.Count > block.End)),
            "the header's counts of integer and nonlinear variables do not fit its number of variables");

        int[] nonzeros = ReadLine(scanner, required: 2);
        LinearTerms = (long)nonzeros[0] + nonzeros[1];
        _ = ReadLine(scanner, required: 2);
        long defined = ReadLine(scanner, required: 3).Sum(count => (long)count);
        RequireRoom(scanner, defined, "defined variables", bytesEach: 8);
        DefinedVariables = (int)defined;
    }

    public NlHeader Header { get; }

    public int Variables { get; }

    public int Constraints { get; }

    public int Objectives { get; }

    public int DefinedVariables { get; }

    /// <summary>The number of entries in all J and G segments.</summary>
    public long LinearTerms { get; }

    public bool IsBigEndian { get; }

    /// <summary>Sets integrality, which the format gives by position alone. Call it once the bounds are read.</summary>
    public void MarkIntegers(IReadOnlyList<Variable> variables)
    {
        foreach ((int end, int count) in _integerBlocks)
        {
            for (int j = end - count; j < end; j++)
            {
                variables[j].IsInteger = true;
            }
        }

        for (int j = _binaryBlock.End - _binaryBlock.Count; j < _binaryBlock.End; j++)
        {
            variables[j].Lower = Math.Max(variables[j].Lower, 0);
            variables[j].Upper = Math.Min(variables[j].Upper, 1);
        }
    }

    /// <summary>The counts of the next line. Writers leave out later ones, which are then zero.</summary>
    private static int[] ReadLine(TextNlScanner scanner, int required)
    {
        scanner.SkipLine();
        scanner.SkipEmptyLines();
        int[] counts = new int[6];
        for (int k = 0; k < counts.Length && (k < required || scanner.HasItem()); k++)
        {
            counts[k] = scanner.ReadInteger();
            Refuse(scanner, counts[k] < 0, "a count in the header is negative");
        }

        return counts;
    }

    private static void RequireRoom(NlScanner scanner, long count, string what, int bytesEach)
    {
        int size = scanner.File.Bytes.Length;
        Refuse(
            scanner, count * bytesEach > size, $"the header declares {count} {what}, more than a file of {size} bytes can hold");
    }

    private static void Refuse(NlScanner scanner, bool condition, string cause)
    {
        if (condition)
        {
            throw scanner.Error(cause);
        }
    }
}
