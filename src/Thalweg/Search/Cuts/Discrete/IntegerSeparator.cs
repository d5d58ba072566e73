using Thalweg.Engines.Simplex;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Runs the families of integer cuts, and adds the best of what they find together. All cuts hold throughout the tree. The root's
/// rounds end when the bound stalls; below it, the cuts get a share of the work that follows their success.
/// </summary>
internal sealed class IntegerSeparator(ICutFamily[] families) : ISeparator
{
    public const string Switch = "cuts.integer";

    private CutRound? _round;
    private RootProbing? _probing;
    private int _rootRounds;
    private int _stalls;
    private double _firstObjective;
    private double _lastObjective;
    private long _treeWork;
    private double _success = 0.5;

    public string Name => Switch;

    public bool IsDue(SearchState search, int round) => search.Status == LpStatus.Optimal && search.Point.Fractional.Count > 0
        && (search.IsRoot ? _rootRounds < 50 && _stalls < 3
            : round == 0 && search.Pass == 0 && search.Node.Depth <= 1000 && _treeWork < 0.1 * _success * search.Work);

    public int Separate(SearchState search)
    {
        _round ??= new(search);
        return search.IsRoot ? SeparateRoot(search, _round) : SeparateNode(search, _round);
    }

    private int SeparateRoot(SearchState search, CutRound round)
    {
        double objective = search.Node.Objective;
        if (_rootRounds++ == 0)
        {
            _firstObjective = objective;
        }
        else
        {
            double scale = Math.Max(objective - _firstObjective, 1e-3 * Math.Abs(objective));
            _stalls = objective - _lastObjective > 0.01 * Math.Min(scale, search.Incumbent.Cutoff - objective) + 1e-9 ? 0 : _stalls + 1;
        }

        _lastObjective = objective;
        if (search.Log[RootProbing.Switch].Enabled)
        {
            _probing ??= new(search, round.Implications);
            _probing.Run(search.Point.Fractional);
            _probing.Run(_rootRounds == 3 ? search.Formulation.Integers : []);
        }

        RunFamilies(round, (long)300_000 + (search.Work / 50));
        if (_rootRounds % 3 == 0)
        {
            search.Relaxation.Purge(allSlack: true);
        }

        return round.Selection.AddBest((int)100, (long)500 + (2L * round.ColumnCount));
    }

    private int SeparateNode(SearchState search, CutRound round)
    {
        long start = search.Work;
        RunFamilies(round, (long)200_000);
        int added = round.Selection.AddBest((int)10, 100 + (round.ColumnCount / 2));
        _treeWork += search.Work - start;
        _success = Math.Max(0.05, (0.9 * _success) + (added > 0 ? 0.1 : 0));
        return added;
    }

    private void RunFamilies(CutRound round, long allowance)
    {
        round.Begin();
        foreach (ICutFamily family in families)
        {
            using var call = new MeteredCall(round.Search, family);
            round.Allow(allowance);
            family.Separate(round);
        }
    }
}
