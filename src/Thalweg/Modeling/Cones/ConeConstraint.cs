using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The cones in which a model can demand that expressions lie.</summary>
public enum ConeKind
{
    /// <summary>The radius is at least the Euclidean norm of a vector.</summary>
    SecondOrder,

    /// <summary>Twice the product of two nonnegative sides is at least the squared norm of a vector.</summary>
    Rotated,

    /// <summary>x &gt;= y exp(z / y) with y &gt; 0; or y = 0, x &gt;= 0 and z &lt;= 0.</summary>
    Exponential,

    /// <summary>x^a y^(1 - a) &gt;= |z| with x and y nonnegative.</summary>
    Power,

    /// <summary>A symmetric or Hermitian matrix has no negative eigenvalue.</summary>
    Semidefinite,
}

/// <summary>The demand that some expressions lie in a cone. <see cref="ConeConstraints"/> adds one to a model.</summary>
public sealed class ConeConstraint
{
    internal ConeConstraint(string name, ConeShape shape, Expr[] entries) => (Name, Shape, Entries) = (name, shape, entries);

    /// <summary>The name given, or else k1, k2 and so on in the order of adding.</summary>
    public string Name { get; }

    /// <summary>The kind of cone.</summary>
    public ConeKind Kind => Shape.Kind;

    internal ConeShape Shape { get; }

    internal Expr[] Entries { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
