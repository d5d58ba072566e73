namespace Thalweg.Energy;

/// <summary>A convex relaxation of the AC model, in the products W(i, j) = V(i) conj V(j) of the voltages.</summary>
public enum PowerFlowRelaxation
{
    /// <summary>
    /// A second-order cone for each pair of connected buses, with the convex hull that the limits on their voltages and angle
    /// give.
    /// </summary>
    Soc,

    /// <summary>
    /// The cones, tied to magnitudes and angles by envelopes of squares, products, sines and cosines (Coffrin, Hijazi and Van
    /// Hentenryck 2016). It gains on <see cref="Soc"/> where angle limits are narrow.
    /// </summary>
    Qc,

    /// <summary><see cref="Soc"/>, with rounds of cone and linear cuts that approach <see cref="Sdp"/> (Chen 2015).</summary>
    SocCuts,

    /// <summary><see cref="Soc"/>, with W semidefinite on the cliques of a chordal extension of the network.</summary>
    Sdp,
}
