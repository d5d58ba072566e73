using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>
/// Minimises x'Px plus the envelopes of the terms over the rows Ax = s, by a primal active-set method on the augmented
/// Lagrangian, which can start from any point. Each of x and s is either held at a corner of its envelope or free within one
/// piece. The bound does not rely on convergence: for any point and multipliers y, the tangent of x'Px plus y'(Ax - s) is linear,
/// and is minimised with each term apart.
/// </summary>
internal sealed class EnvelopeSolver
{
    /// <summary>The weight of the squared residuals, and the slope that counts as zero, in units of the norm.</summary>
    private const double Penalty = 1e4, Flat = 1e-10;

    private const double SmallResidual = 1e-10;
    private const int MostRounds = 30;

    private readonly ConvexReformulation _model;
    private readonly DenseAlgebra _algebra = new(1, Deadline.None);
    private readonly MatrixView _rows, _hessian;
    private readonly FreeSetFactor _factor;
    private readonly Piece[] _pieces;
    private readonly int[] _free;
    private readonly double[] _gradient, _step, _residuals, _previous, _slopesAbove, _slopesBelow;
    private readonly double[] _rootDiagonal, _reach, _rowSpans;
    private readonly double _reachNorm, _mostSteps;

    public EnvelopeSolver(ConvexReformulation model)
    {
        (_model, Terms) = (model, [.. model.Terms]);
        int size = model.Program.Size, count = Terms.Length, rows = count - size;
        (_rows, _hessian) = (MatrixView.Allocate(count, rows), MatrixView.Allocate(count, count));
        model.Program.Rows.CopyTo(_rows.Block(0, 0, size, rows));
        _rows.Block(size, 0, rows, rows).AddToDiagonal(-1);
        model.Convex.CopyTo(_hessian.Block(0, 0, size, size));
        _algebra.Multiply(Penalty * model.Norm, _rows, _rows.Transposed, 2, _hessian);
        (_factor, _pieces, _free) = (new(_hessian, _algebra), new Piece[count], new int[count]);
        (_gradient, _step, _residuals) = (new double[count], new double[count], new double[rows]);
        (_slopesAbove, _slopesBelow, _previous) = (new double[count], new double[count], new double[rows]);
        (Point, Slopes, Multipliers) = (new double[count], new double[count], new double[rows]);
        _rootDiagonal = [.. Enumerable.Range(0, size).Select(j => Math.Sqrt(model.Convex[j, j]))];
        _reach = [.. Terms.Select(term => Math.Max(Math.Abs(term.Lower), Math.Abs(term.Upper)))];
        _mostSteps = 100 + Terms.Sum(term => 20 + (term.Kind == UnknownKind.Integer ? 4 * (term.Upper - term.Lower) : 0));
        _reachNorm = DenseKernels.Dot(_rootDiagonal, _reach);
        _rowSpans = [.. Enumerable.Range(0, rows).Select(k => _reach.Select((reach, j) => reach * Math.Abs(_rows[j, k])).Sum())];
    }

    /// <summary>The terms, whose domains the caller narrows.</summary>
    public SeparableTerm[] Terms { get; }

    /// <summary>The unknowns and then the activities: where a solve starts, and where it has ended.</summary>
    public double[] Point { get; }

    /// <summary>Of the rows, likewise.</summary>
    public double[] Multipliers { get; }

    /// <summary>The bound is a constant plus the least value of each term with this slope added.</summary>
    public double[] Slopes { get; }

    /// <summary>Added to the objective.</summary>
    public double Offset { get; set; }

    public long Work => _algebra.Work;

