using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// The numbers and factors of the matrix [M E'; E 0] of a pattern. Solves are approximate, and refined by the caller.
/// </summary>
internal abstract class NewtonMatrix(NewtonPattern pattern, DenseAlgebra algebra)
{
    public NewtonPattern Pattern => pattern;

    protected DenseAlgebra Algebra => algebra;

    public abstract void Clear();

    public abstract void AddEntry(int group, double value);

    public abstract void AddEquation(int group, ReadOnlySpan<double> values);

    public abstract void AddRow(int group, double weight, ReadOnlySpan<double> values);

    /// <summary>Adds a column of a block, from its diagonal down.</summary>
    public abstract void AddBlockColumn(int group, int column, ReadOnlySpan<double> values);

    /// <summary>
    /// Factors what was added. A greater care, from 0 up, is slower or biased another way. False if that fails.
    /// </summary>
    public abstract bool Factor(int care);

    /// <summary>Replaces a right-hand side, of the variables and then the equations, by its solution.</summary>
    public abstract void Solve(Span<double> vector);
}
