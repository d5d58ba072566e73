using Thalweg.Engines.Simplex;
using Thalweg.Numerics;

namespace Thalweg.Tests.Engines.Simplex;

internal sealed record TestRow(int[] Columns, double[] Values, double Lower, double Upper)
{
    public double At(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int k = 0; k < Columns.Length; k++)
        {
            sum += Values[k] * x[Columns[k]];
        }

        return sum;
    }

    public double Magnitude(double[] x) => Columns.Select((column, k) => Math.Abs(Values[k] * x[column])).Sum();
}

/// <summary>A linear program in plain form, which checks a solver's answer against the certificates that come with it.</summary>
internal sealed record TestLp(double[] Cost, double[] Lower, double[] Upper, List<TestRow> Rows)
{
    public SimplexSolver Load(Deadline? deadline = null)
    {
        var solver = new SimplexSolver(Cost, Lower, Upper, deadline ?? Deadline.None);
        foreach (TestRow row in Rows)
        {
            solver.AddRow(row.Columns, row.Values, row.Lower, row.Upper);
        }

        return solver;
    }

    /// <summary>What is wrong with an answer, or null if it is proved.</summary>
    public string? FaultOf(SimplexSolver solver, LpStatus status, bool tightBound = true) => status switch
    {
        LpStatus.Optimal => PointFault(solver) ?? BoundFault(solver) ?? (tightBound ? GapFault(solver) : null),
        LpStatus.Infeasible => DualValue(solver, new double[Cost.Length]).Value > 0 ? null : "The Farkas ray proves nothing.",
        LpStatus.Unbounded => PointFault(solver) ?? RayFault(solver.PrimalRay.ToArray()),
        LpStatus.Failed => "The solve failed.",
        _ => BoundFault(solver),
    };

    private static string? GapFault(SimplexSolver solver) =>
        Math.Abs(solver.Objective - solver.SafeBound) <= 1e-6 * (1 + Math.Abs(solver.Objective))
            ? null : $"The bound {solver.SafeBound} is far from the objective {solver.Objective}.";

    private string? PointFault(SimplexSolver solver)
    {
        double[] x = solver.Primal.ToArray();
        double tolerance = 1.2 * solver.PrimalTolerance;
        for (int j = 0; j < x.Length; j++)
        {
            if (!(Math.Max(Lower[j] - x[j], x[j] - Upper[j]) <= tolerance + (1e-12 * Math.Abs(x[j]))))
            {
                return $"Column {j} is {x[j]}, outside [{Lower[j]}, {Upper[j]}].";
            }
        }

        for (int i = 0; i < Rows.Count; i++)
        {
            TestRow row = Rows[i];
            double activity = row.At(x), allowed = tolerance + (1e-12 * row.Magnitude(x));
            if (!(Math.Max(row.Lower - activity, activity - row.Upper) <= allowed)
                || !(Math.Abs(activity - solver.RowActivity[i]) <= allowed))
            {
                return $"Row {i} is {activity}, reported as {solver.RowActivity[i]}, for [{row.Lower}, {row.Upper}].";
            }
        }

        return null;
    }

    private string? BoundFault(SimplexSolver solver)
    {
        (double value, double magnitude) = DualValue(solver, Cost);
        return solver.SafeBound <= value + (1e-14 * magnitude) ? null : $"The duals prove {value}, not {solver.SafeBound}.";
    }

    private string? RayFault(double[] ray)
    {
        static bool Blocked(double change, double lower, double upper) => double.IsFinite(change > 0 ? upper : lower);

        bool holds = ray.Select((change, j) => change == 0 || !Blocked(change, Lower[j], Upper[j])).All(free => free)
            && Rows.All(row => Math.Abs(row.At(ray)) <= 1e-9 * row.Magnitude(ray) || !Blocked(row.At(ray), row.Lower, row.Upper));
        return holds && ray.Select((change, j) => change * Cost[j]).Sum() < 0 ? null : "The primal ray proves nothing.";
    }

    /// <summary>The Lagrangian bound of the solver's row duals, and the size of its terms.</summary>
    private (double Value, double Magnitude) DualValue(SimplexSolver solver, double[] cost)
    {
        double[] reduced = [.. cost], sizes = [.. cost.Select(Math.Abs)];
        double value = 0, magnitude = 0;
        for (int i = 0; i < Rows.Count; i++)
        {
            (TestRow row, double dual) = (Rows[i], solver.RowDuals[i]);
            double term = dual == 0 ? 0 : dual * (dual > 0 ? row.Lower : row.Upper);
            (value, magnitude) = (value + term, magnitude + Math.Abs(term));
            for (int k = 0; k < row.Columns.Length; k++)
            {
                reduced[row.Columns[k]] -= dual * row.Values[k];
                sizes[row.Columns[k]] += Math.Abs(dual * row.Values[k]);
            }
        }

        for (int j = 0; j < cost.Length; j++)
        {
            double bound = reduced[j] > 0 ? Lower[j] : Upper[j];
            if (Math.Abs(reduced[j] - solver.ReducedCosts[j]) > 1e-12 * sizes[j])
            {
                return (double.NaN, 0);
            }

            bool countsAsZero = double.IsFinite(bound)
                ? Math.Abs(bound) >= 1e9 && Math.Abs(reduced[j]) <= 1e-12 * sizes[j]
                : Math.Abs(reduced[j]) <= Tolerances.Dual + (1e-14 * sizes[j]);
            if (!countsAsZero)
            {
                value += reduced[j] * bound;
                magnitude += double.IsFinite(bound) ? sizes[j] * Math.Abs(bound) : 0;
            }
        }

        return (value, magnitude);
    }
}
