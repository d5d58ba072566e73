using Thalweg.Engines.Conic.Certificates;
using Thalweg.Engines.Conic.Reformulations;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic;

/// <summary>The iterations of one solve: when to stop, and what has been proved of the original problem by then.</summary>
internal sealed class ConicRun(
    ConicProblem problem, ConicOptions options, List<IReformulation> reformulations, StandardForm form, DenseAlgebra algebra)
{
    /// <summary>So many iterations in a row that lower neither mu nor the error by a tenth end the solve.</summary>
    private const int Patience = 6;

    private const double SmallestMu = 1e-24, SmallestError = 1e-14, RoughError = 1e-3;

    /// <summary>The residuals cost the bound something, so it may lag the tolerance by this factor.</summary>
    private const double BoundLag = 100;

    /// <summary>What deriving the bound may take after the deadline.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.3);

    private readonly ConeMembership _cones = new(algebra);
    private readonly bool _isDualized = reformulations.Exists(step => step is Dualization);
    private Snapshot? _best;
    private double _bestError = double.PositiveInfinity;

    /// <summary>The recovered solutions with the least error and with the highest bound.</summary>
    private ConicSolution? _nearest, _highest;

    public int Iterations { get; private set; }

    public ConicSolution Run(PathFollower path, long workLimit)
    {
        ConicStatus status;
        try
        {
            if (Follow(path, workLimit, out status) is { } solution)
            {
                return solution;
            }
        }
        catch (DeadlineException)
        {
            status = ConicStatus.Interrupted;
        }

        try
        {
            algebra.Deadline = status == ConicStatus.Interrupted ? new(Grace, CancellationToken.None) : algebra.Deadline;
            if (_best is not null && !(_nearest?.Error <= _bestError))
            {
                Derive(_best, _bestError);
            }

            if (status == ConicStatus.WorkLimit && path.Iterate.Error > _bestError)
            {
                Derive(path.Iterate.Current, path.Iterate.Error);
            }

            if (path.Repaired is { } repaired)
            {
                Derive(repaired, double.PositiveInfinity);
            }
        }
        catch (DeadlineException)
        {
            status = ConicStatus.Interrupted;
        }

        return Result(_highest?.Bound >= options.Cutoff ? ConicStatus.Cutoff
            : status == ConicStatus.Stalled && _bestError <= options.Tolerance && options.Accept is null ? ConicStatus.Optimal
            : status);
    }

    private ConicSolution? Follow(PathFollower path, long workLimit, out ConicStatus status)
    {
        (Iterate at, status) = (path.Iterate, ConicStatus.Stalled);
        (double lowestMu, double lowestError) = (double.PositiveInfinity, double.PositiveInfinity);
        for (int idle = 0; ; Iterations++)
        {
            if (at.Error < _bestError)
            {
                (_best, _bestError) = (at.Current.CopyOver(_best), at.Error);
            }

            if ((CheckRays(path.RepairedRay) ?? Examine(at)) is { } solution)
            {
                return solution;
            }

            bool seeksRay = at.Kappa > at.Tau * at.Error || at.Error > RoughError;
            idle = at.Error < 0.9 * lowestError || (seeksRay && at.Mu < 0.9 * lowestMu) ? 0 : idle + (path.IsLost ? 2 : 1);
            (lowestMu, lowestError) =
                idle == 0 ? (Math.Min(lowestMu, at.Mu), Math.Min(lowestError, at.Error)) : (lowestMu, lowestError);
            status = options.Deadline.Expired ? ConicStatus.Interrupted
                : algebra.Work >= workLimit || Iterations >= options.IterationLimit ? ConicStatus.WorkLimit
                : ConicStatus.Stalled;
            if (status != ConicStatus.Stalled || idle >= Patience || at.Mu < SmallestMu || at.Error < SmallestError
                || !path.Step())
            {
                return null;
            }

            algebra.Work += form.WorkPerIteration;
        }
    }

    /// <summary>The answer, if this iterate gives one.</summary>
    private ConicSolution? Examine(Iterate at)
    {
        if (at.SuggestsRay && CheckRays(at.Current) is { } ray)
        {
            return ray;
        }

        bool isNear = at.Error <= (options.Accept is null ? options.Tolerance : options.InspectionTolerance);
        if (!isNear && !((_isDualized ? -at.PrimalObjective : at.DualObjective) >= options.Cutoff))
        {
            return null;
        }

        ConicSolution solution = Derive(at.Current, at.Error);
        return solution.Bound >= options.Cutoff ? Result(ConicStatus.Cutoff)
            : isNear && (options.Accept?.Invoke(solution) ?? IsClosed(solution)) ? Result(ConicStatus.Optimal)
            : null;
    }

    private bool IsClosed(ConicSolution solution) =>
        solution.Objective - solution.Bound <= BoundLag * options.Tolerance * Math.Max(1, Math.Abs(solution.Objective));

    private ConicSolution? CheckRays(Snapshot? iterate)
    {
        if (iterate is null)
        {
            return null;
        }

        PrimalDual rays = Recover(iterate, isRay: true);
        var certificate = new DualCertificate(problem, _cones);
        return certificate.ProvesInfeasible(rays, options.InfeasibilityMargin)
            ? new(ConicStatus.Infeasible)
            {
                Bound = double.PositiveInfinity,
                RowDuals = rays.RowDuals,
                ConeDuals = rays.ConeDuals,
                ReducedCosts = certificate.ReducedCosts,
            }
            : new PrimalRay(problem, _cones).Check(rays.Point) ? new(ConicStatus.Unbounded) { Ray = rays.Point } : null;
    }

    private PrimalDual Recover(Snapshot iterate, bool isRay)
    {
        PrimalDual solution = form.Recover(iterate, isRay);
        for (int k = reformulations.Count - 1; k >= 0; k--)
        {
            solution = reformulations[k].Recover(solution, isRay);
        }

        algebra.Work += (20L * (form.RowCount + form.VariableCount + form.G.Values.Length)) + (200L * problem.Cones.Count);
        return solution;
    }

    private ConicSolution Derive(Snapshot iterate, double error)
    {
        PrimalDual found = Recover(iterate, isRay: false);
        for (int j = 0; j < found.Point.Length; j++)
        {
            found.Point[j] = problem.BoundsAreImplied[j] ? found.Point[j]
                : Math.Max(problem.Lower[j], Math.Min(found.Point[j], problem.Upper[j]));
        }

        var certificate = new DualCertificate(problem, _cones);
        var solution = new ConicSolution(ConicStatus.Stalled)
        {
            Point = found.Point,
            Objective = problem.Objective(found.Point),
            Error = error,
            Work = algebra.Work,
            Bound = certificate.Bound(found),
            RowDuals = found.RowDuals,
            ConeDuals = found.ConeDuals,
            ReducedCosts = certificate.ReducedCosts,
        };
        _nearest = _nearest?.Error < error ? _nearest : solution;
        _highest = _highest?.Bound > solution.Bound ? _highest : solution;
        return solution;
    }

    private ConicSolution Result(ConicStatus status) => _highest is null || _nearest is null
        ? new(status)
        : _highest with { Status = status, Point = _nearest.Point, Objective = _nearest.Objective, Error = _nearest.Error };
}
