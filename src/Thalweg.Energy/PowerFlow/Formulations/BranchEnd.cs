using System.Numerics;

namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>
/// One end of a branch. The current that enters there is <c>Self V(Near) + Mutual V(Far)</c>, per unit, where the buses are given
/// by their places in the network.
/// </summary>
internal readonly record struct BranchEnd(int Near, int Far, Complex Self, Complex Mutual)
{
    public static (BranchEnd From, BranchEnd To) Of(PowerNetwork network, Branch branch)
    {
        (int from, int to) = (network.IndexOf(branch.From), network.IndexOf(branch.To));
        Complex series = 1 / new Complex(branch.Resistance, branch.Reactance);
        Complex self = series + new Complex(0, branch.Charging / 2);
        Complex tap = Complex.FromPolarCoordinates(branch.TapRatio, double.DegreesToRadians(branch.PhaseShift));
        return (
            new(from, to, self / (branch.TapRatio * branch.TapRatio), -series / Complex.Conjugate(tap)),
            new(to, from, self, -series / tap));
    }

    /// <summary>The power that enters, given |V(Near)|^2 and V(Near) conj V(Far).</summary>
    public ComplexExpr Power(ComplexExpr square, ComplexExpr product) =>
        (Complex.Conjugate(Self) * square) + (Complex.Conjugate(Mutual) * product);

    /// <summary>The power that enters, given the two voltages.</summary>
    public Complex PowerAt(Complex near, Complex far) => near * Complex.Conjugate((Self * near) + (Mutual * far));
}
