using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Extensions;

/// <summary>
/// Gets the search past the points that lazy constraints refuse at the gate. A violated constraint becomes a cut. A rejected
/// assignment is branched on until it stands alone, and only that node is dropped.
/// </summary>
internal sealed class LazyEnforcement : ISeparator, IBranchingRule
{
    private readonly UserCuts _cuts = new();

    /// <summary>Whether the variables that presolve has fixed violate a constraint by themselves.</summary>
    private bool _isRefuted;

    public string Name => "lazy-constraints";

    public bool IsDue(SearchState search, int round) => search.Gate.Refusals!.Pending.Count > 0;

    public int Separate(SearchState search)
    {
        int added = 0;
        foreach ((LinearRelation constraint, string source) in search.Gate.Refusals!.Pending)
        {
            LinearRow row = search.Settings.Variables!.RowOf(constraint);
            _isRefuted |= row.Columns.Length == 0 && row.ViolationAt([]) > Tolerances.Feasibility;
            added += _cuts.TryAdd(search, row, source, keepsAnyway: true) ? 1 : 0;
        }

        search.Gate.Refusals.Pending.Clear();
        return added;
    }

    public Split? Choose(SearchState search)
    {
        if (_isRefuted)
        {
            return new();
        }

        foreach ((int[] variables, HashSet<double[]> rejected) in search.Gate.Refusals!.Rejections)
        {
            search.AddWork(10L * variables.Length);
            bool areFixed = Assignments.AreFixed(search, variables);
            double[] point = areFixed ? search.Domain.Lower : search.Point.Values;
            if ((areFixed || search.Point.IsIntegral)
                && rejected.Contains(search.Settings.Variables!.AssignmentAt(variables, point)))
            {
                return areFixed ? new() : Assignments.Isolate(search, variables);
            }
        }

        return null;
    }
}
