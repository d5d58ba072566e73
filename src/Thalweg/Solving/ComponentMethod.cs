using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Structure;

namespace Thalweg.Solving;

/// <summary>
/// Solves the independent components of a problem apart, so that their trees add up rather than multiply. They take turns under a
/// growing allowance of work, which gives each a point and a bound before a hard one can use up the time.
/// </summary>
internal sealed class ComponentMethod
{
    /// <summary>
    /// With more components than this, the root of the whole is tried first: it often costs less than all their set-ups.
    /// </summary>
    private const int FewComponents = 8;

    private const double FirstAllowance = 10_000_000;

    private const double AllowanceGrowth = 6;

    /// <summary>Turns an allowance into nodes, for a linear component, whose method may not count work.</summary>
    private const double WorkPerLinearNode = 100_000;

    /// <summary>The share of the whole gap that is dealt out, so that the sum meets it despite rounding.</summary>
    private const double GapShare = 0.98;

    private readonly Problem _problem;
    private readonly IGate _gate;
    private readonly SearchSettings _settings;
    private readonly Part[] _parts;
    private readonly Lock _lock = new();
    private SearchResult _whole;
    private bool _isRefused;

    private ComponentMethod(Problem problem, Component[] components, IGate gate, SearchSettings settings, SearchResult soFar)
    {
        (_problem, _gate, _settings, _whole) = (problem, gate.ForAnotherWorker(), settings, soFar);
        _parts = Array.ConvertAll(components, component => new Part(component, soFar.Best));
    }

    public static MethodSwitch Switch { get; } = new("presolve.components", "Solve independent parts of a problem apart");

    private long Nodes => _whole.Nodes + _parts.Sum(part => part.Result.Nodes);

    public static SolveMethod Around(SolveMethod inner) => (problem, gate, settings, log) =>
    {
        Method method = log[Switch.Name];
        if (!method.Enabled || problem.IsLinear || new Components(problem) is not { Count: > 1 } components)
        {
            return inner(problem, gate, settings, log);
        }

        var result = SearchResult.Nothing with { Best = settings.Known };
        if (components.Count > Math.Min(FewComponents, settings.NodeLimit))
        {
            result = result.Then(inner(problem, gate, settings with { NodeLimit = Math.Min(1, settings.NodeLimit) }, log));
            if (result.End != SearchEnd.NodeLimit || result.IsSettled(settings.Gap) || settings.NodeLimit <= 1)
            {
                return result;
            }
        }

        method.Successes += components.Count;
        (result, bool isFinal) = new ComponentMethod(problem, components.Split(), gate, settings, result).Run(inner, log);
        settings = settings with { Known = result.Best, NodeLimit = settings.NodeLimit - result.Nodes };
        return isFinal ? result : result.Then(inner(problem, gate, settings, log));
    };

    /// <summary>
    /// The result is not final if the parts' points fail together, or if a part is unbounded, which the whole must confirm.
    /// </summary>
    private (SearchResult Result, bool IsFinal) Run(SolveMethod inner, MethodLog log)
    {
        for (double allowance = FirstAllowance; ChooseTurns() is { Length: > 0 } turns; allowance *= AllowanceGrowth)
        {
            long nodes = Nodes;
            foreach (Part part in turns)
            {
                bool isAlone = turns.Length == 1;
                SearchResult result =
                    Solve(part, isAlone ? long.MaxValue : allowance, _settings.NodeLimit - nodes, isAlone, inner, log);
                nodes += result.Nodes;
                SearchEnd? end = double.IsPositiveInfinity(part.Result.Bound) || result.End == SearchEnd.Unbounded
                    ? SearchEnd.Exhausted
                    : result.End is SearchEnd.Deadline or SearchEnd.MemoryLimit ? result.End
                    : _settings.Deadline.Expired ? SearchEnd.Deadline
                    : nodes >= _settings.NodeLimit ? SearchEnd.NodeLimit
                    : null;
                if (end is not null)
                {
                    return (Total(end.Value), result.End != SearchEnd.Unbounded);
                }
            }

            SearchResult total = Total(SearchEnd.Exhausted);
            _settings.OnProgress?.Invoke(total.Bound, total.Nodes, 0);
            if (total.IsSettled(_settings.Gap) || _isRefused)
            {
                return (total, total.IsSettled(_settings.Gap));
            }
        }

        return (Total(SearchEnd.Exhausted), Array.Exists(_parts, part => part.IsStuck));
    }

