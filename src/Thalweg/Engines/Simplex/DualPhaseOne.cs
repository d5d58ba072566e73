namespace Thalweg.Engines.Simplex;

/// <summary>
/// The auxiliary problem of the dual method's first phase (Koberstein and Suhl 2007). Each true bound moves to zero and each
/// missing one to a small distance from it. Then every basis is dual feasible after flips, and an optimal one minimises the
/// sum of the true problem's dual infeasibilities.
/// </summary>
internal sealed class DualPhaseOne(ScaledLp lp, Basis basis, BasicSolution point)
{
    /// <summary>Dual infeasibilities below this are shifted away rather than sent through the first phase.</summary>
    private const double ShiftedInfeasibility = 1e-5;

    /// <summary>The box of a free variable. It is wide so that free variables enter the basis first.</summary>
    private const double FreeBox = 1000;

    public bool IsActive { get; private set; }

    /// <summary>Whether some reduced cost has a wrong sign that no flip can mend.</summary>
    public bool IsNeeded()
    {
        ReadOnlySpan<sbyte> directions = point.Direction.AsSpan(0, lp.VariableCount);
        double[] reducedCosts = point.ReducedCost;
        lp.Work += directions.Length;
        for (int variable = 0; variable < directions.Length; variable++)
        {
            if (BasicSolution.DualInfeasibility(directions[variable], reducedCosts[variable]) > ShiftedInfeasibility
                && !point.CanFlip(variable))
            {
                return true;
            }
        }

        return false;
    }

    public void Enter()
    {
        for (int variable = 0; variable < lp.VariableCount; variable++)
        {
            bool hasLower = lp.Lower[variable] > -BasicSolution.RemoteBound;
            bool hasUpper = lp.Upper[variable] < BasicSolution.RemoteBound;
            double width = hasLower || hasUpper ? 1 : FreeBox;
            point.ShiftBounds(variable, hasLower ? 0 : -width, hasUpper ? 0 : width);
        }

        Place(isActive: true);
    }

    public void Leave()
    {
        for (int variable = 0; variable < lp.VariableCount; variable++)
        {
            // A variable on an artificial bound has no bound of its own on that side.
            if (basis.Status[variable] != BasisStatus.Basic && point.Value[variable] != 0)
            {
                basis.Status[variable] = BasisStatus.Free;
            }
        }

        // Boxed variables were fixed, so their reduced costs were not updated.
        point.LoadBounds();
        point.ComputeDual();
        Place(isActive: false);
    }

    private void Place(bool isActive)
    {
        IsActive = isActive;
        point.PrimalIsCurrent = false;
        point.PlaceNonbasics();
        lp.Work += 2 * lp.VariableCount;
    }
}
