namespace Thalweg.Modeling;

/// <summary>
/// A cone for a list of entries s. Second-order: s0 &gt;= |(s1, ...)|. Rotated: 2 s0 s1 &gt;= |(s2, ...)|^2. Exponential:
/// s0 &gt;= s1 exp(s2 / s1). Power: the product of s[k]^Weights[k] is at least the norm of the other entries. Semidefinite: s[k]
/// is the element at Places[k] of a symmetric matrix, whose other elements are zero.
/// </summary>
internal sealed record ConeShape(ConeKind Kind)
{
    public static ConeShape SecondOrder { get; } = new(ConeKind.SecondOrder);

    public static ConeShape Rotated { get; } = new(ConeKind.Rotated);

    public static ConeShape Exponential { get; } = new(ConeKind.Exponential);

    /// <summary>Positive, with a sum of 1.</summary>
    public double[] Weights { get; private init; } = [];

    public int Order { get; private init; }

    /// <summary>Distinct, and with Row &gt;= Column.</summary>
    public (int Row, int Column)[] Places { get; private init; } = [];

    /// <summary>The number of leading entries of a vector cone, which are nonnegative.</summary>
    public int HeadCount => Kind switch
    {
        ConeKind.SecondOrder => 1,
        ConeKind.Power => Weights.Length,
        ConeKind.Semidefinite => 0,
        _ => 2,
    };

    public static ConeShape Power(params double[] weights)
    {
        double total = weights.Sum();
        return new(ConeKind.Power) { Weights = Array.ConvertAll(weights, weight => weight / total) };
    }

    public static ConeShape Semidefinite(int order, (int Row, int Column)[] places) =>
        new(ConeKind.Semidefinite) { Order = order, Places = places };

    public static string NameOf(ConeKind kind) => kind switch
    {
        ConeKind.SecondOrder => "second-order",
        ConeKind.Rotated => "rotated",
        ConeKind.Exponential => "exponential",
        ConeKind.Power => "power",
        _ => "semidefinite",
    };

    public bool IsNonNegative(int entry) =>
        Kind == ConeKind.Semidefinite ? Places[entry].Row == Places[entry].Column : entry < HeadCount;

    /// <summary>1 if an entry can rise without leaving the cone, -1 if it can fall, and otherwise 0.</summary>
    public int FreeDirection(int entry) => Kind == ConeKind.Exponential ? 1 - entry : IsNonNegative(entry) ? 1 : 0;

    /// <summary>
    /// An entry of a direction that leads into the interior: the identity matrix, or its like in a vector cone.
    /// </summary>
    public int Inward(int entry) => IsNonNegative(entry) ? 1 : Kind == ConeKind.Exponential ? -1 : 0;
}
