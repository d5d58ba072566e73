using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>The moves of a local search: a step of one variable, and the steps of others that mend the rows it breaks.</summary>
internal sealed class LocalMoves(Problem problem, MovingPoint point, Random random)
{
    /// <summary>Two steps make a swap, and four an exchange in an assignment.</summary>
    private const int LongestChain = 6;

    private const int MostCandidates = 100, NonlinearSamples = 4;

    /// <summary>The time until which a variable may not move again.</summary>
    private readonly long[] _frozenUntil = new long[problem.VariableCount];
    private long _time;

    /// <summary>
    /// Steps a variable at random and mends the rows. False if that ends at no feasible point; the caller undoes it.
    /// </summary>
    public bool TryChain(int variable)
    {
        _time++;
        Move(variable, RandomStep(variable), tenure: 1);
        for (int length = 1; length < LongestChain && point.ViolatedRows.Length is > 0 and <= 2 * LongestChain; length++)
        {
            if (BestMend(point.ViolatedRows[random.Next(point.ViolatedRows.Length)]) is not { Variable: >= 0 } mend)
            {
                break;
            }

            Move(mend.Variable, mend.Value, tenure: 1);
        }

        point.Work += 30;
        return point.ViolatedRows.IsEmpty && double.IsFinite(point.Objective);
    }

    /// <summary>One step towards feasibility. A row that cannot be mended without harm gains weight (Morris 1993).</summary>
    public void Mend()
    {
        _time++;
        int row = point.ViolatedRows[random.Next(point.ViolatedRows.Length)];
        (int variable, double value, double effect) = BestMend(row);
        point.Weights[row] *= effect >= 0 && point.Weights[row] < 1e30 ? 1.1 : 1;
        if (variable >= 0 && (effect <= 0 || random.Next(20) == 0))
        {
            (int, double) mark = point.Mark;
            Move(variable, value, tenure: 2 + random.Next(5));
            point.Undo(double.IsFinite(point.Objective) ? point.Mark : mark);
            point.Commit();
        }
    }

    private void Move(int variable, double value, int tenure)
    {
        point.Move(variable, value);
        _frozenUntil[variable] = _time + tenure;
    }

    private double RandomStep(int variable)
    {
        (double value, double lower, double upper) =
            (point.Variables[variable], problem.Lower[variable], problem.Upper[variable]);
        bool isUp = value <= lower || (value < upper && random.Next(2) == 0);
        double length = !problem.IsInteger[variable] ? (upper - lower) * Math.Pow(4, 0.5 - (2 * random.NextDouble()))
            : upper - lower > 2 && random.Next(4) == 0 ? 1 << random.Next(1, 6)
            : 1;
        return Math.Clamp(value + (isUp ? length : -length), lower, upper);
    }

    /// <summary>
    /// The step within a violated row that lowers the violation of all rows most; its variable is -1 if there is none.
    /// </summary>
    private (int Variable, double Value, double Effect) BestMend(int row)
    {
        LinearForm body = problem.Rows[row].Body;
        double shortfall = point.Shortfall(row);
        (int Variable, double Value, double Effect) best = (-1, 0, double.PositiveInfinity);
        point.Work += 40;
        (int candidates, int samples) = (0, 0);
        for (int seen = 0, k = random.Next(body.Count); seen < body.Count && candidates < MostCandidates; seen++)
        {
            k = k + 1 == body.Count ? 0 : k + 1;
            int node = body.Nodes[k];
            (int Variable, double Value, double Effect) step = (-1, 0, double.PositiveInfinity);
            point.Work += 4;
            if (node >= problem.VariableCount)
            {
                step = samples++ < NonlinearSamples ? Sample(node) : step;
            }
            else if (_frozenUntil[node] <= _time)
            {
                double needed = shortfall / body.Coefficients[k], old = point.Variables[node];
                if (needed > 0 ? old < problem.Upper[node] : old > problem.Lower[node])
                {
                    double whole = Math.CopySign(Math.Ceiling(Math.Abs(needed) - 1e-9), needed);
                    double value = Math.Clamp(old + whole, problem.Lower[node], problem.Upper[node]);
                    step = (node, value, point.RowEffect(node, value - old));
                    candidates++;
                }
            }

            best = step.Effect < best.Effect ? step : best;
        }

        return best;
    }

    /// <summary>Tries a random step of a random variable under a node.</summary>
    private (int Variable, double Value, double Effect) Sample(int node)
    {
        while (problem.Graph[node].Children is { Length: > 0 } children)
        {
            node = children[random.Next(children.Length)];
        }

        if (node >= problem.VariableCount || _frozenUntil[node] > _time)
        {
            return (-1, 0, double.PositiveInfinity);
        }

        (int, double) mark = point.Mark;
        double value = RandomStep(node), before = point.Violation();
        point.Move(node, value);
        double effect = double.IsFinite(point.Objective) ? point.Violation() - before : double.PositiveInfinity;
        point.Undo(mark);
        return (node, value, effect);
    }
}
