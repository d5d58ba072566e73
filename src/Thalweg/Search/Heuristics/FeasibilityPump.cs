using Thalweg.Expressions;

namespace Thalweg.Search.Heuristics;

/// <summary>
/// The feasibility pump for nonconvex problems (D'Ambrosio, Frangioni, Liberti and Lodi 2012). It alternates between the integral
/// point of the linear relaxation that is nearest to a point of the nonlinear rows, and the converse, which is solved locally.
/// Tangents cut off an integral point only where terms are convex; no-good cuts and a tabu list keep the pump from cycling
/// elsewhere. A call makes one stroke, and the next goes on from there.
/// </summary>
internal sealed class FeasibilityPump(Sandbox sandbox) : IHeuristic
{
    private const int TabuLength = 50;

    /// <summary>A restart moves about this many integers.</summary>
    private const double Shaken = 10;

    private readonly MilpProjection _projection = new(sandbox);
    private readonly Queue<long> _tabu = new();
    private double[]? _target;

    public string Name => "heuristics.pump";

    public bool IsDue(SearchState search) => search.Incumbent.Best is null && search.Settings.SubSolver is not null
        && search.Status is not null && Effort.Left(search, this, 0.05) >= 2 * SubSearch.LeastWork(search);

    public void Run(SearchState search)
    {
        _target ??= search.ContinuousSolver.Relaxed ?? search.Point.Values[..search.Problem.VariableCount];
        if (_projection.Project(search, _target, continuousWeight: 0) is not { } integral || !TryEnterTabu(search, integral))
        {
            _target = Shake(search, _target);
            return;
        }

        if (search.ContinuousSolver.TryChoices(integral, Name))
        {
            return;
        }

        _projection.Exclude(search, integral);
        LocalPoint? nearest = search.ContinuousSolver.Solve(WithDistanceFrom(search.Problem, integral), integral);
        _target = nearest is { IsFeasible: true } ? nearest.Values : Shake(search, nearest?.Values ?? _target);
        if (nearest is { IsFeasible: true }
            && search.Formulation.Integers.All(j => Math.Abs(_target[j] - Math.Round(_target[j])) < 0.1))
        {
            search.ContinuousSolver.FixAndSolve(_target, Name);
        }
    }

    /// <summary>
    /// The problem of coming near a point's integers: by the distance where they are at a bound, else by its square.
    /// </summary>
    private static Problem WithDistanceFrom(Problem problem, double[] point)
    {
        var builder = new GraphBuilder(problem.VariableCount);
        var images = new LinearForm[problem.Graph.Count];
        var distance = new FormAccumulator();
        for (int id = 0; id < images.Length; id++)
        {
            images[id] = problem.Graph.IsVariable(id) ? LinearForm.OfNode(id) : builder.Copy(problem.Graph[id], images);
            if (problem.Graph.IsVariable(id) && problem.IsInteger[id])
            {
                double value = Math.Round(point[id]);
                LinearForm offset = images[id].WithConstant(-value);
                distance.Add(value <= problem.Lower[id] ? offset
                    : value >= problem.Upper[id] ? offset.Times(-1)
                    : builder.Power(offset, 2));
            }
        }

        Row[] rows = Array.ConvertAll(problem.Rows, row => Row.Of(builder.Copy(row.Body, images), row.Lower, row.Upper));
        Problem nearest = builder.Finish(problem.Lower, problem.Upper, problem.IsInteger, distance.Take(), rows, problem.Sets);
        return nearest with { Cones = problem.Cones };
    }

    private static double[] Shake(SearchState search, double[] point)
    {
        double[] shaken = [.. point];
        int[] integers = search.Formulation.Integers;
        foreach (int j in integers.Where(_ => search.Random.NextDouble() < Math.Min(0.5, Shaken / integers.Length)))
        {
            bool isUp = point[j] < search.GlobalBounds.Lower[j] + 0.5
                || (point[j] < search.GlobalBounds.Upper[j] - 0.5 && search.Random.Next(2) == 0);
            shaken[j] = search.GlobalBounds[j].Clamp(Math.Round(point[j]) + (isUp ? 1 : -1));
        }

        return shaken;
    }

    /// <summary>Puts a point's choices on the tabu list; false if they are there already.</summary>
    private bool TryEnterTabu(SearchState search, double[] point)
    {
        long fingerprint = DiscreteChoices.Fingerprint(search.Problem, point);
        if (_tabu.Contains(fingerprint))
        {
            return false;
        }

        _tabu.Enqueue(fingerprint);
        if (_tabu.Count > TabuLength)
        {
            _tabu.Dequeue();
        }

        return true;
    }
}
