namespace Thalweg;

/// <summary>
/// An equation between complex expressions. It takes effect when passed to <see cref="Model.Add(ComplexEquation, string)"/>.
/// </summary>
public sealed class ComplexEquation
{
    internal ComplexEquation(Relation real, Relation imaginary) => (Real, Imaginary) = (real, imaginary);

    internal Relation Real { get; }

    internal Relation Imaginary { get; }
}
