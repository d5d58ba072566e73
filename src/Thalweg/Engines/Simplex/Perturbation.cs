namespace Thalweg.Engines.Simplex;

/// <summary>Breaks the ties of a degenerate problem by small, reproducible shifts that keep the basis feasible.</summary>
internal sealed class Perturbation(ScaledLp lp, Basis basis, BasicSolution point)
{
    /// <summary>The relative size of a shift, in units of the tolerance whose ties it must break.</summary>
    private const double CostShift = 50, BoundShift = 10;

    private ulong _state = 1;

    /// <summary>Moves each nonbasic reduced cost away from zero.</summary>
    public void PerturbCosts()
    {
        for (int variable = 0; variable < lp.VariableCount; variable++)
        {
            int direction = point.Direction[variable];
            if (direction is 1 or -1)
            {
                double size = CostShift * point.DualTolerance * (1 + Math.Abs(lp.Cost[variable]));
                point.ShiftCost(variable, direction * size * NextFactor());
            }
        }

        lp.Work += 4 * lp.VariableCount;
    }

    /// <summary>Moves the bounds of each basic variable outwards.</summary>
    public void PerturbBounds()
    {
        foreach (int variable in basis.Variables.AsSpan(0, lp.RowCount))
        {
            double shift = BoundShift * lp.PrimalTolerance * (1 + Math.Abs(point.Value[variable])) * NextFactor();
            point.ShiftBounds(variable, point.Lower[variable] - shift, point.Upper[variable] + shift);
        }

        lp.Work += 4 * lp.RowCount;
    }

    /// <summary>A number in [1, 2) from Knuth's 64-bit linear congruential generator.</summary>
    public double NextFactor()
    {
        _state = (_state * 6364136223846793005) + 1442695040888963407;
        return 1 + ((int)(_state >> 40) / (double)(1 << 24));
    }
}
