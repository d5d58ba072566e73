using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>
/// Minimises a strictly convex quadratic over the integers of a box, which may be unbounded, by depth-first enumeration in a
/// fixed order (Buchheim, Caprara and Lodi 2010). With Q = L L' and z = -inverse(L) c / 2, the objective is a constant plus |L'x
/// - z|^2, whose square k involves only the unknowns from k on. Fixing them from the last, the squares so far are the continuous
/// minimum over the rest. Each is a parabola in its own unknown, whose values are tried outwards from its vertex until one is too
/// large.
/// </summary>
internal sealed class LatticeSearch
{
    public const string Name = "quadratic.enumeration";

    /// <summary>Beside the largest entry. It keeps the rounding margin small.</summary>
    private const double LeastCurvature = 1e-9;

    private const double LargestRadius = 1e9;
    private const int NodesPerPoll = 1 << 14;

    private readonly QuadraticProgram _program;
    private readonly int[] _order;
    private readonly MatrixView _upper;

    /// <summary>Column k holds z - L'x for the unknowns after k alone. Entry k of it gives the vertex for unknown k.</summary>
    private readonly MatrixView _targets;

    /// <summary>
    /// For each level: its value, the nearest values not yet tried, its box, and the objective before its square.
    /// </summary>
    private readonly double[] _values, _below, _above, _lowest, _highest, _floors;

    private double _margin;

    private LatticeSearch(QuadraticProgram program, int[] order)
    {
        int size = program.Size;
        (_program, _order, _upper, _targets) = (program, order, MatrixView.Allocate(size, size), MatrixView.Allocate(size, size));
        (_values, _below, _above, _floors) = (new double[size], new double[size], new double[size], new double[size]);
        (_lowest, _highest) =
            ([.. order.Select(j => program.Unknowns[j].Lower)], [.. order.Select(j => program.Unknowns[j].Upper)]);
    }

    /// <summary>Null unless the program has only integers, no rows, and a Q that is proved positive definite.</summary>
    public static LatticeSearch? Of(QuadraticProgram program)
    {
        var algebra = new DenseAlgebra(1, Deadline.None);
        bool isLattice = program.Sides.Length == 0 && program.Unknowns.All(unknown => unknown.Kind == UnknownKind.Integer);
        double curvature = isLattice ? new LeastEigenvalue(algebra).LowerBound(program.Quadratic) : 0;
        if (!(curvature > LeastCurvature * program.Quadratic.LowerMaxNorm()))
        {
            return null;
        }

        var search = new LatticeSearch(program, Order(program.Quadratic, algebra));
        return search.Prepare(curvature, algebra) ? search : null;
    }

    /// <summary>Searches until it is done, or a limit of the settings is reached. The bound is valid either way.</summary>
    public SearchResult Run(IGate gate, SearchSettings settings, Method method)
    {
        var incumbent = new Incumbent(settings.Gap, _program.Step, _program.Constant);
        incumbent.Limit(settings.Cutoff, settings.CutoffBound ?? settings.Cutoff);
        if (settings.Known is { } known)
        {
            incumbent.TryImprove(known);
        }

        (int top, long nodes, long work) = (_values.Length - 1, 0, 0);
        double root = _floors[top] - _margin;
        SearchEnd end = SearchEnd.Exhausted;
        int level = Enter(top);
        while (level <= top && end == SearchEnd.Exhausted)
        {
            (double value, double objective) = Next(level);
            if (objective - _margin >= incumbent.Cutoff)
            {
                level++;
                continue;
            }

            (_values[level], _below[level], _above[level]) =
                value == _below[level] ? (value, value - 1, _above[level]) : (value, _below[level], value + 1);
            if (level == 0)
            {
                work += 1000 + (10L * top * top);
                if (!Offer(gate, incumbent, settings, method))
                {
                    // The model is not defined at this point, so the quadratic does not describe it.
                    return new(SearchEnd.Exhausted, incumbent.Best, root, root, nodes, work);
                }
            }
            else
            {
                Span<double> target = _targets.Column(level - 1)[..level];
                _targets.Column(level)[..level].CopyTo(target);
                DenseKernels.AddMultiple(target, -value, _upper.Column(level)[..level]);
                _floors[level - 1] = objective;
                (work, level) = (work + 20 + (level / 4), Enter(level - 1));
            }

            if (nodes % NodesPerPoll == 0)
            {
                settings.OnProgress?.Invoke(Math.Min(root, incumbent.CutoffBound), nodes, top + 1 - level);
            }

            end = ++nodes >= settings.NodeLimit ? SearchEnd.NodeLimit : work >= settings.WorkLimit ? SearchEnd.WorkLimit
                : nodes % NodesPerPoll == 0 && settings.Deadline.Expired ? SearchEnd.Deadline : SearchEnd.Exhausted;
        }

        double bound = incumbent.CutoffBound;
        for (; level <= top; level++)
        {
            bound = Math.Min(bound, Next(level).Objective - _margin);
        }

        method.Work += work;
        return new(end, incumbent.Best, bound, Math.Min(root, bound), nodes, work);
    }

