using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// A separator of globally valid cuts that adds only its most violated. It runs in every round at the root within an allowance,
/// and in the tree within a share of the work that follows how often it finds any.
/// </summary>
internal abstract class BudgetedSeparator : ISeparator
{
    private const long RootAllowance = 100_000_000;

    private readonly List<(double Distance, LinearRow Cut)> _found = [];
    private readonly CutPace _pace = new();
    private RowBuilder? _row;
    private double _hitRate = 0.5;

    public abstract string Name { get; }

    /// <summary>Whether the formulation has anything for this separator.</summary>
    protected abstract bool Applies { get; }

    protected virtual int MostCuts => 100;

    /// <summary>The share of all work that the separator may take in the tree, while it finds cuts each time.</summary>
    protected virtual double TreeShare => 0.05;

    /// <summary>A cut must be at least this far from the point.</summary>
    protected virtual double LeastDistance => 1e-4;

    public virtual bool IsDue(SearchState search, int round) => Applies && search.Status == Engines.Simplex.LpStatus.Optimal
        && (!search.Point.IsIntegral || !search.Formulation.IsConvex)
        && (search.IsRoot ? search.CanAfford(this, 0.2, RootAllowance)
            : round == 0 && search.CanAfford(this, TreeShare * _hitRate, 0)
                && (search.Point.IsIntegral || (search.Pass == 0 && _pace.IsDue(search, eagerness: 1))));

    public int Separate(SearchState search)
    {
        _found.Clear();
        Find(search, _row ??= new(search.Formulation.ColumnCount));
        _found.Sort(static (a, b) => b.Distance.CompareTo(a.Distance));
        int count = Math.Min(_found.Count, search.IsRoot ? MostCuts : MostCuts / 4);
        for (int k = 0; k < count; k++)
        {
            search.Relaxation.Add(new(_found[k].Cut), Name);
            search.CutPool.Add(_found[k].Cut);
        }

        if (!search.IsRoot && !search.Point.IsIntegral)
        {
            _pace.Record(search, count);
        }

        _hitRate += 0.1 * ((count > 0 ? 1 : 0.02) - _hitRate);
        return count;
    }

    /// <summary>The bounds on which a cut may rest. At the root, the domain's are global.</summary>
    protected static Box GlobalBox(SearchState search) => search.IsRoot ? search.Domain : search.GlobalBounds;

    /// <summary>Builds candidate cuts in the row, and passes each to <see cref="Propose"/>.</summary>
    protected abstract void Find(SearchState search, RowBuilder row);

    protected bool Propose(SearchState search, RowBuilder row)
    {
        search.AddWork(30 + (8L * row.Count));
        if (!(row.ViolationAt(search.Point.Values) > 0) || !row.TryFinish(GlobalBox(search)) || row.Count == 0)
        {
            return false;
        }

        double squares = 0, violation = row.ViolationAt(search.Point.Values);
        foreach (double value in row.Values)
        {
            squares += value * value;
        }

        bool isViolated = violation > LeastDistance * Math.Sqrt(squares) && violation > 10 * search.Relaxation.Lp.PrimalTolerance;
        if (isViolated)
        {
            _found.Add((violation / Math.Sqrt(squares), row.ToRow()));
        }

        return isViolated;
    }
}
