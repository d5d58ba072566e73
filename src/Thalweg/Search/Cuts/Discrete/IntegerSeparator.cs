using Thalweg.Engines.Simplex;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Runs the families of integer cuts, and adds the best of what they find together. All cuts hold throughout the tree. The root's
/// rounds end when the bound stalls; below it, the cuts get a share of the work that follows their success.
/// </summary>
internal sealed class IntegerSeparator(ICutFamily[] families) : ISeparator
{
    public const string Switch = "cuts.integer";

    private const int MostRounds = 50;

    private const int MostStalls = 3;

    /// <summary>A round has stalled if it gains less than this share of the gap, or of the gain so far.</summary>
    private const double Stall = 0.015;

    private const double Eagerness = 0.5;

    private const double TreeShare = 0.15;

    /// <summary>The work of one family in one round.</summary>
    private const long RootAllowance = 100_000;

    private const long ColumnAllowance = 1000;

    private const long NodeAllowance = 200_000;

    private const int CutsBetweenPurges = 50;

    private const int MostNodeCuts = 10;

    private readonly CutPace _pace = new();
    private CutRound? _round;
    private RootProbing? _probing;
    private (double First, double Last)? _rise;
    private int _rootRounds;
    private int _stalls;
    private int _unpurged;
    private long _treeWork;

    public string Name => Switch;

    public bool IsDue(SearchState search, int round) => search.Status == LpStatus.Optimal && search.Point.Fractional.Count > 0
        && (search.IsRoot ? _rootRounds < MostRounds && _stalls < MostStalls
            : round == 0 && search.Pass == 0 && _pace.IsDue(search, Eagerness) && _treeWork < TreeShare * search.Work);

    public int Separate(SearchState search)
    {
        _round ??= new(search);
        return search.IsRoot ? SeparateRoot(search, _round) : SeparateNode(search, _round);
    }

    private int SeparateRoot(SearchState search, CutRound round)
    {
        double objective = search.Node.Objective;
        (double first, double last) = _rise ?? (objective, objective);
        if (_rootRounds++ > 0)
        {
            double scale = Math.Max(objective - first, 1e-3 * Math.Max(1e-3, Math.Abs(objective)));
            _stalls = objective - last > Stall * Math.Min(scale, search.Incumbent.Cutoff - objective) ? 0 : _stalls + 1;
        }

        _rise = (first, objective);
        if (search.Log[RootProbing.Switch].Enabled)
        {
            _probing ??= new(search, round.Implications);
            _probing.Run(search.Point.Fractional);
            _probing.Run(_rootRounds == 3 ? search.Formulation.Integers : []);
        }

        RunFamilies(round, RootAllowance + (ColumnAllowance * round.ColumnCount) + (search.Work / 50));
        if (_unpurged > CutsBetweenPurges + (search.Formulation.Rows.Length / 4))
        {
            _unpurged = 0;
            search.Relaxation.Purge(allSlack: true);
        }

        int added = round.Selection.AddBest(mostCuts: 30 + (round.ColumnCount / 6), mostNonzeros: 500 + (2L * round.ColumnCount));
        _unpurged += added;
        return added;
    }

    private int SeparateNode(SearchState search, CutRound round)
    {
        long start = search.Work;
        RunFamilies(round, NodeAllowance);
        int added = round.Selection.AddBest(MostNodeCuts, mostNonzeros: 100 + (round.ColumnCount / 2));
        _treeWork += search.Work - start;
        _pace.Record(search, added);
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
