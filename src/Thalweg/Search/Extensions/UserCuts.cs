using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Extensions;

/// <summary>Passes users' rows to the relaxation and the pool. A row that is given again is known by its content.</summary>
internal sealed class UserCuts
{
    private const double LeastViolation = 0.1 * Tolerances.Feasibility;

    private const int MostRemembered = 10_000;

    private readonly Dictionary<double[], LinearRow> _known = new(Assignments.Comparer);

    /// <summary>Adds the row to the relaxation if it cuts off the point and is not there yet, and says whether it did.</summary>
    /// <param name="search">The worker's state.</param>
    /// <param name="row">A row that is valid everywhere.</param>
    /// <param name="source">The method to blame if it is not.</param>
    /// <param name="keepsAnyway">Whether the pool keeps the row even if the point meets it.</param>
    public bool TryAdd(SearchState search, LinearRow row, string source, bool keepsAnyway = false)
    {
        search.AddWork(200 + (100L * row.Columns.Length));
        bool isViolated = row.ViolationAt(search.Point.Values) > LeastViolation;
        if (row.Columns.Length == 0 || !(isViolated || keepsAnyway))
        {
            return false;
        }

        double[] content = [row.Lower, row.Upper, .. row.Columns.Select(column => (double)column), .. row.Values];
        if (!_known.TryGetValue(content, out LinearRow? known))
        {
            if (_known.Count == MostRemembered)
            {
                _known.Clear();
            }

            search.CutPool.Add(_known[content] = known = row);
        }

        return isViolated && search.Relaxation.Add(new(known), source);
    }
}
