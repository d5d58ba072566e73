using Thalweg.Reports.Charts;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Models;

/// <summary>The objective, the bound and their gap over the time of a solve.</summary>
internal sealed class ProgressCharts
{
    /// <summary>Values of this first share of the time, which are often wild, need not fit in the chart.</summary>
    private const double Opening = 0.05;

    /// <summary>Those within this many times the range of the later ones fit all the same.</summary>
    private const double Reach = 3;

    /// <summary>A range below this share of its values is not magnified, so that a closed gap looks closed.</summary>
    private const double Closed = 2e-4;

    /// <summary>A logarithmic axis shows a smaller gap as this one.</summary>
    private const double LeastGap = 1e-6;

    private readonly State[] _states;
    private readonly Axis _time;
    private readonly string _objective;

    private ProgressCharts(SolveProgress[] reports, string objective)
    {
        double seconds = Math.Max(reports[^1].Elapsed.TotalSeconds, 1e-6);
        (string unit, double scale) = seconds switch
        {
            < 1 => ("Milliseconds", 1e3),
            < 600 => ("Seconds", 1),
            < 36000 => ("Minutes", 1 / 60.0),
            _ => ("Hours", 1 / 3600.0),
        };
        _states = [.. reports.Select(report => new State(scale * report.Elapsed.TotalSeconds, report))];
        _time = Axis.Over(unit, 0, scale * seconds);
        _objective = objective;
    }

    /// <summary>The charts that have anything to show. The objective goes by the application's word for it.</summary>
    public static IEnumerable<Section> Of(Run run, SolveHistory? history, string objective = "Objective")
    {
        if (history is null)
        {
            return [];
        }

        var end = new SolveProgress
        {
            Elapsed = run.Elapsed,
            Objective = run.Objective,
            Bound = run.Bound,
            Nodes = run.Nodes,
        };
        var charts = new ProgressCharts([.. history.Reports.Where(report => report.Elapsed <= end.Elapsed), end], objective);
        return new[] { charts.Bounds(), charts.Gap() }.OfType<Section>();
    }

    private static double? Drawable(double? value) => value is > -Axis.Largest and < Axis.Largest ? value : null;

    private Section? Bounds()
    {
        (double X, double Y)[] objectives = Series(state => state.Objective), bounds = Series(state => state.Bound);
        if (bounds.Length == 0 && objectives.DistinctBy(point => point.Y).Count() < 2)
        {
            return null;
        }

        Axis axis = RangeOf(objectives, bounds);
        Box[] between =
        [
            .. from pair in _states.Zip(_states.Skip(1))
               where pair.First is { Objective: not null, Bound: not null }
               select new Box(pair.First.Time, pair.Second.Time, pair.First.Bound!.Value, pair.First.Objective!.Value),
        ];
        var chart = new Chart("The objective and the bound over time", _time, axis)
        {
            Marks =
            [
                new Area("wash", between),
                new StepLine("secondary", bounds),
                new StepLine("primary", objectives),
                new Dots("secondary", 9, [.. bounds.TakeLast(1)]),
                new Dots("primary", 6, [.. objectives.DistinctBy(point => point.Y), .. objectives.TakeLast(1)]),
            ],
            Keys =
            [
                .. objectives.Take(1).Select(_ => new Key("line primary", "Best found")),
                .. bounds.Take(1).Select(_ => new Key("line secondary", "Proved bound")),
            ],
            Tips = [.. _states.Select(TipOf)],
        };
        bool isCut = objectives.Concat(bounds).Any(point => point.Y < axis.Low || point.Y > axis.High);
        return new("Bounds over time", chart, isCut ? "The earliest values lie outside the chart." : null, IsNarrow: true);
    }

    private Section? Gap()
    {
        (double X, double Y)[] gaps = Series(state => Drawable(Math.Log10(Math.Max(state.Report.Gap, LeastGap))));
        if (gaps.Length < 2)
        {
            return null;
        }

        Axis axis = Axis.Decades(
            "Gap", gaps.Min(point => point.Y), gaps.Max(point => point.Y), gap => $"{Format.Number(100 * gap, digits: 6)}%");
        var chart = new Chart("The gap over time", _time, axis)
        {
            Marks = [new StepLine("primary", gaps), new Dots("primary", 6, [gaps[^1]])],
            Tips = [.. _states.Select(TipOf)],
        };
        string? note = _states[^1].Report.Gap < LeastGap ? $"A gap below {Format.Gap(LeastGap)} is drawn at that level." : null;
        return new("Gap over time", chart, note, IsNarrow: true);
    }

    private (double X, double Y)[] Series(Func<State, double?> valueOf) =>
        [.. _states.Where(state => valueOf(state) is not null).Select(state => (state.Time, valueOf(state)!.Value))];

    private Axis RangeOf(params (double X, double Y)[][] lines)
    {
        double opening = Opening * _time.High;
        double[] all = [.. lines.SelectMany(line => line.Select(point => point.Y))];
        double[] later =
        [
            .. lines.SelectMany(line => line.Where((_, k) => k == line.Length - 1 || line[k + 1].X > opening))
                .Select(point => point.Y),
        ];
        (double low, double high) = (later.Min(), later.Max());
        double reach = high > low ? Reach * (high - low) : double.PositiveInfinity;
        double[] shown = [.. all.Where(value => value >= low - reach && value <= high + reach)];
        (low, high) = (shown.Min(), shown.Max());
        double margin = high - low < Closed * Math.Abs(high) ? 10 * Closed * Math.Abs(high) : 0;
        return Axis.Around(_objective, low - margin, high + margin);
    }

    private Tip TipOf(State state)
    {
        SolveProgress report = state.Report;
        string?[] lines =
        [
            $"After {Format.Duration(report.Elapsed.TotalSeconds)}",
            state.Objective is null ? null : $"Best found\t{Format.Number(state.Objective)}",
            state.Bound is null ? null : $"Bound\t{Format.Number(state.Bound)}",
            double.IsFinite(report.Gap) ? $"Gap\t{Format.Gap(report.Gap)}" : null,
            $"Nodes\t{Format.Fixed(report.Nodes, 0)}",
            report.FoundBy is null ? null : $"Found by\t{report.FoundBy}",
        ];
        return new(Math.Min(state.Time, _time.High), null, string.Join('\n', lines.OfType<string>()));
    }

    private sealed record State(double Time, SolveProgress Report)
    {
        public double? Objective => Drawable(Report.Objective);

        public double? Bound => Drawable(Report.Bound);
    }
}
