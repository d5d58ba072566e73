using System.Runtime.InteropServices;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// Cuts that are valid everywhere and were costly to find. One that goes long without being violated is forgotten.
/// </summary>
internal sealed class CutPool
{
    private const int OldestAge = 150;

    private readonly List<(LinearRow Cut, int Age)> _cuts = [];

    /// <summary>The cuts that other workers have not seen yet; null until there are other workers.</summary>
    private List<LinearRow>? _fresh;

    public int Count => _cuts.Count;

    /// <summary>
    /// The root's objective before its first round of cuts other than tangents, and before its last; null if it had none.
    /// </summary>
    public (double Before, double After)? RootRise { get; set; }

    /// <summary>Gives each pool the cuts that the others found since they last met.</summary>
    public static void Exchange(CutPool[] pools)
    {
        LinearRow[][] fresh = Array.ConvertAll(pools, pool =>
            pool._fresh?.ToArray() ?? [.. pool._cuts.Select(entry => entry.Cut)]);
        for (int receiver = 0; receiver < pools.Length; receiver++)
        {
            pools[receiver]._cuts.AddRange(fresh.Where((_, sender) =>
                sender != receiver).SelectMany(cuts => cuts).Select(cut => (cut, 0)));
            pools[receiver]._fresh = [];
            pools[receiver].RootRise = pools[0].RootRise;
        }
    }

    public void Add(LinearRow cut)
    {
        _cuts.Add((cut, 0));
        _fresh?.Add(cut);
    }

    /// <summary>
    /// Lists the cuts that the point violates by more than a distance, with those distances, and ages the rest. Returns the
    /// work.
    /// </summary>
    public long FindViolated(ReadOnlySpan<double> point, double leastDistance, List<(LinearRow Cut, double Distance)> violated)
    {
        long work = 0;
        int kept = 0;
        foreach ((LinearRow cut, int age) in CollectionsMarshal.AsSpan(_cuts))
        {
            double violation = cut.ViolationAt(point);
            if (violation > 0 && violation / cut.Norm > leastDistance)
            {
                violated.Add((cut, violation / cut.Norm));
            }

            // A cut that is tight is at work in the relaxation.
            int nextAge = violation > -leastDistance * cut.Norm ? 0 : age + 1;
            if (nextAge < OldestAge)
            {
                CollectionsMarshal.AsSpan(_cuts)[kept++] = (cut, nextAge);
            }

            work += 10 + cut.Columns.Length;
        }

        CollectionsMarshal.SetCount(_cuts, kept);
        return work;
    }
}

/// <summary>Brings the most violated cuts of the pool back into the relaxation.</summary>
internal sealed class PoolSeparator : ISeparator
{
    private const double LeastDistance = 1e-5;

    private const int MostCuts = 20;

    private const double Eagerness = 1.5;

    private const int MostRootCuts = 100;

    private readonly List<(LinearRow Cut, double Distance)> _violated = [];
    private readonly DiverseCuts _chosen = new();
    private readonly CutPace _pace = new();

    public string Name => "cuts.pool";

    public bool IsDue(SearchState search, int round) => search.CutPool.Count > 0
        && (search.IsRoot || (round == 0 && search.CanAfford(this, 0.1, 0)
            && (search.Point.Fractional.Count == 0 || (search.Pass == 0 && _pace.IsDue(search, Eagerness)))));

    public int Separate(SearchState search)
    {
        _violated.Clear();
        search.AddWork(search.CutPool.FindViolated(search.Point.Values, LeastDistance, _violated));
        _violated.Sort(static (a, b) => b.Distance.CompareTo(a.Distance));
        _chosen.Clear();
        for (int k = 0; k < _violated.Count && _chosen.Count < (search.IsRoot ? MostRootCuts : MostCuts); k++)
        {
            _chosen.TryAdd(search, _violated[k].Cut, Name);
        }

        if (!search.IsRoot && search.Point.Fractional.Count > 0)
        {
            _pace.Record(search, _chosen.Count);
        }

        return _chosen.Count;
    }
}
