using Thalweg.Engines.Highs;
using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// A mixed-integer linear relaxation over the columns of a formulation: its linear rows and the cuts so far. It goes to HiGHS, or
/// to our own tree where HiGHS cannot take it.
/// </summary>
internal sealed class Master
{
    public const string Name = "algorithm.masters";

    /// <summary>
    /// A master is solved to this share of the gap, so that an optimum that is a true solution ends the algorithm.
    /// </summary>
    private const double GapShare = 0.5;

    /// <summary>
    /// Smaller entries are replaced by their columns' bounds, since HiGHS would drop them or stumble over them.
    /// </summary>
    private const double SmallestEntry = 1e-8;

    /// <summary>Larger bounds on the columns of terms are left out, for the same reason.</summary>
    private const double LargestBound = 1e10;

    /// <summary>Cuts that agree to this many decimals count as the same.</summary>
    private const int Decimals = 7;

    private readonly SearchState _search;
    private readonly Box _box;
    private readonly List<Row> _rows = [];
    private readonly HashSet<long> _fingerprints = [];

    /// <summary>Starts from the linear rows, within the search's present domain.</summary>
    public Master(SearchState search)
    {
        _search = search;
        _box = search.Domain.Copy();
        for (int column = search.Formulation.VariableCount; column < _box.Count; column++)
        {
            _box.Lower[column] = _box.Lower[column] < -LargestBound ? double.NegativeInfinity : _box.Lower[column];
            _box.Upper[column] = _box.Upper[column] > LargestBound ? double.PositiveInfinity : _box.Upper[column];
        }

        foreach (LinearRow row in search.Formulation.Rows)
        {
            _rows.Add(ToRow(row.Columns, row.Values, row.Lower, row.Upper));
        }
    }

    public int RowCount => _rows.Count;

    /// <summary>Adds a cut, unless it is there already.</summary>
    public void Add(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper = double.PositiveInfinity)
    {
        Row row = ToRow(columns, values, lower, upper);
        if (!row.IsFree && _fingerprints.Add(Fingerprint(row)))
        {
            _search.Debug?.CheckRow(Name, _box, row.Body.Nodes, row.Body.Coefficients, row.Lower, row.Upper);
            _rows.Add(row);
        }
    }

    /// <summary>Adds the cuts of the search's LP: all of them, or those on which the result of its last solve rests.</summary>
    public void TakeCuts(bool onlyWithDuals)
    {
        SimplexSolver lp = _search.Relaxation.Lp;
        for (int index = _search.Formulation.Rows.Length; index < lp.RowCount; index++)
        {
            RowView row = _search.Relaxation.RowAt(index);
            if (!row.IsLocal && (!onlyWithDuals || lp.RowDuals[index] != 0))
            {
                Add(row.Columns, row.Values, row.Lower, row.Upper);
            }
        }
    }

    /// <summary>
    /// Looks for points below the incumbent's cut-off. The callbacks may add cuts, which count from the next solve on.
    /// </summary>
    /// <param name="nodeLimit">The nodes that it may take.</param>
    /// <param name="onPoint">Receives each better point.</param>
    /// <param name="goesOn">Receives the nodes and the bound so far, and says whether to go on. Our own tree always does.</param>
    public SearchResult Solve(long nodeLimit, Action<double[]> onPoint, Func<long, double, bool> goesOn)
    {
        (Formulation formulation, SearchSettings settings) = (_search.Formulation, _search.Settings);
        bool[] isInteger = [.. formulation.Problem.IsInteger, .. new bool[_box.Count - formulation.VariableCount]];
        var problem = new Problem(
            new(_box.Count, []), _box.Lower, _box.Upper, isInteger, formulation.Objective, [.. _rows], formulation.Problem.Sets);
        var gap = new GapLimit(GapShare * Math.Min(1, settings.Gap.Relative), GapShare * settings.Gap.Absolute);
        var own = new SearchSettings(gap, settings.Deadline, Strategies.Spatial)
        {
            Cutoff = _search.Incumbent.Cutoff,
            NodeLimit = nodeLimit,
            MemoryLimitBytes = settings.MemoryLimitBytes,
            Seed = settings.Seed,
            OnSolution = solution => onPoint(solution.ModelPoint),
            OnProgress = (bound, nodes, _) => goesOn(nodes, bound),
        };
        using Method.Call call = _search.Log[Name].Begin();
        return (problem.Sets.Length == 0 && _search.Log["highs"].Enabled ? SolveByHighs(problem, own, onPoint, goesOn) : null)
            ?? TreeMethod.Solve(problem, new ProblemGate(problem), own, _search.Log.Fork());
    }

    private static SearchResult? SolveByHighs(
        Problem problem, SearchSettings settings, Action<double[]> onPoint, Func<long, double, bool> goesOn)
    {
        bool IsOutOfMemory() => settings.MemoryLimitBytes < long.MaxValue && Environment.WorkingSet > settings.MemoryLimitBytes;
        (bool isWanted, double[]? last) = (true, null);
        var options = new HighsOptions
        {
            RelativeGap = settings.Gap.Relative,
            AbsoluteGap = settings.Gap.Absolute,
            Cutoff = settings.Cutoff,
            NodeLimit = settings.NodeLimit,
            Seed = settings.Seed,
            IsLean = true,
            OnImprovedPoint = point => onPoint(last = point),
            OnProgress = (nodes, bound) => isWanted = isWanted && goesOn(nodes, bound),
            ShouldStop = () => !isWanted || IsOutOfMemory(),
        };
        HighsResult result = HighsSolver.Solve(problem, options, settings.Deadline);
        if (result.Point is { } final && !final.AsSpan().SequenceEqual(last) && !settings.Deadline.Expired)
        {
            onPoint(final);
        }

        SearchEnd end = result.Status switch
        {
            HighsStatus.Interrupted when settings.Deadline.Expired => SearchEnd.Deadline,
            HighsStatus.Interrupted when IsOutOfMemory() => SearchEnd.MemoryLimit,
            HighsStatus.NodeLimit => SearchEnd.NodeLimit,
            _ => SearchEnd.Exhausted,
        };
        return result.Status == HighsStatus.Failed
            ? null
            : SearchResult.Nothing with { End = end, Bound = result.Bound, Nodes = result.Nodes };
    }

    private static long Fingerprint(Row row)
    {
        const long Multiplier = 0x2545F4914F6CDD1D;
        long hash = 0;
        foreach (double number in (double[])[row.Lower, row.Upper, .. row.Body.Coefficients, .. row.Body.Nodes])
        {
            hash = unchecked(
                (hash ^ (hash >>> 29) ^ BitConverter.DoubleToInt64Bits(Math.Round(number, Decimals) + 0.0)) * Multiplier) + 1;
        }

        return hash;
    }

    private Row ToRow(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper)
    {
        List<int> kept = [];
        List<double> entries = [];
        for (int k = 0; k < columns.Length; k++)
        {
            if (Math.Abs(values[k]) >= SmallestEntry)
            {
                kept.Add(columns[k]);
                entries.Add(values[k]);
            }
            else if (values[k] != 0)
            {
                Interval dropped = values[k] * _box[columns[k]];
                (lower, upper) = (lower - dropped.Upper, upper - dropped.Lower);
            }
        }

        (int[] nodes, double[] coefficients) = ([.. kept], [.. entries]);
        Array.Sort(nodes, coefficients);
        return new(new(nodes, coefficients, 0), lower, upper);
    }
}
