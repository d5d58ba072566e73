using Thalweg.Engines.Conic.Cones;
using Thalweg.Engines.Conic.Newton;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>Follows the central path of the embedding by predictor and corrector steps (Mehrotra 1992).</summary>
internal sealed class PathFollower
{
    /// <summary>The error allowed in a direction, relative to the residuals that it is to remove.</summary>
    private const double PredictorAccuracy = 1e-2, CorrectorAccuracy = 1e-3, UselessError = 0.3;

    private const double LeastCentring = 1e-4, MostCentring = 0.25;

    /// <summary>
    /// The share of the way to the boundary that a step goes: the first or second if it is short, the third if long.
    /// </summary>
    private const double MatrixShare = 0.9, VectorShare = 0.97, LargestShare = 0.99;

    /// <summary>A residual counts as at least this times mu when the error of a direction is measured.</summary>
    private const double ResidualFloor = 1e-2;

    private const int MostCare = 2, MostRetreats = 6;
    private const double ShortestStep = 1e-5, Backtrack = 0.8;

    /// <summary>Duals are repaired from this error on, and to this fraction of their residual.</summary>
    private const double RepairedError = 1e-4, RepairAccuracy = 1e-8;

    private readonly StandardForm _form;
    private readonly ConeState[] _cones;
    private readonly NewtonSystem _system;
    private readonly double[] _solution, _rightSide, _ds, _dz, _target, _scaledResidual, _constant;
    private readonly bool _hasMatrices;
    private double _dtau, _dkappa, _length;
    private int _care;
    private bool _neededRefinement;

    public PathFollower(StandardForm form, NewtonAssembly assembly, NewtonMatrix matrix, MatrixWorkspace workspace)
    {
        (_form, _cones) = (form, [.. form.Ranges.Select(range => range.Create(workspace))]);
        (Iterate, _system) = (new(form, _cones), new(form, _cones, assembly, matrix, workspace));
        int n = form.VariableCount, m = form.RowCount;
        (_solution, _rightSide) = (new double[n + m + 1], new double[n + form.EquationCount + 1]);
        (_ds, _dz, _target) = (new double[m], new double[m], new double[m]);
        (_scaledResidual, _constant) = (new double[m], new double[m]);
        _hasMatrices = _cones.Any(cone => cone is MatrixCone or HermitianCone);
        Iterate.Measure();
    }

    public Iterate Iterate { get; }

    /// <summary>
    /// The duals of a late iterate without their residual, in case rounding keeps the iterates from removing it.
    /// </summary>
    public Snapshot? Repaired { get; private set; }

    /// <summary>The duals of the iterate before, made into a ray.</summary>
    public Snapshot? RepairedRay { get; private set; }

    /// <summary>Whether the last direction was lost in rounding.</summary>
    public bool IsLost { get; private set; }

    /// <summary>The share of the last direction that was taken.</summary>
    public double StepLength => _length;

    /// <summary>Goes to an interior point with tau = 1. No cone may have a whole dual.</summary>
    public void Restart(double[] x, double[] s, double[] z)
    {
        x.CopyTo(Iterate.X, 0);
        s.CopyTo(Iterate.S, 0);
        z.CopyTo(Iterate.Z, 0);
        (Iterate.Tau, Iterate.Kappa) = (1, DenseKernels.Dot(s, z) / Iterate.Degree);
        (_care, _length, _neededRefinement) = (0, 0, false);
        Iterate.Measure();
    }

    /// <summary>
    /// Moves to the next iterate. False if there is no progress to be made, and the iterate is then not to be used.
    /// </summary>
    /// <param name="leastCentring">The step aims at no less than this share of mu.</param>
    public bool Step(double leastCentring = 0)
    {
        if (!Scale())
        {
            return false;
        }

        Linearize();
        for (; ; _care++)
        {
            double error = FindStep(Math.Max(leastCentring, LeastCentring));
            IsLost = !(error <= UselessError);
            if (!IsLost || _care == MostCare)
            {
                break;
            }
        }

        if (!(_length >= ShortestStep))
        {
            return false;
        }

        Move(_length);
        Iterate.Measure();
        return double.IsFinite(Iterate.Error);
    }

