using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Where only rows keep a variable from moving one way, it need not stay beyond the value at which all of those rows hold
/// whatever the other terms are. That value is a new bound, and without such rows the variable goes to the end of its range.
/// </summary>
internal sealed class DualBounds() : Reduction("dual", "Fix and bound variables that can move one way at no loss")
{
    private const double LargestBound = 1e9;

    /// <summary>A continuous variable's bound must gain this share of its width.</summary>
    private const double LeastGain = 0.05;

    public override void Apply(Workspace workspace)
    {
        if (workspace.Options.DualReductions)
        {
            long before = workspace.Changes;
            new Pass(workspace).Run();
            workspace.DroppedPoints = workspace.Changes > before;
        }
    }

    private sealed class Pass(Workspace workspace)
    {
        private readonly Columns _columns = workspace.Columns;
        private readonly Usage[] _usages = workspace.Usages;
        private readonly Blocked[] _locks = Locks.Find(workspace);

        /// <summary>The ranges before this pass, from which the activities are computed.</summary>
        private readonly Interval[] _ranges = [.. workspace.Ranges];

        private readonly Activity?[] _activities = new Activity?[workspace.Rows.Count];

        public void Run()
        {
            for (int j = 0; j < workspace.VariableCount; j++)
            {
                // A direction that no row locks settles the variable, so it goes first.
                int first = IsLockedByRow(j, 1) ? -1 : 1;
                if (!_ranges[j].IsPoint && (_usages[j] & Usage.Kept) == 0
                    && !TryMove(j, first))
                {
                    TryMove(j, -first);
                }
            }
        }

        private bool IsLockedByRow(int variable, int direction)
        {
            foreach ((int index, double coefficient) in _columns[variable])
            {
                if (double.IsFinite(workspace.Rows[index].SideAhead(direction * coefficient)))
                {
                    return true;
                }
            }

            return false;
        }

        /// <summary>Works on t = direction x, which may grow for free but for its rows. Tells whether anything changed.</summary>
        private bool TryMove(int variable, int direction)
        {
            if ((_locks[variable] & (direction > 0 ? Blocked.Up : Blocked.Down)) != 0)
            {
                return false;
            }

            Interval range = direction * _ranges[variable];
            (double safe, int lockCount, int lockingRow) = (double.PositiveInfinity, 0, -1);
            foreach ((int index, double coefficient) in _columns[variable])
            {
                Row row = workspace.Rows[index];
                if (row.SideAhead(direction * coefficient) is var side && double.IsFinite(side))
                {
                    Activity activity = _activities[index] ??= Activity.Of(row.Body, _ranges);
                    safe = Math.Min(safe,
                        ((side - activity.Without(coefficient, _ranges[variable])) / (direction * coefficient)).Lower);
                    (lockCount, lockingRow) = (lockCount + 1, index);
                    if (lockCount > 1 && safe <= range.Lower)
                    {
                        return false;
                    }
                }
            }

            if (lockCount == 0 && double.IsInfinity(range.Upper) && _usages[variable] == Usage.None)
            {
                return TryRemoveWithRows(variable);
            }

            // A member of an ordered set may move to zero, but not away from it.
            bool isMember = (_usages[variable] & Usage.SetMember) != 0;
            safe = range.Clamp(Math.Min(workspace.IsInteger[variable] ? Math.Floor(safe) : safe, isMember ? 0 : safe));
            bool isWorthKeeping = workspace.IsInteger[variable] || safe == range.Upper
                || (_usages[variable] != Usage.None
                && safe - range.Lower >= LeastGain * Math.Min(range.Width, 1 + Math.Abs(safe)));
            return (isWorthKeeping && Math.Abs(safe) <= LargestBound
                && workspace.Tighten(variable, direction * (range with { Lower = safe })))
                || (lockCount == 1 && !isMember && TryMakeTight(variable, direction, lockingRow));
        }

        /// <summary>A costless variable that can grow for ever satisfies all its rows by itself.</summary>
        private bool TryRemoveWithRows(int variable)
        {
            if (workspace.Objective.CoefficientOf(variable) != 0)
            {
                return false;
            }

            List<Row> rows = [];
            foreach ((int index, _) in _columns[variable])
            {
                if (!workspace.Rows[index].Body.IsConstant)
                {
                    rows.Add(workspace.Rows[index]);
                    workspace.RemoveRow(index);
                }
            }

            workspace.Eliminate(variable, [.. rows]);
            return true;
        }

        /// <summary>
        /// A continuous variable that only one row of two terms stops, and always before its own bound, meets that row. The
        /// equation then substitutes it. This merges the slack of an indicator constraint with its switch.
        /// </summary>
        private bool TryMakeTight(int variable, int direction, int index)
        {
            Row row = workspace.Rows[index];
            if (workspace.IsInteger[variable] || _usages[variable] != Usage.None || row.Sense() == 0
                || row.Body.Nodes is not [int first, int second] || !workspace.Graph.IsVariable(second))
            {
                return false;
            }

            int other = first == variable ? second : first;
            double coefficient = direction * row.Body.CoefficientOf(variable);
            double side = row.SideAhead(coefficient);
            if (!workspace.IsInteger[other]
                || ((side - (row.Body.CoefficientOf(other) * _ranges[other])) / coefficient)
                .Upper > (direction * _ranges[variable]).Upper)
            {
                return false;
            }

            workspace.SetRow(index, new(row.Body, side, side));
            return true;
        }
    }
}
