using Thalweg.Engines.Conic;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.ConvexQuadratic;

/// <summary>
/// An objective x'Px + sum of separable terms + constant that equals the program's on its rows, with P proved positive definite.
/// P is Q, plus a multiple of the squares of the equations, less a diagonal D that moves into the terms. The D that gives the
/// best bound at the root solves a semidefinite program: for integers that of Billionnet, Elloumi and Plateau (2009), and for
/// on/off variables that of Zheng, Sun and Li (2014). It need not be solved accurately, since any D that leaves P definite is
/// valid.
/// </summary>
/// <param name="Program">The program.</param>
/// <param name="Convex">P.</param>
/// <param name="Terms">The terms of the unknowns, then one of value zero for each row's activity.</param>
/// <param name="Constant">The constant, less a bound on the rounding errors of forming and evaluating x'Px and the terms.</param>
/// <param name="Norm">The largest sum of the absolute values in a column of Q.</param>
/// <param name="Work">What finding it took.</param>
internal sealed record ConvexReformulation(
    QuadraticProgram Program, MatrixView Convex, SeparableTerm[] Terms, double Constant, double Norm, long Work)
{
    public const double LargestReach = 1e4;

    /// <summary>The weight of the squared equations, in units of the norm. The bound's loss is about inverse to it.</summary>
    private const double EquationWeight = 100;

    /// <summary>Many diagonals give the root's bound. Of those, a large one serves the other nodes better.</summary>
    private const double IntegerTraceWeight = 1e-3, OnOffTraceWeight = 0.1;

    private const int MostSamples = 12;

    /// <summary>
    /// Null if a range is unbounded, the program is not strictly convex in all but its integers, or a limit is hit.
    /// </summary>
    public static ConvexReformulation? Of(QuadraticProgram program, ConicOptions options)
    {
        int size = program.Size;
        double norm = Enumerable.Range(0, size).Max(j => DenseKernels.SumNorm(program.Quadratic.Column(j)));
        if (!(norm is > 1e-30 and < 1e30) || !program.Unknowns.All(unknown => unknown.Reach <= LargestReach))
        {
            return null;
        }

        var algebra = new DenseAlgebra(1, Deadline.None);
        var penalised = MatrixView.Allocate(size, size);
        program.Quadratic.CopyTo(penalised);
        double[] costs = [.. program.Unknowns.Select(unknown => unknown.Cost)];
        double[] reach = [.. program.Unknowns.Select(u => u.Reach)];
        double constant = program.Constant, magnitude = Math.Abs(constant);
        List<SeparableTerm> activities = [];
        foreach ((int k, Interval sides) in program.Sides.Index())
        {
            MatrixView row = program.Rows.Block(0, k, size, 1);
            double span = (1 + 1e-9) * Enumerable.Range(0, size).Sum(j => Math.Abs(row[j, 0]) * reach[j]);
            activities.Add(new(UnknownKind.Continuous, Math.Max(sides.Lower, -span), Math.Min(sides.Upper, span), 0, 0));
            if (sides.Lower == sides.Upper)
            {
                double weight = EquationWeight * norm;
                algebra.RankUpdate(weight, row, 1, penalised);
                DenseKernels.AddMultiple(costs, -2 * weight * sides.Lower, row.Column(0));
                constant += weight * sides.Lower * sides.Lower;
                magnitude += weight * Math.Pow(span + Math.Abs(sides.Lower), 2);
            }
        }

        penalised.MirrorLower();

        // The chord of a concave square over a wide range is poor, so wide integers get one only where convexity needs it.
        bool[] mayBeConcave = [.. program.Unknowns.Select(u => u.Kind == UnknownKind.Integer && u.Upper - u.Lower <= 2)];
        if (!IsConvexWithout(mayBeConcave, penalised, norm, algebra))
        {
            mayBeConcave = [.. program.Unknowns.Select(unknown => unknown.Kind == UnknownKind.Integer)];
        }

        if (activities.Any(term => term.Lower > term.Upper) || !IsConvexWithout(mayBeConcave, penalised, norm, algebra))
        {
            return null;
        }

        ConicSolution solution = new ConicSolver().Solve(BestDiagonal(program, mayBeConcave, penalised, costs, norm), options);
        if (solution.Point.Length == 0 || solution.Status is not (ConicStatus.Optimal or ConicStatus.Stalled)
            || Subtract(program, mayBeConcave, penalised, solution.Point, norm, algebra) is not { } diagonal)
        {
            return null;
        }

        foreach ((int j, Unknown unknown) in program.Unknowns.Index())
        {
            double column = Enumerable.Range(0, size).Sum(i => Math.Abs(program.Quadratic[i, j]) * reach[i]);
            magnitude += (reach[j] * (column + Math.Abs(unknown.Cost) + (2 * Math.Abs(diagonal[j]) * reach[j])))
                + Math.Abs(unknown.FixedCost);
        }

        SeparableTerm[] terms = [.. program.Unknowns.Select((u, j) => SeparableTerm.Of(u, diagonal[j], costs[j])), .. activities];
        double forming = 2.3e-16 * (program.Sides.Length + 8) * magnitude;
        return new(program, penalised, terms, constant - forming, norm, solution.Work + algebra.Work);
    }

    private static bool IsConvexWithout(bool[] isLeftOut, MatrixView matrix, double norm, DenseAlgebra algebra)
    {
        int[] places = [.. Enumerable.Range(0, matrix.Rows).Where(j => !isLeftOut[j])];
        var part = new MatrixView([.. places.SelectMany(j => places.Select(i => matrix[i, j]))], places.Length, places.Length);
        part.AddToDiagonal(-1e-7 * norm);
        return algebra.Cholesky(part);
    }

    /// <summary>
    /// With x'Px &gt;= 2 v'x - g, which is [P v; v' g] semidefinite, and multipliers y of the rows, the Lagrangian is separable.
    /// So maximise y'sides - g + sum of t, each t being at most its unknown's part at some points of the domain. The first
    /// variables are D, in units of the norm.
    /// </summary>
    private static ConicProblem BestDiagonal(
        QuadraticProgram program, bool[] mayBeConcave, MatrixView matrix, double[] costs, double norm)
    {
        int size = program.Size;
        var conic = new ConicProblem();
        List<ConicEntry> entries = [];
        foreach ((int j, Unknown unknown) in program.Unknowns.Index())
        {
            conic.AddVariable(
                mayBeConcave[j] ? double.NegativeInfinity : 0,
                unknown.Kind == UnknownKind.Continuous ? 0 : double.PositiveInfinity,
                unknown.Kind == UnknownKind.OnOff ? -OnOffTraceWeight * Math.Pow(unknown.SmallValue, 2) : -IntegerTraceWeight);
            entries.Add(new(j, j, j, -1));
            entries.AddRange(Enumerable.Range(j, size - j)
                .Select(i => new ConicEntry(i, j, ConicEntry.One, matrix[i, j] / norm)));
        }

        List<(int Row, int Variable)> multipliers = [];
        foreach ((int k, (double lower, double upper)) in program.Sides.Select(side => (side.Lower, side.Upper)).Index())
        {
            if (double.IsFinite(lower))
            {
                multipliers.Add((k, conic.AddVariable(lower == upper ? double.NegativeInfinity : 0, cost: -lower)));
            }

            if (double.IsFinite(upper) && lower != upper)
            {
                multipliers.Add((k, conic.AddVariable(upper: 0, cost: -upper)));
            }
        }

        int[] price = program.MostOn < size ? [conic.AddVariable(0, cost: program.MostOn)] : [];
        entries.Add(new(size, size, conic.AddVariable(cost: 1), 1));
        foreach ((int j, Unknown unknown) in program.Unknowns.Index())
        {
            int v = conic.AddVariable(), t = conic.AddVariable(cost: -1);
            entries.Add(new(size, j, v, 1));
            (int Row, int Variable)[] used = [.. multipliers.Where(y => program.Rows[j, y.Row] != 0)];
            foreach (double x in Samples(unknown))
            {
                double side = ((costs[j] * x) + (x > 0 ? unknown.FixedCost : 0)) / norm;
                int[] paid = unknown.Kind == UnknownKind.OnOff ? price : [];
                int[] variables = x == 0 ? [t] : [t, j, v, .. used.Select(y => y.Variable), .. paid];
                double[] coefficients = x == 0 ? [1]
                    : [1, -x * x, -2 * x, .. used.Select(y => x * program.Rows[j, y.Row]), .. paid.Select(_ => -1.0)];
                conic.AddRow(double.NegativeInfinity, side, variables, coefficients);
            }
        }

        conic.AddSemidefiniteCone(size + 1, [.. entries.Where(entry => entry.Coefficient != 0)]);
        return conic;
    }

    private static IEnumerable<double> Samples(Unknown unknown)
    {
        double width = unknown.Upper - unknown.Lower, on = unknown.Upper - unknown.Threshold;
        int steps = (int)Math.Clamp(width, 1, MostSamples);
        return (unknown.Kind switch
        {
            UnknownKind.Integer => Enumerable.Range(0, steps + 1).Select(k => unknown.Lower + Math.Round(width * k / steps)),
            UnknownKind.OnOff => Enumerable.Range(0, 7).Select(k => unknown.Threshold + (on * Math.Pow(k / 6.0, 2))).Append(0),
            _ => [unknown.Lower, unknown.Upper],
        }).Distinct();
    }

    /// <summary>Takes the diagonal out of the matrix, drawn back until the rest is proved definite, and returns it.</summary>
    private static double[]? Subtract(
        QuadraticProgram program, bool[] mayBeConcave, MatrixView matrix, double[] best, double norm, DenseAlgebra algebra)
    {
        double[] original = [.. Enumerable.Range(0, program.Size).Select(j => matrix[j, j])], diagonal = new double[program.Size];
        var least = new LeastEigenvalue(algebra);
        for (double retreat = 1e-4; retreat < 1; retreat *= 4)
        {
            foreach ((int j, Unknown unknown) in program.Unknowns.Index())
            {
                diagonal[j] = norm * (mayBeConcave[j] ? best[j] - (retreat / 100)
                    : unknown.Kind == UnknownKind.Continuous ? 0 : Math.Max(0, best[j]) * (1 - retreat));
                matrix[j, j] = original[j] - diagonal[j];
            }

            if (least.LowerBound(matrix) > 1e-9 * norm)
            {
                return diagonal;
            }
        }

        return null;
    }
}
