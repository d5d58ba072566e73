using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>Where a node's relaxation ended, with multipliers in units of the objective. Immutable.</summary>
internal sealed record MatrixStart(
    Frame Frame, float[] Factor, (MatrixCut Cut, float Multiplier)[] Cuts, (MatrixView Basis, MatrixView Multipliers) Equalities,
    double Penalty);

/// <summary>
/// Shor's relaxation of a box, with cuts: minimise tr(C Y) / 2 over semidefinite Y with a diagonal of at most 1. It is solved in
/// a factor V of Y = V V' by the augmented Lagrangian method (Burer and Monteiro 2003), in rounds of <see cref="Minimize"/> and
/// <see cref="Advance"/>.
/// </summary>
internal sealed class LowRankRelaxation : IMatrixFunction
{
    /// <summary>What rounding can take from a bound, as a share of the size of its terms.</summary>
    private const double RoundingShare = 1e-12, RoundingShareWithEqualities = 1e-10;

    /// <summary>The penalty rises or falls by a step while the residual over the gradient's norm is outside this range.</summary>
    private const double LeastBalance = 1, LargestBalance = 5, PenaltyStep = 1.5;

    private const int LeastSteps = 15, MostSteps = 120;

    private const double LeastPenalty = 0.05, LargestPenalty = 1e4;

    /// <summary>The penalty of the equalities, as a share of that of the cuts.</summary>
    private const double EqualityShare = 0.5;

    /// <summary>The share of the penalty's curvature in an entry of Y that a row of V feels.</summary>
    private const double CurvatureShare = 0.1;

    private readonly QuadraticProblem _problem;
    private readonly DenseAlgebra _algebra = new(1, Deadline.None);
    private readonly FormWriter _writer = new();
    private readonly LeastEigenvalue _eigenvalue;
    private readonly PenalizedEqualities _equalities;
    private readonly SphereDescent _descent;
    private readonly LowRankFactor _factor;
    private double[] _costs = [], _matrix = [], _weights = [], _slack = [];
    private double _constant, _error, _size;
    private long _work;

    public LowRankRelaxation(QuadraticProblem problem, Random random, Deadline deadline)
    {
        (_problem, _eigenvalue, _equalities) = (problem, new(_algebra), new(problem, _algebra));
        _descent = new(this, deadline);
        _factor = new(_descent, _algebra, random);
    }

    public Frame Frame { get; private set; } = null!;

    public PenalizedCuts Cuts { get; } = new();

    /// <summary>C, divided by the <see cref="Unit"/>.</summary>
    public MatrixView Costs => new(_costs, Order, Order);

    /// <summary>The typical length of a column of C.</summary>
    public double Unit { get; private set; }

    /// <summary>V.</summary>
    public MatrixView Factor => _factor.Columns;

    /// <summary>Y, once <see cref="Advance"/> has been called.</summary>
    public MatrixView Matrix => new(_matrix, Order, Order);

    /// <summary>The augmented Lagrangian, which rises fairly steadily to the relaxation's value.</summary>
    public double Value => ObjectiveOf(_descent.Value);

    /// <summary>What <see cref="Bound"/> would be if the last minimisation had been exact.</summary>
    public double Estimate { get; private set; }

    /// <summary>How far Y was from meeting the cuts and equalities, with their multipliers, at the last advance.</summary>
    public double Residual { get; private set; }

    /// <summary>No point of the box has a larger objective.</summary>
    public double Ceiling => ObjectiveOf(_size) + _error;

    /// <summary>The steps of descent that the next round deserves.</summary>
    public int Steps { get; private set; } = LeastSteps;

    public long Work => _work + _descent.Work + _algebra.Work;

    private int Order => Frame.Order;

    /// <summary>The objective at which tr(Costs Y) / 2 has this value.</summary>
    public double ObjectiveOf(double value) => _constant + (Unit * value);

    public void Load(Frame frame, MatrixStart? start)
    {
        Frame = frame;
        LoadObjective();
        Cuts.Clear(frame);
        Cuts.Penalty = start?.Penalty ?? 1;
        foreach ((MatrixCut cut, float multiplier) in start?.Cuts ?? [])
        {
            if (cut.Narrow(start!.Frame, frame) is { } narrowed)
            {
                Cuts.Add(narrowed, multiplier / Unit);
            }
        }

        foreach (RowSide side in RowSide.Of(_problem))
        {
            Cuts.Add(side);
        }

        _equalities.Load(frame, start, Unit);
        _factor.Load(frame, start);
        _work += (30L * Cuts.EntryCount) + (100L * Cuts.Count) + (30L * _problem.Objective.Length);
    }

    /// <summary>Null if the numbers have overflowed.</summary>
    public MatrixStart? Save() => !double.IsFinite((float)(Unit * Cuts.WeightedSize) + Value) ? null : new(
        Frame, _factor.Save(), [.. Cuts.Active.Select(pair => (pair.Cut, (float)(pair.Multiplier * Unit)))],
        _equalities.Save(Unit), Cuts.Penalty);

    /// <summary>Lets the rank grow, by a disturbance that fades with the violation of the cuts, both new and old.</summary>
    public void Widen(double violation) => _factor.Widen(Math.Clamp(0.3 * Math.Pow(Math.Max(violation, Residual), 2), 1e-8, 0.1));

    /// <summary>Moves V towards the minimum of the augmented Lagrangian.</summary>
    public void Minimize(int steps)
    {
        _equalities.Penalty = EqualityShare * Cuts.Penalty;
        Precondition();
        _descent.Minimize(steps, 1e-15 * Order);
        double trace = 0;
        for (int place = 0; place < Order; place++)
        {
            trace += DiagonalMultiplier(place);
        }

        Estimate = ObjectiveOf((0.5 * trace) - Cuts.WeightedConstant);
    }

