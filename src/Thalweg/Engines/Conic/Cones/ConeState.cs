namespace Thalweg.Engines.Conic.Cones;

/// <summary>
/// One cone of the standard form, over a range of its rows, with the scaling D of the current iterate. D is positive definite,
/// D s = z, and the Newton equations linearise complementarity as dz + D ds = t. Every argument is the cone's own range.
/// </summary>
internal abstract class ConeState(int offset, int length)
{
    public int Offset { get; } = offset;

    public int Length { get; } = length;

    /// <summary>The barrier's degree: s'z = Degree mu on the central path.</summary>
    public abstract int Degree { get; }

    /// <summary>The whole dual matrix, where z holds only some of its elements.</summary>
    public virtual double[] WholeDual => [];

    public Span<double> Of(double[] vector) => vector.AsSpan(Offset, Length);

    /// <summary>Writes a point of the central path with mu = 1, given the constants of the rows.</summary>
    public abstract void Start(ReadOnlySpan<double> constants, Span<double> s, Span<double> z);

    /// <summary>Finds the scaling. False if s or z is not in the interior.</summary>
    public abstract bool Scale(ReadOnlySpan<double> s, ReadOnlySpan<double> z);

    /// <summary>result = D v.</summary>
    public abstract void Apply(ReadOnlySpan<double> v, Span<double> result);

    /// <summary>Writes the t that aims at the central point of this mu, and corrects for the predictor (Mehrotra 1992).</summary>
    public abstract void Target(in ConeStep predictor, double mu, Span<double> t);

    /// <summary>The longest step, up to the limit, that stays in both cones. The t of the predictor was -z.</summary>
    public abstract double StepLimit(in ConeStep step, double limit, bool isPredictor);

    /// <summary>Whether the point after the step is near enough to the central point of this mu.</summary>
    public virtual bool IsCentral(in ConeStep step, double length, double mu) => true;

    /// <summary>Moves the <see cref="WholeDual"/> along the last step.</summary>
    public virtual void Move(double length)
    {
    }
}

/// <summary>A cone's part of an iterate and of a direction.</summary>
internal readonly ref struct ConeStep(ConeState cone, double[] s, double[] z, double[] ds, double[] dz)
{
    public ReadOnlySpan<double> S { get; } = cone.Of(s);

    public ReadOnlySpan<double> Z { get; } = cone.Of(z);

    public ReadOnlySpan<double> Ds { get; } = cone.Of(ds);

    public ReadOnlySpan<double> Dz { get; } = cone.Of(dz);
}
