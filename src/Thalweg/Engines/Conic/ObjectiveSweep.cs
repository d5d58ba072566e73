using Thalweg.Engines.Conic.Certificates;
using Thalweg.Engines.Conic.Cones;
using Thalweg.Engines.Conic.Newton;
using Thalweg.Engines.Conic.Reformulations;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>Bounds many linear objectives roughly over the same constraints, each from the centre of the feasible set.</summary>
/// <remarks>
/// The central paths of all objectives begin at the analytic centre. Where the set is thin, a cold start spends most of its
/// iterations on getting there. So that point is found once, with no objective, and its duals are scaled to a gap at which
/// an objective is a small perturbation. The iterates then stay feasible, so a solve can also end as soon as it is seen to be
/// of no use.
/// </remarks>
internal sealed class ObjectiveSweep
{
    private const int MostIterations = 80, MostCentringSteps = 6;

    /// <summary>The relative residual at which the centre counts as feasible, and the step after which it is central.</summary>
    private const double Feasible = 1e-8, FullStep = 0.9;

    /// <summary>The gap at the start of a solve, for an objective whose values span about 1.</summary>
    private const double FirstGap = 30;

    /// <summary>A solve may miss by this share of the objective's fall, which counts as at least the second value.</summary>
    private const double Accuracy = 0.1, LeastFall = 0.02;

    /// <summary>The set seems empty once kappa is this many times tau.</summary>
    private const double RayRatio = 1e6;

    private readonly ConicOptions _options;
    private readonly MatrixWorkspace _workspace;
    private readonly MatrixFactory _factory;
    private readonly ConeMembership _cones;
    private Centre? _centre;

    public ObjectiveSweep(ConicOptions options)
    {
        (_options, _workspace) = (options, new(new(options.Threads, options.Deadline)));
        (_factory, _cones) = (new(_workspace.Algebra), new(_workspace.Algebra));
    }

    public long Work => _workspace.Algebra.Work;

    /// <summary>
    /// Takes a problem without an objective, whose memory has been allowed for. False if it has no interior that can be found, or
    /// is better solved in another form.
    /// </summary>
    public bool TryCentre(ConicProblem problem)
    {
        _centre = null;
        try
        {
            if (!problem.Cones.TrueForAll(block => !block.IsMatrix || ConeRange.RealOrder(block) <= ConeRange.LargestSmallOrder)
                || Dualization.Of(problem, _options.Dualization, _options.Deadline) is not null)
            {
                return false;
            }

            var form = new StandardForm(problem, _options.Deadline);
            var assembly = new NewtonAssembly(form, _options.Deadline);
            _workspace.Algebra.Work += ConicSolver.WorkToPrepare(problem);
            if (_factory.For(assembly.Pattern, _options.DenseSystem, _options.MemoryLimit) is { } matrix
                && new PathFollower(form, assembly, matrix, _workspace) is var path && Approach(form, path))
            {
                Iterate at = path.Iterate;
                double dual = FirstGap * at.Tau / (form.Scaling.Primal * DenseKernels.Dot(at.S, at.Z));
                _centre = new(problem, form, path, Scaled(at.X, 1 / at.Tau), Scaled(at.S, 1 / at.Tau), Scaled(at.Z, dual));
            }
        }
        catch (DeadlineException)
        {
            return false;
        }

        return _centre is not null;
    }

    /// <summary>
    /// Bounds the objective that the problem has now, whose values should span about 1, to within a share of its fall from the
    /// centre. Gives up if it finds a point at or below the futile value.
    /// </summary>
    public ConicSolution Minimize(double futile)
    {
        (ConicProblem problem, StandardForm form, PathFollower path, double[] x, double[] s, double[] z) = _centre!;
        Iterate at = path.Iterate;
        form.Reprice();
        path.Restart(x, s, z);
        double central = at.PrimalObjective;
        var solution = new ConicSolution(ConicStatus.Stalled);
        try
        {
            for (int k = 0; k < MostIterations && solution.Status == ConicStatus.Stalled && Step(form, path); k++)
            {
                double accuracy = Accuracy * Math.Max(LeastFall, central - at.PrimalObjective), bound = solution.Bound;
                bool isFutile = at.PrimalObjective <= futile;
                if (isFutile || at.Complementarity <= accuracy)
                {
                    PrimalDual found = form.Recover(at.Current, isRay: false);
                    bound = isFutile ? bound : Math.Max(bound, new DualCertificate(problem, _cones).Bound(found));
                    bool isDone =
                        isFutile || at.PrimalObjective - bound <= 2 * accuracy || at.Complementarity <= accuracy / FirstGap;
                    solution = new(isDone ? ConicStatus.Optimal : ConicStatus.Stalled) { Point = found.Point, Bound = bound };
                    _workspace.Algebra.Work += ConicSolver.WorkToPrepare(problem) / 8;
                }
            }
        }
        catch (DeadlineException)
        {
            return solution with { Status = ConicStatus.Interrupted };
        }

        return solution;
    }

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => factor * value);

    private bool Approach(StandardForm form, PathFollower path)
    {
        for (int k = 0; !(path.Iterate.Infeasibility.Primal <= Feasible); k++)
        {
            if (k == MostIterations || !Step(form, path) || path.IsLost || path.Iterate.Kappa > RayRatio * path.Iterate.Tau)
            {
                return false;
            }
        }

        for (int k = 0; k < MostCentringSteps && (k == 0 || path.StepLength < FullStep); k++)
        {
            if (!Step(form, path, leastCentring: 1))
            {
                return false;
            }
        }

        return true;
    }

    private bool Step(StandardForm form, PathFollower path, double leastCentring = 0)
    {
        _workspace.Poll();
        _workspace.Algebra.Work += form.WorkPerIteration;
        return path.Step(leastCentring);
    }

    /// <summary>The point, with tau = 1.</summary>
    private sealed record Centre(ConicProblem Problem, StandardForm Form, PathFollower Path, double[] X, double[] S, double[] Z);
}
