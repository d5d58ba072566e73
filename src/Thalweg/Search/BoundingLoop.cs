using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>Raises a node's bound by solving its relaxation and adding cuts, for as long as that pays.</summary>
internal sealed class BoundingLoop(SearchState search, Strategy strategy)
{
    private const string Name = "relaxation";

    /// <summary>A round has stalled if it closes less than this share of the gap, or of the progress made so far.</summary>
    private const double RootStall = 2e-3;

    private const double TreeStall = 0.05;

    /// <summary>
    /// The bound is still rising while a round gains this share. In a convex problem tangents can do nearly all the work.
    /// </summary>
    private const double Rising = 0.05, RisingIfConvex = 0.003;

    /// <summary>After this much work, heuristics no longer wait for the root's cuts to end.</summary>
    private const long LongRoot = 50_000_000;

    private readonly double[] _probe = new double[search.Formulation.ColumnCount];

    /// <summary>
    /// False if the node holds no better solution. Otherwise the search's status and point are those of the last solve.
    /// </summary>
    public bool Run()
    {
        double first = double.NaN, last = double.NegativeInfinity;
        int stalls = 0;
        for (int round = 0; ; round++)
        {
            if (!Propagate() || !Solve())
            {
                return false;
            }

            double objective = search.Node.Objective;
            first = double.IsNaN(first) ? objective : first;
            stalls = IsProgress(first, last, objective) ? 0 : stalls + 1;
            double rising = (search.Formulation.IsConvex ? RisingIfConvex : Rising) * Scale(first, objective);
            bool isRising = search.IsRoot && !(objective - last < rising);
            last = double.IsNaN(objective) ? last : objective;
            if (search.Status is LpStatus.Interrupted or LpStatus.Failed
                || IsEnough(round, stalls) || Separate(round, isRising) == 0)
            {
                return true;
            }

            if (search.IsRoot && search.Work > LongRoot)
            {
                RunHeuristics();
            }

            search.Relaxation.Purge();
        }
    }

    /// <summary>False if propagation shows that the node holds no better solution.</summary>
    public bool Propagate() => search.Propagation.Propagate() || Learn(byRelaxation: false);

    public void RunHeuristics()
    {
        foreach (IHeuristic heuristic in strategy.Heuristics)
        {
            if (search.Node.Bound < search.Incumbent.Cutoff && heuristic.IsDue(search) && !search.Deadline.Expired)
            {
                using var call = new MeteredCall(search, heuristic);
                heuristic.Run(search);
            }
        }
    }

    private bool Learn(bool byRelaxation)
    {
        foreach (ILearner learner in search.IsRoot ? [] : strategy.Learners)
        {
            using var call = new MeteredCall(search, learner);
            learner.Learn(search, byRelaxation);
        }

        return false;
    }

    private bool IsProgress(double first, double last, double objective) =>
        objective - last > ((search.IsRoot ? RootStall : TreeStall) * Scale(first, objective)) + (1e-9 * Math.Abs(objective));

    /// <summary>What progress is measured against: the gap, or else the progress so far.</summary>
    private double Scale(double first, double objective) => double.IsFinite(search.Incumbent.Cutoff)
        ? search.Incumbent.Cutoff - objective
        : Math.Max(objective - first, 0.01 * Math.Abs(objective));

    /// <summary>Where there is nothing to branch on, cuts must do all the work, and get far more rounds.</summary>
    private bool IsEnough(int round, int stalls)
    {
        bool canBranch = !search.Point.IsIntegral || search.Point.ViolatedTerms.Exists(violation =>
            search.Formulation.Terms[violation.Term] is { IsImplied: false } term
                && !term.IsConvex(violation.Side, search.Domain));
        bool isOver = search.Deadline.Expired || (canBranch && search.Work >= search.Settings.WorkLimit);
        return isOver || (!canBranch ? round >= 500 || stalls >= 25
            : search.IsRoot ? round >= 80 || stalls >= (search.Pass == 0 ? 4 : 2)
            : round >= (search.Point.IsIntegral ? 4 : 2) || stalls >= 1);
    }

