using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Propagation;

/// <summary>
/// Minimises and maximises the arguments of nonconvex terms over the relaxation with the cut-off. A bound that some solution on
/// the way attains cannot be improved, and is skipped (Gleixner, Berthold, Müller and Weltge 2017).
/// </summary>
internal sealed class OptimizationPropagator : IPropagator
{
    private const long RootAllowance = 150_000_000;

    /// <summary>At the root, another round follows one that shrank the ranges by this share on average.</summary>
    private const double GoodShrinkage = 0.03;

    /// <summary>Below the root, the share of the work is this times how useful the last calls were.</summary>
    private const double TreeShare = 0.5;

    private readonly int[] _columns;

    /// <summary>For each column in turn, whether its lower and its upper bound are still to be tried.</summary>
    private readonly bool[] _isPending;
    private double _lastShrinkage = 1;
    private double _lastCutoff = double.PositiveInfinity;
    private double _usefulness = 0.5;

    public OptimizationPropagator(Formulation formulation)
    {
        bool IsNonconvex(Term term) => !term.IsConvexWhereNeeded(formulation.Bounds);
        _columns = [.. formulation.Terms.Where(IsNonconvex).SelectMany(term => term.Arguments)
            .Where(column => !formulation.IsBinary(column))
            .CountBy(column => column).OrderBy(use => use.Key >= formulation.VariableCount).ThenByDescending(use => use.Value)
            .Select(use => use.Key)];
        _isPending = new bool[2 * _columns.Length];
    }

    public string Name => "propagation.optimization";

    public bool IsDue(SearchState search) => _columns.Length > 0 && (search.IsRoot
        ? (_lastShrinkage > GoodShrinkage || search.Incumbent.Cutoff < _lastCutoff) && search.CanAfford(this, 0.3, RootAllowance)
        : search.Pass == 0 && search.Point.IsIntegral && search.CanAfford(this, TreeShare * _usefulness, 0));

    public bool Tighten(SearchState search)
    {
        (Relaxation relaxation, LinearForm objective) = (search.Relaxation, search.Formulation.Objective);
        relaxation.Sync([]);
        _lastCutoff = search.Incumbent.Cutoff;
        WarmStart start = relaxation.Save();
        SimplexSolver lp = relaxation.Lp;
        lp.AddRow(objective.Nodes, objective.Coefficients, double.NegativeInfinity, _lastCutoff - objective.Constant);
        Array.ForEach(objective.Nodes, column => lp.SetCost(column, 0));

        bool isFeasible =
            TightenAll(search, search.Work + (search.IsRoot ? RootAllowance + (search.Work / 2) : RootAllowance / 10));

        Array.ForEach(objective.Nodes, column => lp.SetCost(column, relaxation.Costs[column]));
        bool[] removed = new bool[lp.RowCount];
        removed[^1] = true;
        lp.RemoveRows(removed);
        relaxation.Load(start);
        _usefulness += 0.1 * (Math.Clamp(isFeasible ? 2 * _lastShrinkage : 1, 0.03, 0.6) - _usefulness);
        return isFeasible;
    }

    private bool TightenAll(SearchState search, long workLimit)
    {
        (Domain domain, SimplexSolver lp) = (search.Domain, search.Relaxation.Lp);
        Array.Fill(_isPending, true);
        Filter(search.Point.Values, domain);
        double shrinkage = 0;
        for (int k = 0; k < _isPending.Length && search.Work < workLimit && !search.Deadline.Expired; k++)
        {
            if (!_isPending[k])
            {
                continue;
            }

            int column = _columns[k / 2];
            double sign = k % 2 == 0 ? 1 : -1;
            lp.SetCost(column, sign);
            LpStatus status = search.Relaxation.Solve(double.PositiveInfinity, iterationLimit: 200 + lp.RowCount);
            double bound = lp.SafeBound - (Tolerances.OpenDomain * Math.Max(1, Math.Abs(lp.SafeBound)));
            if (status == LpStatus.Optimal)
            {
                Filter(lp.Primal, domain);
            }

            lp.SetCost(column, 0);
            domain.Reasoner = Name;
            Interval before = domain[column];
            if (status == LpStatus.Infeasible
                || (status == LpStatus.Optimal && !domain.Deduce(column, sign * new Interval(bound, double.PositiveInfinity))))
            {
                return domain.Refute();
            }

            if (domain[column] != before)
            {
                shrinkage += before.IsBounded ? 1 - (domain[column].Width / before.Width) : 0.5;
                if (!search.Propagation.Propagate())
                {
                    return false;
                }
            }
        }

        _lastShrinkage = shrinkage / _columns.Length;
        return true;
    }

    private void Filter(ReadOnlySpan<double> point, Domain domain)
    {
        for (int k = 0; k < _columns.Length; k++)
        {
            (Interval range, double value) = (domain[_columns[k]], point[_columns[k]]);
            double near = (range.IsBounded ? 0.03 * range.Width : 0) + (Tolerances.Feasibility * 0.1);
            _isPending[2 * k] &= value > range.Lower + near;
            _isPending[(2 * k) + 1] &= value < range.Upper - near;
        }
    }
}
