namespace Thalweg.Expressions;

/// <summary>
/// Constant + sum of Coefficients[k] x Nodes[k], over nodes of an <see cref="ExpressionGraph"/>. The nodes ascend, so the
/// variables come first; none is a sum, and no coefficient is zero. Immutable.
/// </summary>
internal sealed class LinearForm(int[] nodes, double[] coefficients, double constant)
{
    public static LinearForm Zero { get; } = Of(0);

    public int[] Nodes { get; } = nodes;

    public double[] Coefficients { get; } = coefficients;

    public double Constant { get; } = constant;

    public int Count => Nodes.Length;

    public bool IsConstant => Nodes.Length == 0;

    public static LinearForm Of(double constant) => new([], [], constant);

    public static LinearForm OfNode(int node, double coefficient = 1) => new([node], [coefficient], 0);

    public LinearForm WithConstant(double value) => value == Constant ? this : new(Nodes, Coefficients, value);

    public LinearForm Times(double factor) =>
        factor == 1 ? this : factor == 0 ? Zero : new(Nodes, Array.ConvertAll(Coefficients, c => c * factor), Constant * factor);

    /// <summary>The value, given the values of the nodes.</summary>
    public double At(ReadOnlySpan<double> values)
    {
        double sum = Constant;
        for (int k = 0; k < Nodes.Length; k++)
        {
            sum += Coefficients[k] * values[Nodes[k]];
        }

        return sum;
    }
}