    /// <summary>
    /// The parts that are worth another turn, each with its gap. Objectives of opposite signs cancel, so once the whole has a
    /// solution, its gap is dealt out in absolute shares, and what a part leaves of its share goes to the others.
    /// </summary>
    private Part[] ChooseTurns()
    {
        if (_whole.Best is not { } best || !Array.TrueForAll(_parts, part => part.Result.Best is not null && part.HasRun))
        {
            Array.ForEach(_parts, part => part.Gap = new(_settings.Gap.Relative, _settings.Gap.Absolute / _parts.Length));
        }
        else
        {
            double left = GapShare * _settings.Gap.At(best.Objective), share = 0;
            int sharers = _parts.Length;
            foreach (Part part in _parts.OrderBy(part => part.Distance))
            {
                share = left / sharers--;
                if (part.Distance > share)
                {
                    break;
                }

                left -= part.Distance;
            }

            Array.ForEach(_parts, part => part.Gap = new(0, share));
        }

        return Array.FindAll(_parts, part => !part.IsStuck && !part.Result.IsSettled(part.Gap));
    }

    private SearchResult Solve(Part part, double allowance, long nodesLeft, bool isAlone, SolveMethod inner, MethodLog log)
    {
        // A turn starts afresh, so it must outdo the earlier ones, whose roots may have overrun.
        allowance = Math.Max(allowance, AllowanceGrowth * part.Result.Work);
        Component component = part.Component;
        var gate = new ProblemGate(component.Problem, _settings.Deadline);
        double others = isAlone ? Sum(other => other == part ? 0 : other.Result.Bound) : 0;
        long nodesBefore = isAlone ? Nodes : 0;
        SearchSettings settings = _settings with
        {
            Gap = part.Gap,
            Cutoff = double.PositiveInfinity,
            CutoffBound = null,
            WorkLimit = (long)allowance,
            NodeLimit = component.Problem.IsLinear ? Math.Min(nodesLeft, (long)(allowance / WorkPerLinearNode)) : nodesLeft,
            Known = part.Result.Best,
            Start = _settings.Start is { } start ? component.Restrict(start) : null,
            Debug = _settings.Debug is { } debug && gate.Check(component.Restrict(debug.Point), "debug") is { } own
                ? new(own.Point, own.Objective)
                : null,
            OnSolution = isAlone ? solution => Combine(part, solution) : null,
            OnProgress = isAlone && _settings.OnProgress is { } report
                ? (bound, nodes, open) => report(Rounding.AddDown(others, bound), nodesBefore + nodes, open)
                : null,
        };
        SearchResult result = inner(component.Problem, gate, settings, log);
        part.Result =
            part.Result.Then(result with { Best = result.Best is { } best ? best with { Point = best.ModelPoint } : null });
        part.HasRun = true;
        part.IsStuck = result.End == SearchEnd.Exhausted && !part.Result.IsSettled(part.Gap);
        return result;
    }

    /// <summary>Passes the parts' best points together through the gate of the whole, with a newer one for one part.</summary>
    private void Combine(Part? improved, Solution? newer)
    {
        double[] point = new double[_problem.VariableCount];
        foreach (Part part in _parts)
        {
            if ((part == improved ? newer : part.Result.Best) is not { } own)
            {
                return;
            }

            for (int k = 0; k < own.ModelPoint.Length; k++)
            {
                point[part.Component.Variables[k]] = own.ModelPoint[k];
            }
        }

        lock (_lock)
        {
            Solution? solution = _gate.Check(point, newer?.Source ?? Switch.Name);
            _isRefused = solution is null;
            if (solution is not null && !(solution.Objective >= _whole.Best?.Objective))
            {
                _whole = _whole with { Best = solution };
                _settings.OnSolution?.Invoke(solution);
            }
        }
    }

    /// <summary>The objective's constant plus a bound for each part; infinite if one of them is infeasible.</summary>
    private double Sum(Func<Part, double> boundOf) => Array.Exists(_parts, part => double.IsPositiveInfinity(boundOf(part)))
        ? double.PositiveInfinity
        : _parts.Select(boundOf).Aggregate(_problem.Objective.Constant, Rounding.AddDown);

    private SearchResult Total(SearchEnd end)
    {
        Combine(null, null);
        long work = _parts.Sum(part => part.Result.Work);
        return _whole.Then(new(end, null, Sum(part => part.Result.Bound), Sum(part => part.Result.RootBound),
            Nodes - _whole.Nodes, work));
    }

    private sealed class Part(Component component, Solution? known)
    {
        public Component Component => component;

        public SearchResult Result { get; set; } = SearchResult.Nothing with
        {
            Best = known is null ? null
                : new ProblemGate(component.Problem).Check(component.Restrict(known.Point), known.Source),
        };

        public GapLimit Gap { get; set; }

        public bool HasRun { get; set; }

        /// <summary>Whether its method has done all it can without meeting the gap.</summary>
        public bool IsStuck { get; set; }

        public double Distance => Result.Best!.Objective - Result.Bound;
    }
}
