namespace Thalweg;

/// <summary>Adds matrices of free variables to a model. <see cref="ConeConstraints"/> can make them semidefinite.</summary>
public static class MatrixVariables
{
    /// <summary>About what a variable takes in the model and in its copies during a solve.</summary>
    private const double BytesPerVariable = 600;

    /// <summary>Adds a symmetric matrix, with a variable name[i,j] for each i &gt;= j.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The order is negative, or too large for this machine's memory.</exception>
    public static SymmetricMatrix Symmetric(this Model model, string name, int order)
    {
        RequireRoom(name, order, order * (order + 1L) / 2);
        return new(order, (row, column) => model.Continuous($"{name}[{row},{column}]"));
    }

    /// <summary>Adds a Hermitian matrix, with a real variable name[i,i] and a complex one name[i,j] for each i &gt; j.</summary>
    /// <inheritdoc cref="Symmetric" path="/exception"/>
    public static HermitianMatrix Hermitian(this Model model, string name, int order)
    {
        RequireRoom(name, order, (long)order * order);
        ComplexExpr Add(string indexed, bool isReal) => isReal ? model.Continuous(indexed) : (ComplexExpr)model.Complex(indexed);
        return new(order, (row, column) => Add($"{name}[{row},{column}]", isReal: row == column));
    }

    /// <summary>Why a matrix with so many variables cannot be had, or null if it can.</summary>
    internal static string? Refusal(int order, long variables)
    {
        double needed = BytesPerVariable * variables, available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return needed <= available ? null : FormattableString.Invariant(
            $"order {order} takes {variables} variables and about {needed / 1e6:F0} MB, and there are {available / 1e6:F0} MB");
    }

    private static void RequireRoom(string name, int order, long variables)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        if (Refusal(order, variables) is { } cause)
        {
            throw new ArgumentOutOfRangeException(nameof(order), $"The matrix '{name}' is too large: {cause}.");
        }
    }
}
