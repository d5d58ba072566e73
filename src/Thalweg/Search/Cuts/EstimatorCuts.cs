using Thalweg.Expressions;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>Puts the estimators of terms into the relaxation.</summary>
internal sealed class EstimatorCuts(SearchState search)
{
    public const string Name = "cuts.estimators";

    /// <summary>With more terms than this, the relaxation starts without estimators for bounded columns.</summary>
    private const int MostInitialTerms = 3000;

    private static readonly Side[] Sides = [Side.Under, Side.Over];

    private readonly RowBuilder _builder = new(search.Formulation.ColumnCount);
    private bool _hasNewCuts;

    private Term[] Terms => search.Formulation.Terms;

    public void AddInitial()
    {
        search.Relaxation.Sync([]);
        bool isCrowded = Terms.Count(term => term.Needs != Needs.None) > MostInitialTerms;
        for (int index = 0; index < Terms.Length; index++)
        {
            Term term = Terms[index];
            foreach (Side side in Sides)
            {
                if (term.Needs.Has(side) && term is not ProductTerm { IsImplied: true }
                    && !(isCrowded && search.Domain[term.Result].IsBounded))
                {
                    foreach (double parameter in term.InitialParameters(side, search.Domain))
                    {
                        search.Relaxation.Add(new(null, index, side, parameter), Name);
                    }
                }
            }
        }
    }

    /// <summary>
    /// Adds the tangents of the convex terms at a point of the problem, which hold the relaxation to a local optimum there.
    /// </summary>
    public void Linearize(ReadOnlySpan<double> variables)
    {
        double[] point = search.Formulation.Lifted(variables);
        search.Relaxation.Sync([]);
        for (int index = 0; index < Terms.Length; index++)
        {
            foreach (Side side in Sides)
            {
                Term term = Terms[index];
                if (term.Needs.Has(side) && term.IsConvex(side, search.Formulation.Bounds)
                    && Array.TrueForAll(term.Arguments, c => double.IsFinite(point[c]))
                    && TryBuild(term, side, point, search.Formulation.Bounds)
                    && Add(index, side, point, search.Formulation.Bounds))
                {
                    _hasNewCuts |= _builder.ViolationAt(search.Point.Values) > LeastViolation;
                }
            }
        }
    }

    /// <summary>
    /// Adds a finished row that is valid everywhere, and says whether it did. One that is to separate must cut off the point; any
    /// other counts as a linearisation.
    /// </summary>
    public bool AddCut(RowBuilder row, string source, bool isSeparating = false)
    {
        bool cutsOff = row.ViolationAt(search.Point.Values) > LeastViolation;
        if ((isSeparating && !cutsOff) || row.ToRow() is var cut && !search.Relaxation.Add(new(cut), source))
        {
            return false;
        }

        search.CutPool.Add(cut);
        _hasNewCuts |= cutsOff && !isSeparating;
        return true;
    }

    /// <summary>Whether a linearisation since the last call cuts off the relaxation's point.</summary>
    public bool TakeHasNewCuts()
    {
        (bool had, _hasNewCuts) = (_hasNewCuts, false);
        return had;
    }

    /// <summary>Adds the best estimator of a violated term if that cuts off the point, and by a share of the violation.</summary>
    public bool TrySeparate(TermViolation violation)
    {
        (Term term, double[] point) = (Terms[violation.Term], search.Point.Values);
        Box box = term.IsConvex(violation.Side, search.Formulation.Bounds) ? search.Formulation.Bounds : search.Domain;
        return term.Needs.Has(violation.Side) && TryBuild(term, violation.Side, point, box)
            && _builder.ViolationAt(point) > LeastViolation
            && Add(violation.Term, violation.Side, point, box);
    }

    /// <summary>The LP would not notice a smaller violation.</summary>
    private double LeastViolation => 1.5 * search.Relaxation.Lp.PrimalTolerance;

    private bool TryBuild(Term term, Side side, ReadOnlySpan<double> point, Box box)
    {
        search.AddWork(80 + (30L * term.Arguments.Length));
        _builder.Clear();
        return term.TryEstimateAt(side, point, box, _builder) && _builder.TryFinish(box, term.Result.Column);
    }

    private bool Add(int index, Side side, ReadOnlySpan<double> point, Box box)
    {
        Term term = Terms[index];
        RowKey key = term.HasParameters ? new(null, index, side, term.ParameterAt(side, box, point)) : new(_builder.ToRow());
        if (!search.Relaxation.Add(key, Name))
        {
            return false;
        }

        if (key.Cut is { } cut)
        {
            search.CutPool.Add(cut);
        }

        return true;
    }
}

/// <summary>Cuts off the point by the estimators of the terms that it violates.</summary>
internal sealed class EstimatorSeparator : ISeparator
{
    public string Name => EstimatorCuts.Name;

    public bool IsLinearization => true;

    public bool IsDue(SearchState search, int round) => search.Point.ViolatedTerms.Count > 0;

    public int Separate(SearchState search)
    {
        int added = 0;
        foreach (TermViolation violation in search.Point.ViolatedTerms)
        {
            added += search.Estimators.TrySeparate(violation) ? 1 : 0;
        }

        return added;
    }
}
