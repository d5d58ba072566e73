namespace Thalweg.Energy.PowerFlow.Matlab;

internal enum ArrayKind
{
    Number,
    Logical,

    /// <summary>One text, whatever its length.</summary>
    Text,

    /// <summary>Texts and numbers.</summary>
    Cell,
}

/// <summary>The positions in the file where a row was written, and where a statement last changed it.</summary>
internal readonly record struct RowOrigin(int Written, int? Changed = null);

/// <summary>A statement cannot be carried out. The script adds its place.</summary>
internal sealed class MatlabException(string cause) : Exception(cause);

/// <summary>A MATLAB value of two dimensions, stored by rows.</summary>
internal sealed class MatlabArray(int rows, int columns, double[] numbers, ArrayKind kind = ArrayKind.Number)
{
    public int Rows => rows;

    public int Columns => columns;

    public ArrayKind Kind => kind;

    /// <summary>The entries, with NaN in the place of a text.</summary>
    public double[] Numbers => numbers;

    /// <summary>The entries of a text or a cell array, with null in the place of a number.</summary>
    public string?[]? Texts { get; init; }

    /// <summary>Where each row comes from, if that is known.</summary>
    public RowOrigin[]? Origins { get; set; }

    public int Count => numbers.Length;

    public bool IsVector => rows == 1 || columns == 1;

    public bool IsNumeric => kind is ArrayKind.Number or ArrayKind.Logical;

    public string Shape => $"{rows} by {columns}";

    public double this[int row, int column] => numbers[(row * columns) + column];

    public static MatlabArray Scalar(double value, ArrayKind kind = ArrayKind.Number) => new(1, 1, [value], kind);

    public static MatlabArray Text(string text) => new(1, 1, [double.NaN], ArrayKind.Text) { Texts = [text] };

    /// <summary>The place in <see cref="Numbers"/> of an entry in MATLAB's own order, which is by columns.</summary>
    public int Place(int index) => (index % rows * columns) + (index / rows);

    public MatlabArray RequireNumbers() => IsNumeric ? this : throw new MatlabException("found a text where numbers should be");

    public double AsScalar() =>
        RequireNumbers().Count == 1 ? numbers[0] : throw new MatlabException($"expected one number, found {Shape}");
}

/// <summary>Makes arrays, and stops a short script from asking for unbounded memory or time.</summary>
internal sealed class ArrayBudget(int fileSize)
{
    private const long AlwaysInOneArray = 1_000_000;
    private const long AlwaysInAll = 20_000_000;
    private const long InAllPerByte = 4;

    private long _spent;

    /// <summary>Counts the entries that a step makes or visits.</summary>
    public void Spend(double entries)
    {
        (long inOne, long inAll) = (AlwaysInOneArray + fileSize, AlwaysInAll + (InAllPerByte * fileSize));
        if (entries > inOne || (_spent += (long)entries) > inAll)
        {
            throw new MatlabException(
                $"the statements compute too many numbers; a file of this size may have {inOne} in one table and {inAll} in all");
        }
    }

    public MatlabArray Make(double rows, double columns, ArrayKind kind = ArrayKind.Number)
    {
        Spend(Math.Max(rows, 1) * Math.Max(columns, 1));
        int count = (int)(rows * columns);
        string?[]? texts = kind >= ArrayKind.Text ? new string?[count] : null;
        return new((int)rows, (int)columns, new double[count], kind) { Texts = texts };
    }

    public MatlabArray Copy(MatlabArray array)
    {
        Spend(Math.Max(array.Count, array.Rows));
        return new(array.Rows, array.Columns, [.. array.Numbers], array.Kind)
        {
            Texts = array.Texts?.ToArray(),
            Origins = array.Origins?.ToArray(),
        };
    }
}
