using Thalweg.Engines.Simplex;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// A tangent of a convex term has slack where a binary z switches the term off. Taking that slack times 1 - z away gives a
/// perspective cut, and the best is the tangent at off + (x - off) / z (Frangioni and Gentile 2006).
/// </summary>
internal sealed class PerspectiveSeparator(Formulation formulation) : ISeparator
{
    private const long DetectionAllowance = 100_000_000;

    /// <summary>A cut must miss the point by this share of the term's value.</summary>
    private const double LeastShare = 1e-4;

    private readonly bool _applies =
        formulation.Integers.Length > 0 && formulation.Terms.Any(term => SwitchedTerm.SideOf(term, formulation) is not null);
    private readonly RowBuilder _row = new(formulation.ColumnCount);
    private readonly double[] _reference = new double[formulation.ColumnCount];

    private List<SwitchedTerm>? Switched { get; set; }

    public string Name => "cuts.perspective";

    public bool IsLinearization => true;

    public bool IsDue(SearchState search, int round) =>
        _applies && search.Status == LpStatus.Optimal && search.Point.Fractional.Count > 0
        && Switched is null or { Count: > 0 };

    public int Separate(SearchState search)
    {
        int added = 0;
        if (Switched is null)
        {
            Switched = SwitchedTerm.FindAll(search, DetectionAllowance);
            added += Switched.Sum(switched => search.IsRoot ? AddInitial(search, switched) : 0);
        }

        double[] point = search.Point.Values;
        search.AddWork(5L * Switched.Count);
        foreach (SwitchedTerm switched in Switched)
        {
            double on = switched.On.At(point);
            Term term = formulation.Terms[switched.Term];
            if (on is > 1e-6 and < 1 - 1e-6)
            {
                for (int k = 0; k < term.Arguments.Length; k++)
                {
                    int column = term.Arguments[k];
                    _reference[column] = switched.OnRanges[k].Clamp(switched.Off[k] + ((point[column] - switched.Off[k]) / on));
                }

                bool isViolated = TryBuild(search, switched)
                    && _row.ViolationAt(point)
                        > 1e-6 + (Math.Min(LeastShare, search.Settings.Gap.Relative) * Math.Abs(term.Result.At(point)));
                added += isViolated && search.Relaxation.Add(new(_row.ToRow()), Name) ? 1 : 0;
            }
        }

        return added;
    }

    /// <summary>
    /// Cuts across the range that the argument has when on, or the relaxation would move from one uncut term to the next. Where
    /// the objective holds a x^2 + c z, projecting z out leaves a line up to x = sqrt(c / a) and the square beyond (Frangioni,
    /// Gentile, Grande and Pacifici 2011). That line is the cut at that point, and no cut before it is needed.
    /// </summary>
    private int AddInitial(SearchState search, SwitchedTerm switched)
    {
        if (formulation.Terms[switched.Term] is not UnaryTerm term || !switched.OnRanges[0].IsBounded)
        {
            return 0;
        }

        (double[] costs, double off, Interval on) = (search.Relaxation.Costs, switched.Off[0], switched.OnRanges[0]);
        double far = (on.Upper - off > off - on.Lower ? on.Upper : on.Lower) - off, near = Math.Abs(on.Clamp(off) - off);
        double breakpoint =
            Math.Sqrt(costs[switched.On.Column] * switched.On.Scale / costs[term.Result.Column]) / Math.Abs(term.Argument.Scale);
        near = term.Function is Power { Exponent: 2 } && breakpoint > near ? Math.Min(breakpoint, Math.Abs(far)) : near;
        double[] shares = near > 0 ? [near / Math.Abs(far), Math.Sqrt(near / Math.Abs(far)), 1] : [0.4, 1];
        return shares.Distinct().Count(share =>
        {
            _reference[term.Argument.Column] = off + (share * far);
            return TryBuild(search, switched) && search.Relaxation.Add(new(_row.ToRow()), Name);
        });
    }

    private bool TryBuild(SearchState search, SwitchedTerm switched)
    {
        Term term = formulation.Terms[switched.Term];
        search.AddWork(150 + (40L * term.Arguments.Length));
        _row.Clear();
        if (!term.TryEstimateAt(switched.Side, _reference, formulation.Bounds, _row))
        {
            return false;
        }

        double slack = SlackWhenOff(term, switched);
        _row.AddConstant(-slack);
        _row.Add(switched.On, slack);
        return slack > 0 && _row.TryFinish(formulation.Bounds, term.Result.Column);
    }

    private double SlackWhenOff(Term term, SwitchedTerm switched)
    {
        for (int k = 0; k < term.Arguments.Length; k++)
        {
            _reference[term.Arguments[k]] = switched.Off[k];
        }

        _reference[term.Result.Column] = term.Value(_reference);
        return -_row.ViolationAt(_reference) * (1 - 1e-12);
    }
}