    /// <summary>Updates the multipliers, and if asked, the penalty.</summary>
    public void Advance(bool adaptsPenalty = true)
    {
        double before = Residual, gradient = _descent.GradientNorm;
        Residual = Math.Sqrt(Cuts.Advance() + (EqualityShare * _equalities.Advance()));

        // Rows can need multipliers far beyond the unit. Their residual then stays put until the penalty is much higher.
        bool isStuck = _problem.Rows.Length > 0 && Residual > 0.9 * before;
        double step = Residual > (isStuck ? LeastBalance : LargestBalance) * gradient ? PenaltyStep
            : Residual < LeastBalance * gradient && !isStuck ? 1 / PenaltyStep
            : 1;
        Cuts.Penalty = Math.Clamp(Cuts.Penalty * (adaptsPenalty ? step : 1), LeastPenalty, LargestPenalty);
        Steps = Math.Clamp(isStuck && Residual < gradient ? Steps * 3 / 2 : Steps * 4 / 5, LeastSteps, MostSteps);
        ScaleDiagonal(2);
        Matrix.MirrorLower();
        _work += (3L * Cuts.EntryCount) + (20L * Cuts.Count) + (Order * Order);
    }

    /// <summary>
    /// A bound that holds for any multipliers. With M = C less the weighted cuts, y those of the diagonal, and P the projection
    /// that the equalities leave, tr(M Y) is at least the sum of y plus the order times the least eigenvalue of P (M - y) P.
    /// </summary>
    public double Bound()
    {
        MatrixView slack = MatrixView.Reuse(ref _slack, Order, Order);
        new MatrixView(_weights, Order, Order).CopyTo(slack);
        double size = _size + Cuts.WeightedSize;
        for (int place = 0; place < Order; place++)
        {
            slack[place, place] -= DiagonalMultiplier(place);
            size += Math.Abs(DiagonalMultiplier(place));
        }

        _equalities.Project(slack);
        double shift = 0.5 * Order * Math.Min(0, _eigenvalue.LowerBound(slack));
        double rounding = size * (_equalities.Count > 0 ? RoundingShareWithEqualities : RoundingShare);
        double bound = Estimate + (Unit * (shift - rounding)) - _error;
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    double IMatrixFunction.Evaluate(MatrixView point, MatrixView gradient)
    {
        int rank = point.Columns - 1;
        (MatrixView factor, MatrixView slope) = (point.Block(0, 0, Order, rank), gradient.Block(0, 0, Order, rank));
        var weights = new MatrixView(_weights, Order, Order);
        _algebra.RankUpdate(1, factor, 0, Matrix);
        ScaleDiagonal(0.5);
        Array.Copy(_costs, _weights, Order * Order);
        double value = Cuts.Evaluate(_matrix, _weights) - Cuts.WeightedConstant;
        weights.MirrorLower();
        _algebra.Multiply(1, weights, factor, 0, slope);
        gradient.Column(rank).Clear();
        int length = rank * point.Stride;
        value += 0.5 * DenseKernels.Dot(point.Array.AsSpan(0, length), gradient.Array.AsSpan(0, length));
        _work += (2L * Cuts.EntryCount) + (5L * Cuts.Count) + (Order * Order / 2);
        return value + _equalities.Evaluate(factor, slope);
    }

    private double DiagonalMultiplier(int place) =>
        Frame.IsSign[place] ? _descent.Normal[place] : Math.Min(0, _descent.Normal[place]);

    private void ScaleDiagonal(double factor)
    {
        for (int place = 0; place < Order; place++)
        {
            _matrix[place * (Order + 1)] *= factor;
        }
    }

    private void LoadObjective()
    {
        _writer.Begin(Frame);
        _writer.Add(_problem.Objective, 1);
        Buffers.Grow(ref _costs, Order * Order);
        Buffers.Grow(ref _matrix, Order * Order);
        Buffers.Grow(ref _weights, Order * Order);
        Array.Clear(_costs);

        // The linear terms grow as variables are fixed, and would take the unit away from the products.
        double squares =
            _writer.Positions.Sum(position => (position < Order ? 0.1 : 1) * Math.Pow(_writer.WeightAt(position), 2));
        (_constant, _error, _size) = (_writer.Constant, _writer.Error, 0);
        Unit = squares > 0 ? Math.Sqrt(2 * squares / Order) : 1;
        foreach (int position in _writer.Positions)
        {
            _size += Math.Abs(_costs[position] = _writer.WeightAt(position) / Unit);
        }

        Costs.MirrorLower();
    }

    private void Precondition()
    {
        Span<double> scale = _descent.Scale.AsSpan(0, Order), slacks = _factor.Slacks;
        for (int place = 0; place < Order; place++)
        {
            double normal = _descent.Normal[place];
            double length = Math.Sqrt(DenseKernels.Dot(Costs.Column(place), Costs.Column(place)));
            scale[place] = 0.1 + Math.Max(-normal, 0.5 * length);

            // A slack of zero has no gradient, even where it should grow.
            if (!Frame.IsSign[place] && normal > 0)
            {
                slacks[place] = Math.Max(Math.Abs(slacks[place]), Math.Min(0.1, normal));
            }
        }

        Cuts.AddCurvature(scale, CurvatureShare);
        _equalities.AddCurvature(scale, CurvatureShare);
        foreach (ref double value in scale)
        {
            value = 1 / value;
        }

        _work += (3L * Cuts.EntryCount) + (Order * Order);
    }
}