    /// <summary>
    /// The unknown whose parabola would be steepest is fixed first, and so on. That is the one with the least diagonal entry in
    /// the inverse of Q on those that are left.
    /// </summary>
    private static int[] Order(MatrixView quadratic, DenseAlgebra algebra)
    {
        int size = quadratic.Rows;
        MatrixView factor = MatrixView.Allocate(size, size), inverse = MatrixView.Allocate(size, size);
        quadratic.CopyTo(factor);
        algebra.BoostedCholesky(factor);
        algebra.InvertCholesky(factor, inverse);
        List<int> left = [.. Enumerable.Range(0, size)];
        var order = new int[size];
        for (int level = size - 1; level >= 0; level--)
        {
            int chosen = order[level] = left.MinBy(j => inverse[j, j]);
            left.Remove(chosen);
            foreach (int j in left)
            {
                DenseKernels.AddMultiple(
                    inverse.Column(j), -inverse[chosen, j] / inverse[chosen, chosen], inverse.Column(chosen));
            }
        }

        return order;
    }

    private bool Prepare(double curvature, DenseAlgebra algebra)
    {
        int size = _order.Length;
        var factor = new MatrixView([.. _order.SelectMany(j => _order.Select(i => _program.Quadratic[i, j]))], size, size);
        double[] costs = [.. _order.Select(j => _program.Unknowns[j].Cost)];
        double trace = Enumerable.Range(0, size).Sum(j => factor[j, j]);
        if (!algebra.Cholesky(factor))
        {
            return false;
        }

        Span<double> z = _targets.Column(size - 1);
        DenseKernels.Scale(z, -0.5, costs);
        algebra.Solve(factor, z);
        double squares = DenseKernels.Dot(z, z);
        _floors[size - 1] = _program.Constant - squares;
        for (int k = 0; k < factor.Array.Length; k++)
        {
            _upper[k / size, k % size] = k % size >= k / size ? factor.Array[k] : 0;
        }

        // No optimum is worse than one point of the box, which bounds its length.
        double[] centre = [.. z], image = new double[size];
        algebra.Solve(factor.Transposed, centre);
        double[] near = [.. centre.Select((x, k) => Math.Clamp(Math.Round(x), _lowest[k], _highest[k]) - x)];
        algebra.Multiply(1, _upper, near, 0, image);
        double radius =
            2 * (Math.Sqrt(DenseKernels.Dot(centre, centre)) + Math.Sqrt(DenseKernels.Dot(image, image) / curvature)) + 1;
        radius = Math.Min(radius, Math.Sqrt(_program.Unknowns.Sum(unknown => unknown.Reach * unknown.Reach)));

        // The factor, z and each square have errors of n roundings, relative to |L'||x| + |z|.
        double magnitude = Math.Pow((Math.Sqrt(trace) * radius) + Math.Sqrt(squares), 2) + Math.Abs(_program.Constant);
        _margin = 4 * 1.2e-16 * (size + 4) * magnitude;

        // A margin as large as a step of the flattest parabola would keep the search from pruning.
        return radius <= LargestRadius && _margin <= Enumerable.Range(0, size).Min(k => _upper[k, k] * _upper[k, k]);
    }

    private int Enter(int level)
    {
        double floor = Math.Floor(_targets[level, level] / _upper[level, level]);
        _below[level] = Math.Clamp(floor, _lowest[level] - 1, _highest[level]);
        _above[level] = _below[level] + 1;
        return level;
    }

    /// <summary>The best value of a level that is not yet tried, and its bound; infinite if there is none.</summary>
    private (double Value, double Objective) Next(int level)
    {
        (double slope, double target, double below, double above) =
            (_upper[level, level], _targets[level, level], _below[level], _above[level]);
        double down = below < _lowest[level] ? double.PositiveInfinity : Math.Abs(target - (slope * below));
        double up = above > _highest[level] ? double.PositiveInfinity : Math.Abs(target - (slope * above));
        return down <= up ? (below, _floors[level] + (down * down)) : (above, _floors[level] + (up * up));
    }

    private bool Offer(IGate gate, Incumbent incumbent, SearchSettings settings, Method method)
    {
        var point = new double[_values.Length];
        for (int k = 0; k < point.Length; k++)
        {
            point[_program.Unknowns[_order[k]].Variable] = _values[k];
        }

        Solution? solution = gate.Check(point, Name);
        if (solution is not null && incumbent.TryImprove(solution))
        {
            method.Successes++;
            settings.OnSolution?.Invoke(solution);
        }

        return solution is not null;
    }
}
