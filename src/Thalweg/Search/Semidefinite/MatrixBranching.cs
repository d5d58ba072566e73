using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>Splits the variable from whose products the relaxation gains most, by getting them wrong.</summary>
internal sealed class MatrixBranching(QuadraticProblem problem, LowRankRelaxation relaxation)
{
    /// <summary>A continuous range is split within this distance of its middle, in its coordinate.</summary>
    private const double Reach = 0.6;

    /// <summary>A continuous range this narrow, relative to its size, is not split.</summary>
    private const double LeastWidth = 1e-9;

    private readonly FormWriter _writer = new();

    /// <summary>Null if no variable can be split.</summary>
    public Split? Choose()
    {
        (Frame frame, MatrixView y) = (relaxation.Frame, relaxation.Matrix);
        double[] scores = Scores();
        int best = 0;
        for (int place = 1; place < frame.Order; place++)
        {
            int index = frame.Indices[place];
            bool isWide = frame.Half[index] > LeastWidth * Math.Max(1, Math.Abs(frame.Middle[index]));
            best = isWide && (best == 0 || scores[place] > scores[best]) ? place : best;
        }

        if (best == 0)
        {
            return null;
        }

        int variable = frame.Indices[best] - 1;
        double mean = double.IsNaN(y[0, best]) ? 0 : y[0, best], point = frame.ValueAt(best, Math.Clamp(mean, -Reach, Reach));
        (double below, double above) = problem.Problem.IsInteger[variable]
            ? (Math.Floor(point), Math.Floor(point) + 1) : (point, point);
        (Branch down, Branch up) = (new([BoundChange.AtMost(variable, below)]), new([BoundChange.AtLeast(variable, above)]));
        return frame.ValueAt(best, mean) > 0.5 * (below + above) ? new(up, down) : new(down, up);
    }

    private double[] Scores()
    {
        (Frame frame, MatrixView y, MatrixView costs) = (relaxation.Frame, relaxation.Matrix, relaxation.Costs);
        int order = frame.Order;
        _writer.Begin(frame);
        foreach ((MatrixCut cut, double multiplier) in relaxation.Cuts.Active)
        {
            if (cut is RowSide { Row.IsLinear: false } side)
            {
                _writer.Add(side.Row.Entries, -side.Sign * multiplier);
            }
        }

        double[] scores = new double[order];
        for (int i = 1; i < order; i++)
        {
            double gain = 0;
            for (int j = 1; j < order; j++)
            {
                double weight = costs[j, i] + _writer.WeightAt(Math.Max(i, j) + (Math.Min(i, j) * order));
                gain -= weight * (y[j, i] - (y[0, i] * y[0, j]));
            }

            // Where nothing is gained, the rows may still be violated, or an integer fractional.
            double variance = Math.Max(0, y[i, i] - (y[0, i] * y[0, i])), value = frame.ValueAt(i, y[0, i]);
            double fraction = problem.Problem.IsInteger[frame.Indices[i] - 1] ? Math.Abs(value - Math.Round(value)) : 0;
            scores[i] = Math.Abs(gain) + (1e-3 * (variance + fraction)) + (1e-9 * DenseKernels.SumNorm(costs.Column(i)));
        }

        return scores;
    }
}