    /// <summary>
    /// Finds the scalings. Rounding, or an estimated eigenvalue, can leave a step too long, and it is then shortened.
    /// </summary>
    private bool Scale()
    {
        for (int retreats = 0; !Array.TrueForAll(_cones, cone => cone.Scale(cone.Of(Iterate.S), cone.Of(Iterate.Z))); retreats++)
        {
            if (retreats == MostRetreats)
            {
                return false;
            }

            double back = _length * (retreats == 0 ? 0.1 : 0.5);
            Move(-back);
            _length -= back;
            Iterate.Measure();
        }

        return true;
    }

    private void Linearize()
    {
        Iterate at = Iterate;
        for (int j = 0; j < at.X.Length; j++)
        {
            _system.Gradient[j] = (at.Hessian[j] / at.Tau) + _form.Q[j];
        }

        for (int i = 0; i < at.S.Length; i++)
        {
            _system.Activity[i] = (at.S[i] + at.PrimalResidual[i]) / at.Tau;
        }

        foreach (ConeState cone in _cones)
        {
            cone.Apply(cone.Of(at.PrimalResidual), cone.Of(_scaledResidual));
        }

        double floor = ResidualFloor * at.Mu;
        _system.Sizes = (
            Math.Max(floor, DenseKernels.MaxNorm(at.DualResidual)), Math.Max(floor, DenseKernels.MaxNorm(at.PrimalResidual)),
            at.Mu * at.Degree / at.Tau);
    }

    /// <summary>Finds the direction and its length, and returns the direction's relative error.</summary>
    private double FindStep(double leastCentring)
    {
        Iterate at = Iterate;
        for (int i = _form.EquationCount; i < at.S.Length; i++)
        {
            (_constant[i], _target[i]) = ((at.Z[i] + _scaledResidual[i]) / at.Tau, -at.Z[i]);
        }

        _length = 0;
        if (!_system.Factor(_constant, at.Kappa / at.Tau, _care))
        {
            return double.PositiveInfinity;
        }

        RepairedRay = at.SuggestsRay ? Repair(isRay: true, RepairedRay) : null;
        if (_neededRefinement && at.Error <= RepairedError)
        {
            Repaired = Repair(isRay: false, Repaired) ?? Repaired;
        }

        int refinements = _system.Refinements;
        FindDirection(1, -at.Tau * at.Kappa, PredictorAccuracy);
        double predicted = StepLimit(1, isPredictor: true), rest = 1 - predicted;
        double centring = Math.Max(leastCentring, rest * Math.Min(rest * rest, MostCentring)), mu = centring * at.Mu;
        foreach (ConeState cone in _cones)
        {
            cone.Target(StepOf(cone), mu, cone.Of(_target));
        }

        double error = FindDirection(1 - centring, mu - (at.Tau * at.Kappa) - (_dtau * _dkappa), CorrectorAccuracy);
        _neededRefinement = _system.Refinements > refinements + 2;
        double limit = StepLimit(1 / MatrixShare, isPredictor: false), least = _hasMatrices ? MatrixShare : VectorShare;
        _length = Math.Min(1, limit * (least + ((LargestShare - least) * Math.Min(predicted, limit))));
        foreach (ConeState cone in _cones)
        {
            while (_length >= ShortestStep && !cone.IsCentral(StepOf(cone), _length, at.Mu * (1 - (_length * (1 - centring)))))
            {
                _length *= Backtrack;
            }
        }

        return error;
    }

