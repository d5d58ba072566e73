using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Solves a linear equation for a continuous variable whose bounds its rows imply, and substitutes it into its other rows,
/// where that adds no terms in all and the pivot is large in both its row and its column.
/// </summary>
internal sealed class FreeColumns() : Reduction("free-columns", "Substitute variables whose bounds are implied")
{
    private const double LeastPivot = 1e-2;

    public override void Apply(Workspace workspace) => new Pass(workspace).Run();

    private sealed class Pass(Workspace workspace)
    {
        private readonly Columns _columns = workspace.Columns;
        private readonly Activity?[] _activities = new Activity?[workspace.Rows.Count];

        /// <summary>
        /// Rows of a substituted variable. They prove no bound again in this pass, which rules out circular proofs.
        /// </summary>
        private readonly bool[] _isStale = new bool[workspace.Rows.Count];

        private readonly bool[] _isTarget = new bool[workspace.VariableCount];

        public void Run()
        {
            for (int i = 0; i < workspace.Rows.Count; i++)
            {
                Row row = workspace.Rows[i];
                if (row.IsEquality && !_isStale[i] && row.Body.Count > 2 && workspace.Graph.IsLinear(row.Body)
                    && Choose(row.Body) is { } k)
                {
                    Substitute(i, k);
                }
            }
        }

        private int? Choose(LinearForm body)
        {
            double leastPivot = LeastPivot * body.LargestCoefficient();
            (int? best, long leastFill) = (null, 1);
            for (int k = 0; k < body.Count; k++)
            {
                (int variable, double pivot) = (body.Nodes[k], Math.Abs(body.Coefficients[k]));
                int height = _columns[variable].Length;
                long fill = ((height - 1L) * (body.Count - 1)) - (height + body.Count - 1);
                if (fill < leastFill && pivot >= leastPivot && !workspace.IsInteger[variable] && !_isTarget[variable]
                    && workspace.Usages[variable] == Usage.None && IsFreeAndStable(variable, pivot))
                {
                    (best, leastFill) = (k, fill);
                }
            }

            return best;
        }

        private bool IsFreeAndStable(int variable, double pivot)
        {
            Interval bounds = workspace.Ranges[variable];
            Interval implied = Interval.Entire;
            foreach ((int index, double coefficient) in _columns[variable])
            {
                if (pivot < LeastPivot * Math.Abs(coefficient))
                {
                    return false;
                }

                // Postsolve moves the variable onto its bounds, by up to the proving row's tolerance over this coefficient.
                if (!_isStale[index] && Math.Abs(coefficient) >= Math.Min(1, pivot))
                {
                    Row row = workspace.Rows[index];
                    Activity activity = _activities[index] ??= Activity.Of(row.Body, workspace.Ranges);
                    implied = implied.Intersect((row.Sides() - activity.Without(coefficient, bounds)) / coefficient);
                }
            }

            return bounds.Contains(implied);
        }

        private void Substitute(int index, int position)
        {
            Row row = workspace.Rows[index];
            (int variable, double pivot) = (row.Body.Nodes[position], row.Body.Coefficients[position]);
            LinearForm rest = row.Body.Without(variable);
            workspace.Substitute(variable,
                new(rest.Nodes, Array.ConvertAll(rest.Coefficients, c => -c / pivot), row.Lower / pivot));
            workspace.RemoveRow(index);
            foreach (int other in rest.Nodes)
            {
                _isTarget[other] = true;
            }

            foreach ((int stale, _) in _columns[variable])
            {
                _isStale[stale] = true;
            }
        }
    }
}
