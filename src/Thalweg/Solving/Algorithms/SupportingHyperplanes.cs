using Thalweg.Engines.Nonlinear;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Cuts;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving.Algorithms;

/// <summary>
/// Cuts off a point by its own tangents, and by those where the segment from an interior point to it leaves the feasible set,
/// which support that set (Veinott 1967; Kronqvist, Lundell and Westerlund 2016).
/// </summary>
internal sealed class SupportingHyperplanes : ISeparator
{
    private const int Bisections = 20;

    private const int IterationLimit = 50;

    private const double CentreTolerance = 1e-3;

    private readonly EstimatorSeparator _tangents = new();
    private RowBuilder? _builder;
    private double[]? _interior;

    public string Name => "algorithm.supporting-hyperplanes";

    public bool IsDue(SearchState search, int round) => _tangents.IsDue(search, round);

    public int Separate(SearchState search)
    {
        int added = _tangents.Separate(search);
        if (search.Point.RowViolation <= Tolerances.Feasibility || (_interior ??= FindInterior(search)) is [])
        {
            return added;
        }

        (Formulation formulation, double[] boundary) = (search.Formulation, FindBoundary(search, _interior));
        _builder ??= new(formulation.ColumnCount);
        foreach ((int index, Side side, _) in search.Point.ViolatedTerms)
        {
            Term term = formulation.Terms[index];
            _builder.Clear();
            if (term.Needs.Has(side) && term.TryEstimateAt(side, boundary, formulation.Bounds, _builder)
                && _builder.TryFinish(formulation.Bounds, term.Result.Column)
                && _builder.ViolationAt(search.Point.Values) > Tolerances.Feasibility)
            {
                added += search.Relaxation.Add(new(_builder.ToRow()), Name) ? 1 : 0;
            }
        }

        return added;
    }

    /// <summary>Without an objective, the barrier method heads for the analytic centre. Empty if it finds no interior.</summary>
    private static double[] FindInterior(SearchState search)
    {
        LocalSolution centre = new InteriorPointSolver(search.Problem with { Objective = LinearForm.Zero }, search.Deadline)
            .Solve([], new() { IterationLimit = IterationLimit, Tolerance = CentreTolerance, ExpectInfeasible = true });
        search.AddWork(centre.Work);
        double[] point = search.Formulation.Lifted(centre.Point);
        return IsInside(search.Formulation, point) ? point : [];
    }

    private static bool IsInside(Formulation formulation, double[] point) =>
        Array.TrueForAll(formulation.NonlinearRows, row => row.ViolationAt(point) <= 0);

    private static double[] FindBoundary(SearchState search, double[] interior)
    {
        double[] point = new double[interior.Length];
        (double inside, double outside) = (0, 1);
        for (int step = 0; step < Bisections; step++)
        {
            double share = (inside + outside) / 2;
            for (int j = 0; j < search.Formulation.VariableCount; j++)
            {
                point[j] = interior[j] + (share * (search.Point.Values[j] - interior[j]));
            }

            search.Formulation.Lift(point);
            (inside, outside) = IsInside(search.Formulation, point) ? (share, outside) : (inside, share);
        }

        search.AddWork(Bisections * 10L * point.Length);
        return point;
    }
}
