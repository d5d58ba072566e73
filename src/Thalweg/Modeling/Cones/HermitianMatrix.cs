using System.Numerics;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// An immutable Hermitian matrix of complex expressions, which stores only the elements that are not zero. Rows and columns count
/// from 0. <see cref="MatrixVariables.Hermitian"/> makes one of variables.
/// </summary>
public sealed class HermitianMatrix
{
    private readonly SymmetricMatrix _real;

    /// <summary>The imaginary parts below the diagonal. Those above it are their negatives.</summary>
    private readonly SymmetricMatrix _imaginary;

    /// <summary>
    /// A sparse matrix. Give each element off the diagonal in one triangle only, since its conjugate goes to the other and values
    /// for one place add up. Only the real part of a diagonal element counts.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The order is negative, or an element lies outside the matrix.</exception>
    public HermitianMatrix(int order, IEnumerable<(int Row, int Column, ComplexExpr Value)> elements)
    {
        (int Row, int Column, ComplexExpr Value)[] all = [.. elements];
        _real = new(order, all.Select(element => (element.Row, element.Column, element.Value.Real)));
        _imaginary = new(order, all.Select(element =>
            (element.Row, element.Column, Folded.Times(Math.Sign(element.Row - element.Column), element.Value.Imaginary))));
    }

    /// <summary>A matrix whose elements a function gives. It is asked only for those with row &gt;= column.</summary>
    public HermitianMatrix(int order, Func<int, int, ComplexExpr> element)
        : this(order, SymmetricMatrix.Triangle(order).Select(at => (at.Row, at.Column, element(at.Row, at.Column))))
    {
    }

    /// <summary>A matrix of numbers.</summary>
    /// <exception cref="ArgumentException">The array is not square and Hermitian.</exception>
    public HermitianMatrix(Complex[,] values)
        : this(
            SymmetricMatrix.OrderOf(values, Complex.Abs, (lower, upper) => lower - Complex.Conjugate(upper), "Hermitian"),
            (row, column) => values[row, column])
    {
    }

    private HermitianMatrix(SymmetricMatrix real, SymmetricMatrix imaginary) => (_real, _imaginary) = (real, imaginary);

    /// <summary>The number of rows, and of columns.</summary>
    public int Order => _real.Order;

    /// <summary>The sum of the diagonal, which is real.</summary>
    public Expr Trace => _real.Trace;

    /// <summary>An element, in either triangle.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The place lies outside the matrix.</exception>
    public ComplexExpr this[int row, int column] =>
        new(_real[row, column], Folded.Times(Math.Sign(row - column), _imaginary[row, column]));

    /// <summary>The sum of two matrices of one order.</summary>
    public static HermitianMatrix operator +(HermitianMatrix left, HermitianMatrix right) =>
        new(left._real + right._real, left._imaginary + right._imaginary);

    /// <summary>The difference of two matrices of one order.</summary>
    public static HermitianMatrix operator -(HermitianMatrix left, HermitianMatrix right) => left + -right;

    /// <summary>The negative of a matrix.</summary>
    public static HermitianMatrix operator -(HermitianMatrix matrix) => -1 * matrix;

    /// <summary>The matrix times a real number or expression.</summary>
    public static HermitianMatrix operator *(Expr factor, HermitianMatrix matrix) =>
        new(factor * matrix._real, factor * matrix._imaginary);

    /// <summary>The identity matrix.</summary>
    public static HermitianMatrix Identity(int order) => new(SymmetricMatrix.Identity(order), new(order, []));

    /// <summary>The inner product: the trace of this matrix times the other, which is real.</summary>
    /// <exception cref="ArgumentException">The orders differ.</exception>
    public Expr Inner(HermitianMatrix other) => Folded.Plus(_real.Inner(other._real), _imaginary.Inner(other._imaginary));

    internal static Complex[,] ValueOf(HermitianMatrix matrix, Func<Expr, double> valueOf)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        double[,] real = SymmetricMatrix.ValueOf(matrix._real, valueOf);
        double[,] imaginary = SymmetricMatrix.ValueOf(matrix._imaginary, valueOf);
        var values = new Complex[matrix.Order, matrix.Order];
        foreach ((int row, int column) in SymmetricMatrix.Triangle(matrix.Order))
        {
            values[column, row] = new(real[row, column], -imaginary[row, column]);
            values[row, column] = new(real[row, column], imaginary[row, column]);
        }

        return values;
    }

    /// <summary>For A + iB, the real matrix with the block rows (A, -B) and (B, A). It has each eigenvalue twice.</summary>
    internal SymmetricMatrix ToReal() => _imaginary.Values.Length == 0 ? _real : new(2 * Order,
    [
        .. _real.Elements,
        .. _real.Elements.Select(element => (Order + element.Row, Order + element.Column, element.Value)),
        .. _imaginary.Elements.Select(element => element with { Row = Order + element.Row }),
        .. _imaginary.Elements.Select(element => (Order + element.Column, element.Row, Folded.Times(-1, element.Value))),
    ]);
}
