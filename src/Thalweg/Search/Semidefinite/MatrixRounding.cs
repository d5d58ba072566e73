using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Search.Heuristics;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// Draws points from a solved relaxation and improves them locally. Signs go by a random hyperplane (Goemans and Williamson
/// 1995); other variables are normal with the relaxation's mean and covariance; and where exactly one of some binaries is 1, that
/// one is drawn with their values as its probabilities.
/// </summary>
internal sealed class MatrixRounding(SearchState search, LowRankRelaxation relaxation) : ISearchMethod
{
    public const string Switch = "semidefinite.rounding";

    private const int MostSweeps = 50;

    private const double Share = 0.1;

    private readonly double[] _point = new double[search.Problem.VariableCount];
    private readonly Row[] _choices = [.. search.Problem.Rows.Where(row => row is { Lower: 1, Upper: 1 }
        && search.Problem.Graph.IsLinear(row.Body) && row.Body.Nodes.All(search.Formulation.IsBinary)
        && row.Body.Coefficients.All(coefficient => coefficient == 1))];

    private MovingPoint? _moving;
    private LocalMoves? _moves;
    private int _runs;

    public string Name => Switch;

    private Problem Problem => search.Problem;

    /// <summary>Draws up to so many points, as far as its share of the work allows. Every other run starts at the mean.</summary>
    public void Run(int draws)
    {
        for (int draw = 0; draw < draws && search.Log[Name].Enabled && !search.Deadline.Expired
            && search.CanAfford(this, search.Incumbent.Best is null ? 3 * Share : Share, 1_000_000); draw++)
        {
            using var call = new MeteredCall(search, this);
            bool isMean = draw == 0 && _runs++ % 2 == 0;
            double[] coordinates = Draw(isMean);
            if (Problem.Rows.Length == 0)
            {
                DescendOnBox(coordinates);
            }
            else
            {
                ToPoint(coordinates);
                DrawChoices(isMean);
                Repair(isMean);
            }
        }
    }

    private double[] Draw(bool isMean)
    {
        (MatrixView factor, Frame frame) = (relaxation.Factor, relaxation.Frame);
        double[] sample = new double[frame.Order];
        for (int column = 0; column < factor.Columns && !isMean; column++)
        {
            double normal =
                Math.Sqrt(-2 * Math.Log(1 - search.Random.NextDouble())) * Math.Cos(Math.Tau * search.Random.NextDouble());
            DenseKernels.AddMultiple(sample, normal, factor.Column(column));
        }

        Span<double> mean = relaxation.Matrix.Column(0);
        double first = sample[0];
        for (int place = 0; place < frame.Order; place++)
        {
            sample[place] = frame.IsSign[place] ? ((isMean ? mean[place] : sample[place] * first) < 0 ? -1 : 1)
                : Math.Clamp(sample[place] + (mean[place] * (1 - first)), -1, 1);
        }

        search.AddWork(frame.Order * (10L + factor.Columns));
        return sample;
    }

    private void ToPoint(double[] coordinates)
    {
        relaxation.Frame.ToPoint(coordinates, _point);
        for (int j = 0; j < _point.Length; j++)
        {
            _point[j] = search.Domain[j].Clamp(Problem.IsInteger[j] ? Math.Round(_point[j]) : _point[j]);
        }
    }

    /// <summary>Minimises along one coordinate after another.</summary>
    private void DescendOnBox(double[] coordinates)
    {
        (MatrixView costs, Frame frame) = (relaxation.Costs, relaxation.Frame);
        double OnGrid(int place, double value) => frame.Indices[place] is var index && Problem.IsInteger[index - 1]
            ? (Math.Round(frame.ValueAt(place, value)) - frame.Middle[index]) / frame.Half[index]
            : value;
        double[] slopes = new double[frame.Order];
        for (int place = 0; place < frame.Order; place++)
        {
            coordinates[place] = place == 0 ? 1 : OnGrid(place, coordinates[place]);
            DenseKernels.AddMultiple(slopes, coordinates[place], costs.Column(place));
        }

        for (int sweep = 0, moves = 1; sweep < MostSweeps && moves > 0; sweep++)
        {
            moves = 0;
            for (int place = 1; place < frame.Order; place++)
            {
                double now = coordinates[place], curvature = costs[place, place], pull = (curvature * now) - slopes[place];
                double step = (curvature > 0 ? OnGrid(place, Math.Clamp(pull / curvature, -1, 1)) : pull < 0 ? -1 : 1) - now;
                if (step * (slopes[place] + (0.5 * curvature * step)) < -1e-15)
                {
                    coordinates[place] += step;
                    DenseKernels.AddMultiple(slopes, step, costs.Column(place));
                    moves++;
                }
            }

            search.AddWork(frame.Order * (5L + (moves / 4)));
        }

        search.AddWork(frame.Order * frame.Order / 4);
        if (!(relaxation.ObjectiveOf(0.5 * DenseKernels.Dot(slopes, coordinates)) + (1e-10 * relaxation.Unit)
            >= search.Incumbent.Best?.Objective))
        {
            ToPoint(coordinates);
            search.Offer(_point, Name);
        }
    }

    /// <summary>A binary that an earlier row has settled keeps its value.</summary>
    private void DrawChoices(bool isMean)
    {
        Frame frame = relaxation.Frame;
        bool[] isSettled = new bool[_point.Length];
        search.Random.Shuffle(_choices);
        foreach (int[] members in _choices.Select(row => row.Body.Nodes))
        {
            // The largest of probability over an exponential draw is a draw with those probabilities.
            double Score(int j) => isSettled[j] ? (_point[j] == 1 ? double.PositiveInfinity : -1)
                : (frame.Middle[j + 1] + (frame.Half[j + 1] * relaxation.Matrix[0, frame.Places[j + 1]]))
                    / (isMean ? 1 : 1e-12 - Math.Log(1 - search.Random.NextDouble()));
            int chosen = members.MaxBy(Score);
            foreach (int j in members.Where(j => !isSettled[j]))
            {
                (_point[j], isSettled[j]) = (j == chosen ? 1 : 0, true);
            }

            search.AddWork(50L * members.Length);
        }
    }

    private void Repair(bool isMean)
    {
        if (!LocalSearchHeuristic.Suits(Problem))
        {
            if (isMean || Problem.IsContinuous || !search.ContinuousSolver.HasTried(_point))
            {
                search.ContinuousSolver.FixAndSolve(_point, Name);
            }

            return;
        }

        _moving ??= new(Problem);
        _moves ??= new(Problem, _moving, search.Random);
        _moving.Work = 0;
        _moving.Reset(_point);
        for (int step = 0; step < _point.Length && !_moving.ViolatedRows.IsEmpty; step++)
        {
            _moves.Mend();
        }

        for (int step = 0; step < 2 * _point.Length && _moving.ViolatedRows.IsEmpty; step++)
        {
            (int Length, double Objective) mark = _moving.Mark;
            _moving.Undo(_moves.TryChain(step % _point.Length) && _moving.Objective <= mark.Objective ? _moving.Mark : mark);
            _moving.Commit();
        }

        search.AddWork(_moving.Work);
        if (_moving.ViolatedRows.IsEmpty && !(_moving.Objective >= search.Incumbent.Best?.Objective))
        {
            search.Offer(_moving.Variables, Name);
        }
    }
}
