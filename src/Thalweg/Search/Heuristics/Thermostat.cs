namespace Thalweg.Search.Heuristics;

/// <summary>
/// Takes a rise d of the objective with probability exp(-d / T). The temperature T is steered so that the share of rises taken
/// falls geometrically over a run, which needs no knowledge of the objective's scale (after Lam and Delosme 1988).
/// </summary>
internal sealed class Thermostat(Random random)
{
    private const double HottestShare = 0.3, ColdestShare = 0.004;

    /// <summary>From this part of the run on, no rise is taken.</summary>
    private const double Quench = 0.93;

    /// <summary>
    /// A rise that is taken lowers T by this fraction, and the others together raise it as much at the wanted share.
    /// </summary>
    private const double Gain = 0.02;

    private const double Negligible = 1e-9;

    private readonly double _firstShare = HottestShare * Math.Pow(0.2, random.NextDouble());
    private double _share;
    private double _temperature;

    /// <summary>Sets the wanted share for a part of the run, from 0 to 1.</summary>
    public void Cool(double progress) =>
        _share = progress >= Quench ? 0 : _firstShare * Math.Pow(ColdestShare / _firstShare, progress / Quench);

    public bool Accepts(double rise)
    {
        if (rise <= Negligible || _share == 0)
        {
            return rise <= Negligible;
        }

        _temperature = _temperature > 0 ? _temperature : 0.3 * rise;
        bool isTaken = random.NextDouble() < Math.Exp(-rise / _temperature);
        _temperature *= 1 + (Gain * (_share - (isTaken ? 1 : 0)));
        return isTaken;
    }
}
