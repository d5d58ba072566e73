using Thalweg.Engines.Simplex;
using Thalweg.Numerics;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Gomory's mixed-integer cuts (1960): rounds the tableau rows of fractional basic integers. The basis only suggests multipliers;
/// the row is summed afresh from them, so an inexact factorisation can weaken a cut but not make it wrong.
/// </summary>
internal sealed class GomoryCuts : ICutFamily
{
    public const string Switch = "cuts.gomory";

    private const double LeastFraction = 0.01;

    /// <summary>Multipliers below this share of the largest are noise.</summary>
    private const double Noise = 1e-12;

    private const int MostRootRows = 100;

    private const int MostNodeRows = 10;

    private readonly List<(double Key, int Position)> _candidates = [];
    private readonly RowSum _equation = new();
    private double[] _multipliers = [];

    public string Name => Switch;

    public void Separate(CutRound round)
    {
        SimplexSolver lp = round.Search.Relaxation.Lp;
        _candidates.Clear();
        for (int position = 0; position < round.RowCount; position++)
        {
            int variable = lp.BasicVariable(position);
            double fraction = Math.Abs(round.Value[variable] - Math.Round(round.Value[variable]));
            if (round.IsIntegral[variable] && fraction > LeastFraction)
            {
                _candidates.Add((-fraction * (variable < round.ColumnCount ? 1 : 0.5) * (1 + round.Search.Random.NextDouble()),
                    position));
            }
        }

        _candidates.Sort();
        Buffers.Grow(ref _multipliers, round.RowCount);
        int most = round.Search.IsRoot ? MostRootRows : MostNodeRows;
        for (int k = 0; k < Math.Min(_candidates.Count, most) && !round.IsSpent; k++)
        {
            lp.BasisInverseRow(_candidates[k].Position, _multipliers);
            if (TrySum(round))
            {
                round.Knapsacks.Offer(_equation, 1, Name, withCovers: false);
            }
        }
    }

    private bool TrySum(CutRound round)
    {
        ReadOnlySpan<double> multipliers = _multipliers.AsSpan(0, round.RowCount);
        double largest = 0;
        int count = 0;
        foreach (double multiplier in multipliers)
        {
            largest = double.MaxNative(largest, Math.Abs(multiplier));
            count += multiplier == 0 ? 0 : 1;
        }

        round.Search.AddWork(2L * multipliers.Length);
        if (count > 2 * round.Selection.LongestCut)
        {
            return false;
        }

        _equation.Clear(round.VariableCount);
        for (int row = 0; row < multipliers.Length; row++)
        {
            if (Math.Abs(multipliers[row]) > Noise * largest && round.IsUsable(row))
            {
                round.AddEquation(_equation, row, multipliers[row]);
            }
        }

        return true;
    }
}
