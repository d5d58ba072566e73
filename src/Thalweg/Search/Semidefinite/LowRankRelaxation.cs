using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>Where a node's relaxation ended: the factor V by columns, and the cuts with their multipliers. Immutable.</summary>
internal sealed record MatrixStart(Frame Frame, float[] Factor, (MatrixView Basis, MatrixView Multipliers) Equalities, double Penalty, (MatrixCut Cut, float Multiplier)[] Cuts);

/// <summary>
/// Shor's relaxation of a box with cuts: minimise tr(C Y) / 2 over semidefinite Y with a diagonal of at most 1. It is solved as
/// Y = V V' for a V of few columns, by the augmented Lagrangian method (Burer and Monteiro 2003). A further column takes up the
/// slack of the diagonal, so that each row has length 1.
/// </summary>
internal sealed class LowRankRelaxation(QuadraticProblem problem, DenseAlgebra algebra, Random random) : IMatrixFunction
{
    /// <summary>What rounding can take from a bound, as a share of the size of its terms.</summary>
    private const double RoundingShare = 1e-12;

    private readonly FormWriter _writer = new();
    private readonly LeastEigenvalue _eigenvalue = new(algebra);
    private readonly SymmetricEigensolver _axes = new(algebra);
    private readonly PenalizedEqualities _equalities = new(problem, algebra);
    private double[] _costs = [], _matrix = [], _weights = [], _slack = [], _scratch = [];
    private double _constant, _error, _unit, _size;
    private long _work;

    private SphereDescent Descent => field ??= new(this);

    public Frame Frame { get; private set; } = null!;

    public PenalizedCuts Cuts { get; } = new();

    /// <summary>C, divided by the <see cref="Unit"/>.</summary>
    public MatrixView Costs => new(_costs, Order, Order);

    /// <summary>The objective is this times what the method minimises, plus a constant.</summary>
    public double Unit => _unit;

    /// <summary>V.</summary>
    public MatrixView Factor => Descent.Point.Block(0, 0, Order, Rank);

    /// <summary>Y, once <see cref="Advance"/> has been called.</summary>
    public MatrixView Matrix => new(_matrix, Order, Order);

    /// <summary>What <see cref="Bound"/> would be if the last minimisation had been exact.</summary>
    public double Estimate { get; private set; }

    /// <summary>No point of the box has a larger objective.</summary>
    public double Ceiling => _constant + (_unit * _size) + _error;

    public long Work => _work + Descent.Work + algebra.Work;

    public double Residual { get; private set; }

    public double Gradient { get; private set; }

    public double Value => ObjectiveOf(Descent.Value);

    public long Evaluations => Descent.Evaluations;

    private int Order => Frame.Order;

    public int Rank { get; private set; }

    public void Load(Frame frame, MatrixStart? start)
    {
        Frame = frame;
        LoadObjective();
        Cuts.Clear(frame);
        Cuts.Penalty = start?.Penalty ?? Tune.Rho;
        foreach ((MatrixCut cut, float multiplier) in start?.Cuts ?? [])
        {
            if (cut.Narrow(start!.Frame, frame) is { } narrowed)
            {
                Cuts.Add(narrowed, multiplier / _unit);
            }
        }

        foreach (RowSide side in RowSide.Of(problem))
        {
            Cuts.Add(side);
        }

        _equalities.Load(frame, start, _unit);
        LoadFactor(start);
        _work += (30L * Cuts.EntryCount) + (100L * Cuts.Count) + (30L * problem.Objective.Length);
    }

    /// <summary>The objective at which tr(Costs Y) / 2 has this value.</summary>
    public double ObjectiveOf(double value) => _constant + (_unit * value);

    public MatrixStart Save()
    {
        MatrixView factor = Factor;
        float[] entries = new float[Order * Rank];
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = (float)factor[k % Order, k / Order];
        }

