using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// An immutable symmetric matrix of expressions, which stores only the elements that are not zero. Rows and columns count from 0.
/// <see cref="MatrixVariables.Symmetric"/> makes one of variables.
/// </summary>
public sealed class SymmetricMatrix
{
    /// <summary>Mirrored numbers may differ by this share of the largest, as rounding leaves them.</summary>
    internal const double Asymmetry = 1e-12;

    /// <summary>
    /// A sparse matrix. Give each element off the diagonal in one triangle only, since values for one place add up.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The order is negative, or an element lies outside the matrix.</exception>
    public SymmetricMatrix(int order, IEnumerable<(int Row, int Column, Expr Value)> elements)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        Order = order;
        ((int, int) Place, Expr Value)[] sums =
        [
            .. elements.GroupBy(element => PlaceOf(element.Row, element.Column), element => element.Value)
                .Select(group => (group.Key, Value: Folded.Sum(group)))
                .Where(sum => sum.Value is not ConstantExpr { Value: 0 })
                .OrderBy(sum => sum.Key),
        ];
        (Places, Values) = (Array.ConvertAll(sums, sum => sum.Place), Array.ConvertAll(sums, sum => sum.Value));
    }

    /// <summary>A matrix whose elements a function gives. It is asked only for those with row &gt;= column.</summary>
    public SymmetricMatrix(int order, Func<int, int, Expr> element)
        : this(order, Triangle(order).Select(place => (place.Row, place.Column, element(place.Row, place.Column))))
    {
    }

    /// <summary>A matrix of numbers.</summary>
    /// <exception cref="ArgumentException">The array is not square and symmetric.</exception>
    public SymmetricMatrix(double[,] values)
        : this(OrderOf(values, Math.Abs, (lower, upper) => lower - upper, "symmetric"), (row, column) => values[row, column])
    {
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Order { get; }

    /// <summary>The sum of the diagonal.</summary>
    public Expr Trace => Folded.Sum(Values.Where((_, k) => Places[k].Row == Places[k].Column));

    /// <summary>The places of the stored elements, with Row &gt;= Column, ascending.</summary>
    internal (int Row, int Column)[] Places { get; }

    internal Expr[] Values { get; }

    internal IEnumerable<(int Row, int Column, Expr Value)> Elements =>
        Places.Zip(Values, (place, value) => (place.Row, place.Column, value));

    /// <summary>An element, in either triangle.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The place lies outside the matrix.</exception>
    public Expr this[int row, int column] => Array.BinarySearch(Places, PlaceOf(row, column)) is >= 0 and int k ? Values[k] : 0;

    /// <summary>The sum of two matrices of one order.</summary>
    public static SymmetricMatrix operator +(SymmetricMatrix left, SymmetricMatrix right) =>
        new(left.SameOrder(right), left.Elements.Concat(right.Elements));

    /// <summary>The difference of two matrices of one order.</summary>
    public static SymmetricMatrix operator -(SymmetricMatrix left, SymmetricMatrix right) => left + -right;

    /// <summary>The negative of a matrix.</summary>
    public static SymmetricMatrix operator -(SymmetricMatrix matrix) => -1 * matrix;

    /// <summary>The matrix times a number or an expression.</summary>
    public static SymmetricMatrix operator *(Expr factor, SymmetricMatrix matrix) =>
        new(matrix.Order, matrix.Elements.Select(element => element with { Value = Folded.Times(factor, element.Value) }));

    /// <summary>The identity matrix.</summary>
    public static SymmetricMatrix Identity(int order) => new(order, Enumerable.Range(0, order).Select(k => (k, k, (Expr)1)));

    /// <summary>The inner product: the trace of this matrix times the other.</summary>
    /// <exception cref="ArgumentException">The orders differ.</exception>
    public Expr Inner(SymmetricMatrix other)
    {
        SameOrder(other);
        Expr Term((int Row, int Column, Expr Value) own) =>
            Folded.Times(Folded.Times(own.Row == own.Column ? 1 : 2, own.Value), other[own.Row, own.Column]);
        return other.Values.Length < Values.Length ? other.Inner(this) : Folded.Sum(Elements.Select(Term));
    }

    internal static IEnumerable<(int Row, int Column)> Triangle(int order) =>
        Enumerable.Range(0, order).SelectMany(row => Enumerable.Range(0, row + 1).Select(column => (row, column)));

    /// <summary>The order of an array, which must be square and agree with its mirror image.</summary>
    internal static int OrderOf<T>(T[,] values, Func<T, double> size, Func<T, T, T> mismatch, string property)
    {
        ArgumentNullException.ThrowIfNull(values);
        int order = values.GetLength(0) == values.GetLength(1)
            ? values.GetLength(0)
            : throw new ArgumentException("The matrix is not square.", nameof(values));
        double largest = Triangle(order).Select(place => size(values[place.Row, place.Column])).DefaultIfEmpty().Max();
        foreach ((int row, int column) in Triangle(order))
        {
            if (!(size(mismatch(values[row, column], values[column, row])) <= Asymmetry * largest))
            {
                throw new ArgumentException($"The matrix is not {property} at [{row},{column}].", nameof(values));
            }
        }

        return order;
    }

    internal static double[,] ValueOf(SymmetricMatrix matrix, Func<Expr, double> valueOf)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        double[,] values = new double[matrix.Order, matrix.Order];
        foreach ((int row, int column, Expr value) in matrix.Elements)
        {
            values[row, column] = values[column, row] = valueOf(value);
        }

        return values;
    }

    private int SameOrder(SymmetricMatrix other) => other.Order == Order
        ? Order
        : throw new ArgumentException($"The matrices have different orders, {Order} and {other.Order}.", nameof(other));

    private (int, int) PlaceOf(int row, int column) => Math.Min(row, column) >= 0 && Math.Max(row, column) < Order
        ? (Math.Max(row, column), Math.Min(row, column))
        : throw new ArgumentOutOfRangeException(nameof(row), $"There is no [{row},{column}] in a matrix of order {Order}.");
}