    /// <summary>
    /// The whole step that removes only the dual residual, or for a ray all of G'z. Null if that leaves the dual cones.
    /// </summary>
    private Snapshot? Repair(bool isRay, Snapshot? earlier)
    {
        if (Array.Exists(_cones, cone => cone.WholeDual.Length > 0))
        {
            return null;
        }

        Array.Clear(_rightSide);
        Array.Clear(_ds);
        if (isRay)
        {
            _form.G.AddTransposed(1, Iterate.Z, _rightSide);
        }
        else
        {
            DenseKernels.AddMultiple(_rightSide, -1, Iterate.DualResidual);
        }

        double error = _system.Solve(_rightSide, _ds, RepairAccuracy, _solution, holdsTau: true);
        _solution.AsSpan(_form.VariableCount, _dz.Length).CopyTo(_dz);
        (_dtau, _dkappa) = (0, 0);
        if (!(error <= PredictorAccuracy && StepLimit(2, isPredictor: true) > 1))
        {
            return null;
        }

        Snapshot repaired = Iterate.Current.CopyOver(earlier);
        DenseKernels.AddMultiple(repaired.X, 1, _solution.AsSpan(0, _form.VariableCount));
        DenseKernels.AddMultiple(repaired.Z, 1, _dz);
        return repaired;
    }

    /// <summary>The direction that removes a share of the residuals, with the targets t and kappa dtau + tau dkappa.</summary>
    private double FindDirection(double share, double pairTarget, double accuracy)
    {
        (Iterate at, int n, int p) = (Iterate, _form.VariableCount, _form.EquationCount);
        Array.Clear(_rightSide);
        DenseKernels.AddMultiple(_rightSide.AsSpan(0, n), -share, at.DualResidual);
        DenseKernels.AddMultiple(_rightSide.AsSpan(n, p), -share, at.PrimalResidual.AsSpan(0, p));
        _rightSide[^1] = (-share * (at.Kappa + DenseKernels.Dot(_system.Activity, at.Z))) - (pairTarget / at.Tau);
        DenseKernels.AddMultiple(_target, -share, _scaledResidual);
        double error = _system.Solve(_rightSide, _target, accuracy, _solution);
        _dtau = _solution[^1];
        _dkappa = (pairTarget - (at.Kappa * _dtau)) / at.Tau;
        _solution.AsSpan(n, _dz.Length).CopyTo(_dz);
        _form.G.Multiply(_solution, _ds);
        DenseKernels.AddMultiple(_ds, _dtau, _system.Activity);
        DenseKernels.AddMultiple(_ds, share, at.PrimalResidual);
        _ds.AsSpan(0, p).Clear();
        return error;
    }

    private ConeStep StepOf(ConeState cone) => new(cone, Iterate.S, Iterate.Z, _ds, _dz);

    private double StepLimit(double limit, bool isPredictor)
    {
        limit = _dtau < 0 ? Math.Min(limit, -Iterate.Tau / _dtau) : limit;
        limit = _dkappa < 0 ? Math.Min(limit, -Iterate.Kappa / _dkappa) : limit;
        foreach (ConeState cone in _cones)
        {
            limit = cone.StepLimit(StepOf(cone), limit, isPredictor);
        }

        return limit;
    }

    private void Move(double length)
    {
        Iterate at = Iterate;
        if (length > 0)
        {
            // The solution's u becomes dx, which a retreat uses again.
            DenseKernels.AddMultiple(_solution.AsSpan(0, at.X.Length), _dtau / at.Tau, at.X);
        }

        DenseKernels.AddMultiple(at.X, length, _solution.AsSpan(0, at.X.Length));
        DenseKernels.AddMultiple(at.S, length, _ds);
        DenseKernels.AddMultiple(at.Z, length, _dz);
        (at.Tau, at.Kappa) = (at.Tau + (length * _dtau), at.Kappa + (length * _dkappa));
        foreach (ConeState cone in _cones)
        {
            cone.Move(length);
        }
    }
}