        return new(Frame, entries, _equalities.Save(_unit), Cuts.Penalty, [.. Cuts.Active.Select(pair => (pair.Cut, (float)(pair.Multiplier * _unit)))]);
    }

    /// <summary>Moves V towards the minimum of the augmented Lagrangian.</summary>
    public void Minimize(int steps)
    {
        _equalities.Penalty = Tune.RhoE * Cuts.Penalty;
        Precondition();
        Descent.Minimize(steps, 1e-15 * Order);
        double trace = 0;
        for (int place = 0; place < Order; place++)
        {
            trace += DiagonalMultiplier(place);
        }

        Estimate = _constant + (_unit * ((0.5 * trace) - Cuts.WeightedConstant));
    }

    /// <summary>
    /// Keeps a few spare directions in V at a small length. Descent turns them to where the rank should grow, but could not
    /// lengthen them soon from next to nothing.
    /// </summary>
    public void Widen(double floor)
    {
        MatrixView gram = MatrixView.Reuse(ref _slack, Rank, Rank), turned = MatrixView.Reuse(ref _scratch, Order, Rank);
        algebra.RankUpdate(1, Factor.Transposed, 0, gram);
        _axes.Decompose(gram);
        algebra.Multiply(1, Factor, _axes.Vectors, 0, turned);
        int spare = 0;
        for (; spare < Rank && _axes.Values[spare] < floor; spare++)
        {
            double factor = Math.Sqrt(floor / Math.Max(_axes.Values[spare], 1e-20));
            foreach (ref double value in turned.Column(spare))
            {
                value = _axes.Values[spare] < 1e-13 ? Math.Sqrt(12 * floor / Order) * (random.NextDouble() - 0.5) : factor * value;
            }
        }

        int wanted = Math.Min(Order, (Rank - spare + (int)Tune.Rank + 3) / 4 * 4);
        if (wanted <= Rank && wanted > Rank - 8)
        {
            algebra.Multiply(1, turned, _axes.Vectors.Transposed, 0, Factor);
            return;
        }

        int kept = Math.Min(wanted, Rank);
        (double[] slacks, double[] normal) = (Descent.Point.Column(Rank).ToArray(), Descent.Normal);
        MatrixView strongest = turned.Block(0, Rank - kept, Order, kept);
        Reset(wanted);
        strongest.CopyTo(Factor.Block(0, 0, Order, kept));
        slacks.CopyTo(Descent.Point.Column(Rank));
        normal.CopyTo(Descent.Normal, 0);
        for (int column = kept; column < Rank; column++)
        {
            foreach (ref double value in Factor.Column(column))
            {
                value = Math.Sqrt(12 * floor / Order) * (random.NextDouble() - 0.5);
            }
        }
    }

    /// <summary>Updates the multipliers.</summary>
    public void Advance()
    {
        double squares = Cuts.Advance() + (Tune.RhoE * _equalities.Advance());
        (Residual, Gradient) = (Math.Sqrt(squares), Descent.GradientNorm);
        double ratio = Residual / (Gradient + 1e-30);
        Cuts.Penalty = Math.Clamp(Cuts.Penalty * (ratio > Tune.Hi ? Tune.Up : ratio < Tune.Lo ? 1 / Tune.Up : 1), 0.05, 1e4);
        MatrixView matrix = Matrix;
        for (int place = 0; place < Order; place++)
        {
            matrix[place, place] *= 2;
        }

        matrix.MirrorLower();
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
        size *= _equalities.Count > 0 ? 1e3 : 1;
        double shift = 0.5 * Order * Math.Min(0, _eigenvalue.LowerBound(slack));
        double bound = Estimate + (_unit * (shift - (RoundingShare * size))) - _error;
        return double.IsNaN(bound) ? double.NegativeInfinity : bound;
    }

    double IMatrixFunction.Evaluate(MatrixView point, MatrixView gradient)
    {
        (MatrixView factor, MatrixView slope) = (point.Block(0, 0, Order, Rank), gradient.Block(0, 0, Order, Rank));
        (MatrixView matrix, MatrixView weights) = (Matrix, new MatrixView(_weights, Order, Order));
        algebra.RankUpdate(1, factor, 0, matrix);
        for (int place = 0; place < Order; place++)
        {
            matrix[place, place] *= 0.5;
        }

        Array.Copy(_costs, _weights, Order * Order);
        double value = Cuts.Evaluate(_matrix, _weights) - Cuts.WeightedConstant;
        weights.MirrorLower();
        algebra.Multiply(1, weights, factor, 0, slope);
        gradient.Column(Rank).Clear();
        value += 0.5 * DenseKernels.Dot(point.Array.AsSpan(0, Rank * point.Stride), gradient.Array.AsSpan(0, Rank * point.Stride));
        value += _equalities.Evaluate(factor, slope);
        _work += Cuts.EntryCount + (4L * Cuts.Count) + (Order * Order / 2);
        return value;
    }

    private double DiagonalMultiplier(int place) => Frame.IsSign[place] ? Descent.Normal[place] : Math.Min(0, Descent.Normal[place]);

    private void Reset(int rank)
    {
        Rank = rank;
        Descent.Reset(Order, rank + 1);
    }

    private void LoadObjective()
    {
        _writer.Begin(Frame);
        _writer.Add(problem.Objective, 1);
        Buffers.Grow(ref _costs, Order * Order);
        Buffers.Grow(ref _matrix, Order * Order);
        Buffers.Grow(ref _weights, Order * Order);
        Array.Clear(_costs);
        double squares = _writer.Positions.Sum(position => position < Order ? 0 : Math.Pow(_writer.WeightAt(position), 2));
        squares = Math.Max(squares, 0.1 * _writer.Positions.Sum(position => Math.Pow(_writer.WeightAt(position), 2)));
        (_constant, _error, _unit, _size) = (_writer.Constant, _writer.Error, squares > 0 ? Math.Sqrt(2 * squares / Order) : 1, 0);
        foreach (int position in _writer.Positions)
        {
            _size += Math.Abs(_costs[position] = _writer.WeightAt(position) / _unit);
        }

        Costs.MirrorLower();
    }

    /// <summary>Rows keep their meaning in the variables. Noise lets V leave the span of its columns.</summary>
    private void LoadFactor(MatrixStart? start)
    {
        const double Noise = 0.02;
        Reset(start is null ? Math.Min(Order, 4 * (int)Math.Sqrt(Order / 4.0 + 1)) : start.Factor.Length / start.Frame.Order);
        MatrixView point = Descent.Point;
        for (int place = 0; place < Order; place++)
        {
            int index = Frame.Indices[place];
            double squares = 0;
            for (int column = 0; column < Rank; column++)
            {
                double value = random.NextDouble() - 0.5;
                if (start is { Frame: var outer })
                {
                    (double one, double own) = (start.Factor[column * outer.Order], start.Factor[(column * outer.Order) + outer.Places[index]]);
                    value = (Noise * value) + (place == 0 ? one
                        : (((outer.Middle[index] - Frame.Middle[index]) * one) + (outer.Half[index] * own)) / Frame.Half[index]);
                }

                point[place, column] = value;
                squares += value * value;
            }

            point[place, Rank] = Frame.IsSign[place] ? 0 : Math.Sqrt(Math.Max(1 - squares, 0.01));
        }
    }

    private void Precondition()
    {
        Span<double> scale = Descent.Scale.AsSpan(0, Order);
        (MatrixView costs, MatrixView point) = (Costs, Descent.Point);
        for (int place = 0; place < Order; place++)
        {
            scale[place] = 0.1 + Math.Max(-Descent.Normal[place], 0.5 * Math.Sqrt(DenseKernels.Dot(costs.Column(place), costs.Column(place))));

            // A slack of zero has no gradient, even where it should grow.
            if (!Frame.IsSign[place] && Descent.Normal[place] > 0)
            {
                point[place, Rank] = Math.Max(Math.Abs(point[place, Rank]), Math.Min(0.1, Descent.Normal[place]));
            }
        }

        Cuts.AddCurvature(scale, Tune.Curv);
        _equalities.AddCurvature(scale, Tune.Curv);
        foreach (ref double value in scale)
        {
            value = 1 / value;
        }

        _work += (5L * Cuts.EntryCount) + (Order * Order);
    }
}
