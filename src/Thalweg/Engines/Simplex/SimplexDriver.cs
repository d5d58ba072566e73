using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Alternates the dual and primal methods, each removing the infeasibilities that the other's shifts leave, until the true
/// problem is solved and the certificates agree. A failed attempt is repeated with stricter pivoting, then from the slack basis.
/// </summary>
internal sealed class SimplexDriver
{
    private const double FirstDualTolerance = 2e-8, LastDualTolerance = 1e-12, Tightening = 0.02;

    /// <summary>A relative distance between the objective and the safe bound that is worth more work.</summary>
    private const double AcceptedGap = 1e-8;

    private const int MostRounds = 24;

    private readonly ScaledLp _lp;
    private readonly Basis _basis;
    private readonly BasicSolution _point;
    private readonly DualSimplex _dual;
    private readonly PrimalSimplex _primal;

    public SimplexDriver(ScaledLp lp, Basis basis, BasicSolution point, Deadline deadline)
    {
        (_lp, _basis, _point) = (lp, basis, point);
        Budget = new IterationBudget(lp, basis, deadline);
        DualCertificate = new DualCertificate(lp, basis, point);
        PrimalCertificate = new PrimalCertificate(lp, basis, point);
        Row = new TableauRow(lp, basis, point);
        var perturbation = new Perturbation(lp, basis, point);
        _dual = new DualSimplex(lp, basis, point, Row, perturbation, DualCertificate, Budget);
        _primal = new PrimalSimplex(lp, basis, point, Row, perturbation, PrimalCertificate, Budget);
    }

    public IterationBudget Budget { get; }

    public DualCertificate DualCertificate { get; }

    public PrimalCertificate PrimalCertificate { get; }

    public TableauRow Row { get; }

    /// <summary>The pivot threshold of the factorisation in each attempt.</summary>
    private static ReadOnlySpan<double> PivotThresholds => [0.1, 0.5, 0.9];

    public LpStatus Solve(double cutoff, int iterationLimit)
    {
        Budget.BeginSolve(iterationLimit);
        LpStatus status = LpStatus.Failed;
        for (int attempt = 0; attempt < PivotThresholds.Length && status == LpStatus.Failed; attempt++)
        {
            if (attempt > 0)
            {
                (_basis.IsFactorized, _point.PrimalIsCurrent, _point.DualIsCurrent) = (false, false, false);
            }

            if (attempt > 1)
            {
                _basis.Reset();
            }

            _basis.Factorizer.PivotThreshold = PivotThresholds[attempt];
            status = Attempt(cutoff);
        }

        if (status is LpStatus.IterationLimit or LpStatus.Interrupted or LpStatus.Failed)
        {
            _point.RemoveShifts();
            return DualCertificate.ProveBound() >= cutoff ? LpStatus.Cutoff : status;
        }

        return status;
    }

    /// <summary>The objective of the current values under the true costs, in true units.</summary>
    public double Objective()
    {
        ReadOnlySpan<double> cost = _lp.Cost.AsSpan(0, _lp.ColumnCount), values = _point.Value.AsSpan(0, cost.Length);
        double sum = 0;
        for (int column = 0; column < cost.Length; column++)
        {
            sum += cost[column] * values[column];
        }

        return sum / _lp.CostScale;
    }

    private LpStatus Attempt(double cutoff)
    {
        Budget.BeginAttempt();
        _point.DualTolerance = FirstDualTolerance;
        _point.Load();
        bool hasRay = false;
        int refinements = 0, dualRuns = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            LpStatus status;

            // From the slack basis the dual method is the faster one even where the primal could start.
            if (!_point.IsPrimalFeasible() || (round == 0 && _basis.IsAllLogical))
            {
                status = _dual.Run(cutoff, allowPhaseOne: dualRuns++ == 0 && !hasRay);
            }
            else if (!hasRay && !_point.IsDualFeasible())
            {
                status = _primal.Run();
                hasRay = status == LpStatus.Unbounded;
            }
            else if (!PrimalCertificate.IsAccurate() && (refinements++ == 0 || !PrimalCertificate.IsAcceptable))
            {
                PrimalCertificate.Refine();
                continue;
            }
            else if (!double.IsFinite(Objective()))
            {
                return LpStatus.Failed;
            }
            else if (hasRay || IsBoundSettled(mayTighten: round < MostRounds / 2))
            {
                return hasRay ? LpStatus.Unbounded : LpStatus.Optimal;
            }
            else
            {
                continue;
            }

            if (status is not (LpStatus.Optimal or LpStatus.Unbounded))
            {
                return status;
            }

            _point.RemoveShifts();
        }

        return LpStatus.Failed;
    }

    /// <summary>
    /// Proves the bound of an optimal basis. If it is weak and a tighter dual tolerance would pivot on, sets that.
    /// </summary>
    private bool IsBoundSettled(bool mayTighten)
    {
        double objective = Objective(), wanted = objective - (AcceptedGap * (1 + Math.Abs(objective)));
        if (DualCertificate.ProveBound() >= wanted)
        {
            return true;
        }

        while (mayTighten && _point.DualTolerance > LastDualTolerance)
        {
            _point.DualTolerance *= Tightening;
            if (!_point.IsDualFeasible())
            {
                return false;
            }
        }

        if (DualCertificate.Bound > DualCertificate.RefineBound())
        {
            DualCertificate.ProveBound();
        }

        return true;
    }
}
