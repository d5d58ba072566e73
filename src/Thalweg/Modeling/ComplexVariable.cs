namespace Thalweg;

/// <summary>A complex variable: two real variables, whose bounds, integrality and start values are set on each part.</summary>
public sealed class ComplexVariable : ComplexExpr
{
    internal ComplexVariable(string name, Variable real, Variable imaginary)
        : base(real, imaginary) => Name = name;

    /// <summary>The name, to which the parts add .re and .im.</summary>
    public string Name { get; }

    /// <summary>The real part.</summary>
    public new Variable Real => (Variable)base.Real;

    /// <summary>The imaginary part.</summary>
    public new Variable Imaginary => (Variable)base.Imaginary;

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
