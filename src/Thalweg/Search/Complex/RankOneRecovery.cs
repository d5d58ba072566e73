using Thalweg.Engines.Nonlinear;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// Turns a point of the relaxation into one of the problem: magnitudes from the diagonal of W, and phases along the spanning
/// forest. That is exact if W has rank one. Otherwise it starts a local solve.
/// </summary>
internal sealed class RankOneRecovery(LiftedModel model, IGate gate, Incumbent incumbent, SearchSettings settings, MethodLog log)
{
    private const int IterationLimit = 200;

    /// <summary>Local solves after these give up as soon as the violation stalls.</summary>
    private const int PatientSolves = 2;

    /// <summary>The cones of a lifted model are of second order, so smoothing them adds no variables.</summary>
    private readonly InteriorPointSolver _solver = new(new ConeSmoothing(model.Problem).Problem, settings.Deadline);

    public long Work { get; private set; }

    /// <summary>The columns at the point of rank one that the values suggest.</summary>
    public double[] Recover(double[] values, PolarBox box)
    {
        Problem problem = model.Problem;
        double[] point = new double[problem.VariableCount], phases = new double[model.Entries.Length];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] = double.IsNaN(values[j]) ? box[j].Clamp(0) : values[j];
        }

        foreach (int i in model.Forest.Order.Where(i => i != model.Unit))
        {
            Entry entry = model.Entries[i];
            if (model.Forest.Link[i] is >= 0 and int link)
            {
                Minor minor = model.Minors[link];
                phases[i] =
                    phases[minor.Other(i)] + (minor.First == i ? AngleOf(minor, values, box) : -AngleOf(minor, values, box));
            }
            else
            {
                phases[i] = entry.IsReal && -problem.Lower[entry.Real] > problem.Upper[entry.Real] ? Math.PI : 0;
            }

            double magnitude = Math.Sqrt(box[entry.Square].Clamp(double.IsNaN(values[entry.Square]) ? 0 : values[entry.Square]));
            point[entry.Real] = entry is { IsReal: true, IsAnchored: true } ? point[entry.Real] : magnitude * Math.Cos(phases[i]);
            if (!entry.IsReal)
            {
                point[entry.Imaginary] = magnitude * Math.Sin(phases[i]);
            }
        }

        double[] lifted = model.Lift(point);
        foreach ((int variable, LinearForm definition) in model.Definitions)
        {
            lifted[variable] = definition.At(lifted);
        }

        Work += 100L * model.ColumnCount;
        return lifted;
    }

    /// <summary>The angle of a minor's product, within its range.</summary>
    public static double AngleOf(in Minor minor, double[] values, PolarBox box)
    {
        double angle = Math.Atan2(minor.IsReal ? 0 : values[minor.Imaginary], values[minor.Real]);
        return box[minor.Angle].Clamp(Arcs.Nearest(double.IsNaN(angle) ? 0 : angle, box[minor.Angle]));
    }

    /// <summary>Offers a point with its integers rounded, and says whether it is a solution.</summary>
    public bool Offer(ReadOnlySpan<double> columns)
    {
        Work += 200 + (30L * (model.Problem.Graph.Count + model.Problem.Rows.Length));
        Solution? solution = gate.Check(Rounded(columns), ComplexSwitches.Recovery);
        if (solution is not null && incumbent.TryImprove(solution))
        {
            log[ComplexSwitches.Recovery].Successes++;
            settings.OnSolution?.Invoke(solution);
        }

        return solution is not null;
    }

    /// <summary>Looks for a local optimum from a point, with its integers rounded and fixed.</summary>
    public void Descend(ReadOnlySpan<double> columns)
    {
        Method method = log[ComplexSwitches.Recovery];
        using Method.Call call = method.Begin();
        Problem problem = model.Problem;
        double[] start = Rounded(columns);
        double[] Fixed(double[] bounds) =>
            [.. bounds.Select((bound, j) => problem.IsInteger[j] && double.IsFinite(start[j]) ? start[j] : bound)];

        LocalOptions options = new() { IterationLimit = IterationLimit, ExpectInfeasible = method.Calls > PatientSolves };
        LocalSolution local = _solver.Solve(start, Fixed(problem.Lower), Fixed(problem.Upper), options);
        (Work, method.Work) = (Work + local.Work, method.Work + local.Work);
        Offer(local.Point);
    }

    private double[] Rounded(ReadOnlySpan<double> columns)
    {
        Problem problem = model.Problem;
        double[] point = [.. columns[..problem.VariableCount]];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] =
                new Interval(problem.Lower[j], problem.Upper[j]).Clamp(problem.IsInteger[j] ? Math.Round(point[j]) : point[j]);
        }

        return point;
    }
}
