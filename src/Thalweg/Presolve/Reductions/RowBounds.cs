using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Compares each row with the range of its body. A side that always holds goes, and so does a row without sides. A row with
/// one varying term becomes a bound. A row that holds only at one end of its range forces every term there.
/// </summary>
internal sealed class RowBounds() : Reduction("rows", "Remove empty, singleton, redundant and forcing rows")
{
    /// <summary>A relative excess this small is rounding, whether it makes a row redundant or forcing.</summary>
    private const double Negligible = 1e-10;

    /// <summary>A row is revisited once one in so many of its terms has changed, which keeps the pass linear.</summary>
    private const int TermsPerChange = 16;

    public override void Apply(Workspace workspace) => new Pass(workspace).Run();

    private sealed class Pass(Workspace workspace)
    {
        private readonly Columns _columns = workspace.Columns;
        private readonly WorkQueue _queue = new(workspace.Rows.Count);
        private readonly int[] _changedTerms = new int[workspace.Rows.Count];
        private readonly HashSet<int> _tightened = [];
        private readonly Interval[] _ranges = workspace.Ranges;

        public void Run()
        {
            _queue.AddAll();
            for (long work = 0; work < TermsPerChange * workspace.Size && !workspace.HasConflict;)
            {
                if (_queue.TryTake(out int index))
                {
                    _changedTerms[index] = 0;
                    work += 1 + workspace.Rows[index].Body.Count;
                    Reduce(index);
                }
                else if (_tightened.Count > 0)
                {
                    work += WakeRows();
                }
                else
                {
                    return;
                }
            }
        }

        private static double Margin(double side) => Negligible * Math.Max(1, Tolerances.SummandScale * Math.Abs(side));

        private bool IsNoise(int index, double coefficient, Interval range) =>
            Math.Abs(coefficient) * range.Width <= Workspace.NoiseWidth * workspace.RowScales[index];

        private void Reduce(int index)
        {
            Row row = workspace.Rows[index];
            if (row.IsFree)
            {
                if (row.Body != LinearForm.Zero && IsDefinedEverywhere(row.Body))
                {
                    workspace.RemoveRow(index);
                }

                return;
            }

            var activity = Activity.Of(row.Body, _ranges);
            double scale = workspace.RowScales[index];
            workspace.Report(Math.Max(activity.Violation(row.Sides(), scale), (row.Lower - row.Upper) / scale));
            if (row.Lower == double.PositiveInfinity || row.Upper == double.NegativeInfinity)
            {
                workspace.Report(double.PositiveInfinity);
            }

            if (workspace.HasConflict || TryAsBound(index, row))
            {
                return;
            }

            Interval range = activity.Range;
            bool needsLower = range.Lower < row.Lower - Margin(row.Lower);
            bool needsUpper = range.Upper > row.Upper + Margin(row.Upper);
            if (!needsLower && !needsUpper)
            {
                workspace.RemoveRow(index);
            }
            else if (range.Lower >= row.Upper - Margin(row.Upper))
            {
                Force(index, 1, row.Upper - range.Lower);
            }
            else if (range.Upper <= row.Lower + Margin(row.Lower))
            {
                Force(index, -1, range.Upper - row.Lower);
            }
            else if (row.Lower > row.Upper)
            {
                workspace.SetRow(index, row with { Lower = row.Upper });
            }
            else if (!row.IsEquality && row.Sense() == 0 && needsLower != needsUpper)
            {
                // An equation keeps both sides, since other reductions can solve it for a variable.
                workspace.SetRow(index, needsLower ? row with { Upper = double.PositiveInfinity }
                    : row with { Lower = double.NegativeInfinity });
            }
        }

        private bool IsDefinedEverywhere(LinearForm body)
        {
            // Operations further down keep their domains through the commit.
            foreach (int id in body.Nodes)
            {
                if (workspace.Graph[id] is { Operator: { } function } node && !function.IsDefinedOn(_ranges[node.Children[0]]))
                {
                    return false;
                }
            }

            return true;
        }

        /// <summary>Moves a row with at most one varying term into the bounds, and tells whether nothing is left of it.</summary>
        private bool TryAsBound(int index, Row row)
        {
            int varying = -1;
            var rest = default(CompensatedSum);
            for (int k = 0; k < row.Body.Count; k++)
            {
                Interval range = _ranges[row.Body.Nodes[k]];
                if (IsNoise(index, row.Body.Coefficients[k], range))
                {
                    rest.Add(row.Body.Coefficients[k] * range.Lower);
                }
                else if (varying < 0)
                {
                    varying = k;
                }
                else
                {
                    return false;
                }
            }

            double scale = Math.Max(workspace.RowScales[index], Tolerances.SummandScale * rest.LargestTerm);
            if (varying < 0)
            {
                workspace.Report(Math.Max(row.Lower - rest.Value, rest.Value - row.Upper) / scale);
            }
            else
            {
                (int node, double coefficient) = (row.Body.Nodes[varying], row.Body.Coefficients[varying]);
                Interval values = row.Solve(coefficient, rest.Value);
                if (!workspace.Graph.IsVariable(node))
                {
                    Confine(node, values);
                    return false;
                }

                Tighten(node, values, Math.Abs(coefficient) / scale);
            }

            workspace.RemoveRow(index);
            return true;
        }

        /// <summary>
        /// Holds each term at its least (sign 1) or greatest (sign -1), unless the room left could matter to it.
        /// </summary>
        private void Force(int index, int sign, double room)
        {
            LinearForm body = workspace.Rows[index].Body;
            for (int k = 0; k < body.Count; k++)
            {
                (int node, double coefficient) = (body.Nodes[k], body.Coefficients[k]);
                if (room <= Negligible * Math.Abs(coefficient) && !IsNoise(index, coefficient, _ranges[node]))
                {
                    // Under a flat function even a little room leaves the argument much.
                    double end = sign * coefficient > 0 ? _ranges[node].Lower : _ranges[node].Upper;
                    double reach = workspace.Graph.IsVariable(node) ? 0 : Math.Max(room, 0) / Math.Abs(coefficient);
                    Confine(node, new(end - reach, end + reach));
                }
            }
        }

        /// <summary>
        /// Bounds the variable under a chain of functions of one argument, so that the node keeps to the values.
        /// </summary>
        private void Confine(int id, Interval values)
        {
            while (!workspace.Graph.IsVariable(id))
            {
                Node node = workspace.Graph[id];
                if (node.Children is not [int child] || values.IsEmpty)
                {
                    return;
                }

                values = new(_ranges[id].Clamp(values.Lower), _ranges[id].Clamp(values.Upper));
                values = node.Form is { } form ? (values - form.Constant) / form.Coefficients[0]
                    : Preimages.Of(node.Operator!, values, _ranges[child]);
                id = child;
            }

            if (!values.Intersect(_ranges[id]).IsEmpty)
            {
                Tighten(id, values, Workspace.LargestIntegerSlack);
            }
        }

        private void Tighten(int variable, Interval bounds, double weight)
        {
            if (workspace.Tighten(variable, bounds, weight))
            {
                _tightened.Add(variable);
            }
        }

        /// <summary>Walks each tightened column once a sweep, however many rows have tightened it. Returns the work.</summary>
        private long WakeRows()
        {
            long work = 0;
            foreach (int variable in _tightened)
            {
                foreach ((int row, _) in _columns[variable])
                {
                    work++;
                    if (++_changedTerms[row] * TermsPerChange >= workspace.Rows[row].Body.Count)
                    {
                        _queue.Add(row);
                    }
                }
            }

            _tightened.Clear();
            return work;
        }
    }
}
