using Thalweg.Expressions;

namespace Thalweg.Structure.Lifting;

/// <summary>A sum of products of two variables, each pair listed once, plus an affine function of the variables.</summary>
internal sealed record QuadraticFunction(QuadraticEntry[] Products, LinearForm Linear)
{
    public static QuadraticFunction Of(LinearForm linear) => new([], linear);

    public QuadraticFunction Times(double factor) =>
        new(Array.ConvertAll(Products, product => product with { Weight = factor * product.Weight }), Linear.Times(factor));
}

internal readonly record struct QuadraticRow(QuadraticFunction Body, double Lower, double Upper);

/// <summary>|Parts| &lt;= Left, or with Right, |Parts|^2 &lt;= Left x Right for nonnegative sides.</summary>
/// <param name="Parts">The vector.</param>
/// <param name="Left">One side.</param>
/// <param name="Right">The other, if there are two.</param>
/// <param name="IsEpigraph">Whether Left is an added variable that stands for |Parts|, or with Right = 1 for its square.</param>
internal sealed record QuadraticCone(
    QuadraticFunction[] Parts, QuadraticFunction Left, QuadraticFunction? Right, bool IsEpigraph = false);

/// <summary>
/// A problem that is conic once each of its products is a variable. Products are left only between the variables that some
/// nonconvex term holds. The problem's variables come first, and no function holds a fixed one.
/// </summary>
internal sealed record QuadraticModel(
    double[] Lower, double[] Upper, bool[] IsInteger, QuadraticFunction Objective, QuadraticRow[] Rows, QuadraticCone[] Cones)
{
    public int VariableCount => Lower.Length;

    public IEnumerable<QuadraticFunction> Functions => Rows.Select(row => row.Body).Append(Objective)
        .Concat(Cones.SelectMany(cone => cone.Parts.Append(cone.Left).Append(cone.Right)).OfType<QuadraticFunction>());
}
