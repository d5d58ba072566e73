using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Removes a continuous variable that is a term of one row and occurs nowhere else but in the objective. From an equation,
/// or an inequality that its cost makes tight, it is substituted into the objective; without a cost it is a slack. Either way
/// its bounds become the row's sides, and the row goes if they are implied. This is how a variable that stands for the
/// objective disappears.
/// </summary>
internal sealed class SingletonColumns() : Reduction("singleton-columns", "Remove variables that occur in one row only")
{
    /// <summary>A pivot smaller than this share of its row would swamp the other costs.</summary>
    private const double LeastPivot = 1e-6;

    private const double Cancellation = 1e-13;

    public override void Apply(Workspace workspace) => new Pass(workspace).Run();

    private sealed class Pass(Workspace workspace)
    {
        private readonly Columns _columns = workspace.Columns;
        private readonly Usage[] _usages = workspace.Usages;
        private readonly WorkQueue _queue = new(workspace.Rows.Count);
        private readonly int[] _rowCounts = new int[workspace.VariableCount];
        private readonly bool[] _isDone = new bool[workspace.Rows.Count];
        private readonly double[] _costs = new double[workspace.Graph.Count];
        private double _constant = workspace.Objective.Constant;

        public void Run()
        {
            for (int k = 0; k < workspace.Objective.Count; k++)
            {
                _costs[workspace.Objective.Nodes[k]] = workspace.Objective.Coefficients[k];
            }

            for (int j = 0; j < _rowCounts.Length; j++)
            {
                _rowCounts[j] = _columns[j].Length;
                Wake(j);
            }

            long before = workspace.Changes;
            for (long work = 0; work < 4 * workspace.Size && _queue.TryTake(out int index);)
            {
                work += workspace.Rows[index].Body.Count;
                Reduce(index);
            }

            if (workspace.Changes > before)
            {
                int[] nodes = [.. Enumerable.Range(0, _costs.Length).Where(node => _costs[node] != 0)];
                workspace.Objective = new(nodes, Array.ConvertAll(nodes, node => _costs[node]), _constant);
            }
        }

        private bool IsSingleton(int node) =>
            node < _rowCounts.Length && _rowCounts[node] == 1 && _usages[node] == Usage.None && !workspace.IsInteger[node];

        private void Wake(int variable)
        {
            foreach ((int row, _) in IsSingleton(variable) ? _columns[variable] : [])
            {
                if (!_isDone[row])
                {
                    _queue.Add(row);
                }
            }
        }

        /// <summary>Removes the singleton of a row that leaves it the fewest sides.</summary>
        private void Reduce(int index)
        {
            Row row = workspace.Rows[index];
            var activity = Activity.Of(row.Body, workspace.Ranges);
            double leastPivot = workspace.Objective.Count == 1 ? 0 : LeastPivot * row.Body.LargestCoefficient();
            (int best, int fewestSides, Row bestRow) = (-1, int.MaxValue, row);
            for (int k = 0; k < row.Body.Count; k++)
            {
                (int node, double coefficient) = (row.Body.Nodes[k], row.Body.Coefficients[k]);
                if (!IsSingleton(node) || (_costs[node] != 0 && Math.Abs(coefficient) < leastPivot))
                {
                    continue;
                }

                Interval term = coefficient * workspace.Ranges[node];
                Interval rest = activity.Without(coefficient, workspace.Ranges[node]);
                if (AtOptimum(row, _costs[node] / coefficient, term, rest) is { } defining)
                {
                    Interval sides = defining.Sides() - term;
                    int sideCount = (rest.Lower < sides.Lower ? 1 : 0) + (rest.Upper > sides.Upper ? 1 : 0);
                    (best, fewestSides, bestRow) = sideCount < fewestSides ? (k, sideCount, defining)
                        : (best, fewestSides, bestRow);
                }
            }

            if (best >= 0)
            {
                workspace.DroppedPoints |= !row.IsEquality;
                Eliminate(index, bestRow, best, keepsRow: fewestSides > 0);
            }
        }

        /// <summary>
        /// The row as some optimum meets it, given a term's cost per unit; null if the term's bound may stop it first.
        /// </summary>
        private Row? AtOptimum(Row row, double cost, Interval term, Interval rest)
        {
            if (row.IsEquality)
            {
                return row;
            }

            double side = row.SideAhead(-cost);
            bool isTight = double.IsFinite(side)
                && (cost > 0 ? (side - rest).Lower >= term.Lower : (side - rest).Upper <= term.Upper);
            return !workspace.Options.DualReductions ? null : cost == 0 ? row : isTight ? new(row.Body, side, side) : null;
        }

        private void Eliminate(int index, Row row, int position, bool keepsRow)
        {
            (int variable, double coefficient) = (row.Body.Nodes[position], row.Body.Coefficients[position]);
            double multiplier = _costs[variable] / coefficient;
            for (int k = 0; k < row.Body.Count && multiplier != 0; k++)
            {
                ref double cost = ref _costs[row.Body.Nodes[k]];
                double change = multiplier * row.Body.Coefficients[k];
                cost = Math.Abs(cost - change) <= Cancellation * Math.Abs(change) ? 0 : cost - change;
            }

            _constant += multiplier == 0 ? 0 : multiplier * row.Lower;
            _isDone[index] = true;
            workspace.Eliminate(variable, row);
            if (keepsRow)
            {
                Interval sides = row.Sides() - (coefficient * workspace.Ranges[variable]);
                workspace.SetRow(index, new(row.Body.Without(variable), sides.Lower, sides.Upper));
                return;
            }

            workspace.RemoveRow(index);
            foreach (int node in row.Body.Nodes)
            {
                if (node < _rowCounts.Length)
                {
                    _rowCounts[node]--;
                    Wake(node);
                }
            }
        }
    }
}