    /// <summary>
    /// A valid bound, which is infinite if the rows cannot hold. It may stop as soon as that reaches the cut-off.
    /// </summary>
    public double Solve(double cutoff, Deadline deadline)
    {
        Start();
        double bound = double.NegativeInfinity, penalty = Penalty * _model.Norm, step = penalty;
        for (int round = 0; round < MostRounds; round++)
        {
            Descend(deadline);
            _algebra.Multiply(1, _rows.Transposed, Point, 0, _residuals);
            DenseKernels.AddMultiple(Multipliers, penalty, _residuals);
            bound = DeriveBound();
            if (bound >= cutoff || DenseKernels.MaxNorm(_residuals) <= SmallResidual || deadline.Expired)
            {
                break;
            }

            if (ResidualsProveInfeasible())
            {
                return double.PositiveInfinity;
            }

            // Where nearly dependent rows make the dual flat, the secant of its slope lengthens the step.
            double before = DenseKernels.Dot(_previous, _previous), fall = before - DenseKernels.Dot(_previous, _residuals);
            step = round == 0 ? penalty : Math.Max(penalty, fall > before / 10 ? step * before / fall : 10 * step);
            _residuals.CopyTo(_previous, 0);
            DenseKernels.AddMultiple(Multipliers, step - penalty, _residuals);
            _algebra.Multiply(step, _rows, _residuals, 1, _gradient);
        }

        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    private void Start()
    {
        int count = 0;
        _algebra.Multiply(1, _rows, Multipliers, 0, _gradient);
        for (int j = 0; j < Terms.Length; j++)
        {
            double x = Math.Clamp(Point[j], Terms[j].Lower, Terms[j].Upper);
            Point[j] = 0;
            Move(j, x);
            _pieces[j] = Terms[j].PieceAt(x, above: true);
            if (x > _pieces[j].From && x < Terms[j].Upper)
            {
                _free[count++] = j;
                (_slopesAbove[j], _slopesBelow[j]) = (double.PositiveInfinity, double.NegativeInfinity);
            }
            else
            {
                Hold(j);
            }
        }

        _factor.Reset(_free.AsSpan(0, count), _pieces);
        _algebra.Work += 20 * Terms.Length;
    }

    private void Move(int j, double x)
    {
        if (x != Point[j])
        {
            DenseKernels.AddMultiple(_gradient, x - Point[j], _hessian.Column(j));
            Point[j] = x;
            _algebra.Work += 5 + (Terms.Length / 6);
        }
    }

    /// <summary>Notes the envelope's slopes on the two sides of a corner.</summary>
    private void Hold(int j)
    {
        double x = Point[j];
        Piece above = Terms[j].PieceAt(x, above: true), below = Terms[j].PieceAt(x, above: false);
        _slopesAbove[j] = x < Terms[j].Upper ? above.Slope + (above.Curvature * x) : double.PositiveInfinity;
        _slopesBelow[j] = x > Terms[j].Lower ? below.Slope + (below.Curvature * x) : double.NegativeInfinity;
    }

    private void Descend(Deadline deadline)
    {
        for (int step = 1; step <= _mostSteps && (step % 256 != 0 || !deadline.Expired); step++)
        {
            if (TakeNewtonStep() && !ReleaseSteepest())
            {
                return;
            }
        }
    }

    /// <summary>
    /// Goes towards the least point of the free ones' pieces. False if one reaches a corner first, and is held.
    /// </summary>
    private bool TakeNewtonStep()
    {
        ReadOnlySpan<int> free = _factor.Members;
        for (int k = 0; k < free.Length; k++)
        {
            int j = free[k];
            _step[k] = -(_gradient[j] + _pieces[j].Slope + (_pieces[j].Curvature * Point[j]));
        }

        _factor.Solve(_step);
        (double length, int blocker) = (1, -1);
        for (int k = 0; k < free.Length; k++)
        {
            double room = (_step[k] > 0 ? _pieces[free[k]].To : _pieces[free[k]].From) - Point[free[k]];
            if (Math.Abs(room) < length * Math.Abs(_step[k]))
            {
                (length, blocker) = (room / _step[k], k);
            }
        }

        for (int k = 0; k < free.Length; k++)
        {
            (double from, double to, _, _) = _pieces[free[k]];
            double x = k == blocker ? (_step[k] > 0 ? to : from) : Point[free[k]] + (length * _step[k]);
            Move(free[k], x > to ? to : x > from ? x : from);
        }

        if (blocker >= 0)
        {
            Hold(free[blocker]);
            _factor.RemoveAt(blocker);
        }

        return blocker < 0;
    }

    private bool ReleaseSteepest()
    {
        (double steepest, int chosen) = (Flat * _model.Norm * Math.Max(1, DenseKernels.MaxNorm(Point)), -1);
        for (int j = 0; j < _gradient.Length; j++)
        {
            double descent = double.MaxNative(-_gradient[j] - _slopesAbove[j], _gradient[j] + _slopesBelow[j]);
            if (descent > steepest)
            {
                (steepest, chosen) = (descent, j);
            }
        }

        _algebra.Work += Terms.Length;
        if (chosen >= 0)
        {
            _pieces[chosen] = Terms[chosen].PieceAt(Point[chosen], above: _gradient[chosen] + _slopesAbove[chosen] < 0);
            (_slopesAbove[chosen], _slopesBelow[chosen]) = (double.PositiveInfinity, double.NegativeInfinity);
            _factor.Add(chosen, _pieces[chosen].Curvature);
        }

        return chosen >= 0;
    }

    /// <summary>
    /// The rounding error of Px is bounded through |P_ij| &lt;= sqrt(P_ii P_jj), and that of each sum by its count times the sum
    /// of its absolute values.
    /// </summary>
    private double DeriveBound()
    {
        double pointNorm = 0, magnitude = 0;
        Array.Clear(Slopes);
        for (int j = 0; j < _rootDiagonal.Length; j++)
        {
            if (Point[j] != 0)
            {
                DenseKernels.AddMultiple(Slopes, 2 * Point[j], _model.Convex.Column(j));
                pointNorm += _rootDiagonal[j] * Math.Abs(Point[j]);
                _algebra.Work += 5 + (Terms.Length / 6);
            }
        }

        double bound = -DenseKernels.Dot(Slopes, Point) / 2;
        _algebra.Multiply(1, _rows, Multipliers, 1, Slopes);
        for (int j = 0; j < Terms.Length; j++)
        {
            double least = Terms[j].Least(Slopes[j]);
            bound += least;
            magnitude += Math.Abs(least) + Math.Abs(Terms[j].FixedCost)
                + (_reach[j] * (Math.Abs(Terms[j].Cost) + Math.Abs(Terms[j].Square * _reach[j])));
        }

        _algebra.Work += 8 * Terms.Length;
        magnitude += (2 * pointNorm * (pointNorm + _reachNorm)) + SpanOf(Multipliers);
        return Rounding.AddDown(Rounding.AddDown(_model.Constant, Offset), bound - ErrorOf(magnitude));
    }

    private bool ResidualsProveInfeasible()
    {
        _algebra.Multiply(1, _rows, _residuals, 0, _step);
        double least = 0;
        for (int j = 0; j < Terms.Length; j++)
        {
            least += _step[j] * (_step[j] > 0 ? Terms[j].Lower : Terms[j].Upper);
        }

        return least > (2 * ErrorOf(SpanOf(_residuals))) + (10 * SmallResidual * DenseKernels.SumNorm(_residuals));
    }

    private double ErrorOf(double magnitude) => 1.2e-16 * (Terms.Length + 8) * magnitude;

    /// <summary>A bound on the sum of the absolute values in y'(Ax - s).</summary>
    private double SpanOf(double[] multipliers)
    {
        double sum = 0;
        for (int k = 0; k < multipliers.Length; k++)
        {
            sum += Math.Abs(multipliers[k]) * _rowSpans[k];
        }

        return sum;
    }
}
