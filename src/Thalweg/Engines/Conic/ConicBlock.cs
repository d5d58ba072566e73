namespace Thalweg.Engines.Conic;

internal enum ConicKind
{
    /// <summary>s0 >= |(s1, s2, ...)|.</summary>
    SecondOrder,

    /// <summary>2 s0 s1 >= |(s2, s3, ...)|^2, with s0, s1 >= 0.</summary>
    Rotated,

    /// <summary>s0 >= s1 exp(s2 / s1) with s1 > 0, and its closure.</summary>
    Exponential,

    /// <summary>s0^a s1^(1 - a) >= |s2|, with s0, s1 >= 0.</summary>
    Power,

    Semidefinite,
    Hermitian,
}

/// <summary>The affine function Constant + sum of Coefficients[k] x[Variables[k]].</summary>
internal readonly record struct ConicForm(int[] Variables, double[] Coefficients, double Constant = 0)
{
    public static ConicForm Of(int variable, double coefficient = 1, double constant = 0) =>
        new([variable], [coefficient], constant);

    public static ConicForm Fixed(double constant) => new([], [], constant);
}

/// <summary>
/// Adds Coefficient x[Variable], or just Coefficient if Variable is <see cref="One"/>, to the matrix element (Row, Column), and
/// so to its mirror image too. Give an off-diagonal element in one triangle only. In a vector, Column is 0.
/// </summary>
/// <param name="Row">The row, from 0.</param>
/// <param name="Column">The column, from 0.</param>
/// <param name="Variable">The variable, or <see cref="One"/>.</param>
/// <param name="Coefficient">Its multiple.</param>
/// <param name="Imaginary">In a Hermitian matrix: the term is times i at (Row, Column), and times -i at (Column, Row).</param>
internal readonly record struct ConicEntry(int Row, int Column, int Variable, double Coefficient, bool Imaginary = false)
{
    public const int One = -1;
}

/// <summary>A vector or matrix of affine functions that lies in a cone. Size is its length or order. Entries add up.</summary>
internal sealed record ConicBlock(ConicKind Kind, int Size, ConicEntry[] Entries, double Exponent = 0)
{
    public bool IsMatrix => Kind is ConicKind.Semidefinite or ConicKind.Hermitian;

    /// <summary>
    /// The length of a value or dual: a vector, a full matrix by rows, or its real and then its imaginary part.
    /// </summary>
    public int ElementCount => !IsMatrix ? Size : checked(Size * Size * (Kind == ConicKind.Hermitian ? 2 : 1));

    /// <summary>Where an entry adds to a value.</summary>
    public int PlaceOf(ConicEntry entry) =>
        IsMatrix ? ((entry.Row + (entry.Imaginary ? Size : 0)) * Size) + entry.Column : entry.Row;

    /// <summary>The place of an entry's element in the lower triangle, whichever triangle it is given in.</summary>
    public int ElementOf(ConicEntry entry) => PlaceOf(entry.Row >= entry.Column ? entry : Mirror(entry));

    /// <summary>How often an entry counts in an inner product.</summary>
    public int CountOf(ConicEntry entry) => IsMatrix && entry.Row != entry.Column ? 2 : entry.Imaginary ? 0 : 1;

    /// <summary>Adds an amount at an entry's place and at its mirror image.</summary>
    public void Add(double[] value, ConicEntry entry, double amount)
    {
        value[PlaceOf(entry)] += amount;
        if (CountOf(entry) != 1)
        {
            value[PlaceOf(Mirror(entry))] += entry.Imaginary ? -amount : amount;
        }
    }

    /// <summary>The value at a point, or without the constants at a ray.</summary>
    public double[] At(ReadOnlySpan<double> point, bool isRay)
    {
        var value = new double[ElementCount];
        foreach (ConicEntry entry in Entries)
        {
            Add(value, entry, entry.Coefficient * (entry.Variable != ConicEntry.One ? point[entry.Variable] : isRay ? 0 : 1));
        }

        return value;
    }

    public static ConicEntry Mirror(ConicEntry entry) => entry with { Row = entry.Column, Column = entry.Row };
}