    /// <summary>
    /// While tangents alone still raise the bound quickly, the point says too little for other cuts to be worth their rows.
    /// </summary>
    private int Separate(int round, bool isRising)
    {
        int added = 0;
        foreach (ISeparator separator in strategy.Separators)
        {
            if ((separator.IsLinearization || !isRising || added == 0)
                && separator.IsDue(search, round) && !search.Deadline.Expired)
            {
                if (search.IsRoot && !separator.IsLinearization && search.Status == LpStatus.Optimal)
                {
                    search.CutPool.RootRise = (search.CutPool.RootRise?.Before ?? search.Node.Objective, search.Node.Objective);
                }

                using var call = new MeteredCall(search, separator);
                int count = separator.Separate(search);
                call.Method.Successes += count;
                added += count;
            }
        }

        return added;
    }

    private bool Solve()
    {
        (Relaxation relaxation, TreeNode node) = (search.Relaxation, search.Node);
        using (new MeteredCall(search, Name))
        {
            search.Status = relaxation.Solve(search.Incumbent.Cutoff);
        }

        if (search.Status is LpStatus.Infeasible or LpStatus.Cutoff)
        {
            return search.Domain.Refute() || Learn(byRelaxation: true);
        }

        node.Objective = search.Status == LpStatus.Optimal ? relaxation.Objective : double.NaN;
        (double[] Point, double Bound)? opinion = search.Status == LpStatus.Failed ? SecondOpinion.Ask(search) : null;
        double bound = search.Status is LpStatus.Optimal or LpStatus.Interrupted ? relaxation.SafeBound
            : opinion?.Bound ?? double.NegativeInfinity;
        node.Bound = Math.Max(node.Bound, Math.Max(bound, LeastObjective()));
        search.Debug?.CheckObjectiveBound(Name, search.Domain, node.Bound);
        switch (search.Status)
        {
            case LpStatus.Optimal:
                relaxation.Age();
                search.Point.Set(relaxation.Lp.Primal, search.Domain);
                OfferPoint();
                break;
            case LpStatus.Unbounded:
                FollowRay();
                break;
            default:
                // Without a solve, any point of the domain shows what to branch on.
                search.Point.Set(opinion?.Point ?? search.Point.Values, search.Domain);
                OfferPoint();
                break;
        }

        return node.Bound < search.Incumbent.Cutoff;
    }

    /// <summary>The bound that the columns' bounds give by themselves.</summary>
    private double LeastObjective()
    {
        LinearForm objective = search.Formulation.Objective;
        double least = objective.Constant;
        for (int k = 0; k < objective.Count; k++)
        {
            least = Rounding.AddDown(least, (objective.Coefficients[k] * search.Domain[objective.Nodes[k]]).Lower);
        }

        return least;
    }

    private bool OfferPoint() => search.Point.IsIntegral && !(search.Point.TrueObjective >= search.Incumbent.Best?.Objective)
        && search.Point.RowViolation <= RowTolerance() && search.Offer(search.Point.Values, Name);

    /// <summary>The gate decides; this merely spares it the hopeless points.</summary>
    private double RowTolerance()
    {
        double size = 1;
        foreach (double value in search.Point.TrueValues)
        {
            size = Math.Max(size, Math.Abs(value));
        }

        return Tolerances.Feasibility * Math.Max(10, 1e-2 * size);
    }

    /// <summary>
    /// An unbounded relaxation proves nothing. Go out along its ray: either solutions pass the objective that shows the problem
    /// unbounded, or the first point that is none shows what to cut or branch on.
    /// </summary>
    private void FollowRay()
    {
        SimplexSolver lp = search.Relaxation.Lp;
        double length = 0, size = 1;
        for (int column = 0; column < _probe.Length; column++)
        {
            length = Math.Max(length, Math.Abs(lp.PrimalRay[column]));
            size = Math.Max(size, column < search.Formulation.VariableCount ? Math.Abs(lp.Primal[column]) : 0);
        }

        for (double distance = 0;
            distance < Tolerances.Huge * Tolerances.Huge;
            distance = distance == 0 ? 4 * size : 100 * distance)
        {
            for (int column = 0; column < _probe.Length; column++)
            {
                double step = distance / length * lp.PrimalRay[column];
                _probe[column] = lp.Primal[column] + (search.Formulation.IsIntegral[column] ? Math.Round(step) : step);
            }

            search.Point.Set(_probe, search.Domain);
            bool isSolution = search.Point.IsIntegral && search.Offer(search.Point.Values, Name);
            bool isTrue = search.Point.ViolatedTerms.Count == 0
                || search.Point.TrueObjective <= 0.5 * search.Formulation.Objective.At(_probe);
            if (search.Incumbent.Cutoff < -Tolerances.Huge || !isSolution || (distance > 0 && !isTrue))
            {
                return;
            }
        }
    }
}
