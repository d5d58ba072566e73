using Thalweg.Expressions;

namespace Thalweg.Search.Relaxations;

/// <summary>What a column beyond the variables stands for: a sum of earlier columns, or the term with this index.</summary>
internal readonly record struct Definition(LinearForm? Sum, int Term = -1);

/// <summary>
/// The extended formulation of a problem (Smith and Pantelides 1999): linear rows and simple nonlinear terms over columns, of
/// which the first are the problem's variables and each later one is a function of those before it.
/// </summary>
internal sealed record Formulation
{
    public required Problem Problem { get; init; }

    public required Box Bounds { get; init; }

    /// <summary>Whether a column takes only whole numbers, by demand or as a consequence.</summary>
    public required bool[] IsIntegral { get; init; }

    public required LinearForm Objective { get; init; }

    /// <summary>The rows that every relaxation holds.</summary>
    public required LinearRow[] Rows { get; init; }

    /// <summary>Further valid rows, which serve propagation only.</summary>
    public required LinearRow[] PropagatedRows { get; init; }

    /// <summary>
    /// The problem's nonlinear rows, over columns. A point that meets these with its columns at their true values is feasible.
    /// </summary>
    public required LinearRow[] NonlinearRows { get; init; }

    public required Term[] Terms { get; init; }

    /// <summary>The definition of each column after the variables.</summary>
    public required Definition[] Definitions { get; init; }

    public int VariableCount => Problem.VariableCount;

    public int ColumnCount => Bounds.Count;

    /// <summary>The integer variables.</summary>
    public required int[] Integers { get; init; }

    /// <summary>Whether cuts alone close the gap once the integer variables are fixed and the ordered sets are met.</summary>
    public required bool IsConvex { get; init; }

    public bool IsBinary(int column) => IsIntegral[column] && Bounds.Lower[column] >= 0 && Bounds.Upper[column] <= 1;

    /// <summary>
    /// Gives each column the value that it truly has at the variables' values, which fill the start of the span.
    /// </summary>
    public void Lift(Span<double> point)
    {
        for (int k = 0; k < Definitions.Length; k++)
        {
            point[VariableCount + k] = Definitions[k].Sum?.At(point) ?? Terms[Definitions[k].Term].Value(point);
        }
    }

    public double[] Lifted(ReadOnlySpan<double> variables)
    {
        double[] point = new double[ColumnCount];
        variables[..VariableCount].CopyTo(point);
        Lift(point);
        return point;
    }

    public Formulation ForAnotherWorker() => this with { Terms = Array.ConvertAll(Terms, term => term.ForAnotherWorker()) };
}
