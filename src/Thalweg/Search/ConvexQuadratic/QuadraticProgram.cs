using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Structure;

namespace Thalweg.Search.ConvexQuadratic;

internal enum UnknownKind
{
    Continuous,
    Integer,

    /// <summary>Zero, or else at least a threshold and at a fixed cost.</summary>
    OnOff,
}

/// <summary>
/// A variable of the problem, its linear cost and its domain. If it is on/off, Switch is the binary that says so.
/// </summary>
internal readonly record struct Unknown(int Variable, UnknownKind Kind, double Lower, double Upper, double Cost)
{
    public int Switch { get; init; } = -1;

    public double Threshold { get; init; }

    public double FixedCost { get; init; }

    /// <summary>The size of a small value that is on; 0 for the other kinds.</summary>
    public double SmallValue => Kind == UnknownKind.OnOff ? Math.Max(Threshold, Upper / 10) : 0;

    public double Reach => Math.Max(Math.Abs(Lower), Math.Abs(Upper));
}

/// <summary>
/// Minimise x'Qx + c'x + constant over a few linear rows, with Q dense. The binary of an on/off variable is folded into that
/// variable's domain. Rows are stored as columns, scaled by a power of two to a length near 1.
/// </summary>
internal sealed record QuadraticProgram(
    MatrixView Quadratic, Unknown[] Unknowns, double Constant, MatrixView Rows, Interval[] Sides)
{
    public const int LargestSize = 600;

    /// <summary>At most so many of the on/off unknowns are on.</summary>
    public double MostOn { get; init; } = LargestSize;

    public int Size => Unknowns.Length;

    public int VariableCount => Size + Unknowns.Count(unknown => unknown.Switch >= 0);

    /// <summary>The share of the entries of Q that are not zero.</summary>
    public double Density => Quadratic.Array.Count(entry => entry != 0) / ((double)Size * Size);

    /// <summary>The objective is the constant plus a multiple of this, unless it is 0.</summary>
    public double Step
    {
        get
        {
            IEnumerable<double> coefficients = Unknowns.Select(unknown => unknown.Cost)
                .Concat(Quadratic.Array.Select((entry, k) => k % (Size + 1) == 0 ? entry : 2 * entry));
            return Unknowns.All(unknown => unknown.Kind == UnknownKind.Integer)
                && coefficients.All(value => double.IsInteger(value) && Math.Abs(value) < 1e12)
                ? (double)coefficients.Aggregate(System.Numerics.BigInteger.Zero, (divisor, value) =>
                    System.Numerics.BigInteger.GreatestCommonDivisor(divisor, (long)value))
                : 0;
        }
    }

    /// <summary>Null if the problem is not of this form, or is too large.</summary>
    public static QuadraticProgram? Of(Problem problem)
    {
        if (problem is not { Sets: [], Cones: [], HasLinearFunctions: false, IsContinuous: false }
            || problem.VariableCount > 2 * LargestSize || problem.Rows.Length > 4 * LargestSize
            || !problem.Rows.All(row => problem.Graph.IsLinear(row.Body)))
        {
            return null;
        }

        var form = QuadraticForm.Of(problem.Graph, problem.Objective, Expansion.All, new());
        if (!problem.Graph.IsLinear(form.Rest))
        {
            return null;
        }

        var costs = new double[problem.VariableCount];
        Array.ForEach([.. form.Rest.Nodes.Zip(form.Rest.Coefficients)], term => costs[term.First] = term.Second);
        Unknown[] all = [.. costs.Select((cost, j) => problem.IsInteger[j]
            ? new Unknown(j, UnknownKind.Integer, Math.Ceiling(problem.Lower[j]), Math.Floor(problem.Upper[j]), cost)
            : new Unknown(j, UnknownKind.Continuous, problem.Lower[j], problem.Upper[j], cost))];
        HashSet<int> quadratic = [.. form.Blocks.SelectMany(block => block.Variables)];
        Row limit = problem.Rows.FirstOrDefault(row => IsCountLimit(row, all, quadratic));
        Unknown[] folded = [.. all];
        HashSet<int> switches = FoldSwitches([.. problem.Rows.Where(row => row != limit)], folded, quadratic);
        if (limit.Body is not null && !switches.SetEquals(limit.Body.Nodes))
        {
            (limit, folded) = (default, [.. all]);
            switches = FoldSwitches(problem.Rows, folded, quadratic);
        }

        Unknown[] unknowns = [.. folded.Where(unknown => !switches.Contains(unknown.Variable))];
        Row[] rows = [.. problem.Rows.Where(row => row.Body.Count > 0 && !row.IsFree && !row.Body.Nodes.Any(switches.Contains))];
        return unknowns.Length > LargestSize || rows.Length > LargestSize || unknowns.Any(u => !(u.Lower <= u.Upper))
            ? null : Assemble(form, unknowns, rows) with { MostOn = limit.Body is null ? LargestSize : MostOnBy(limit) };
    }

    /// <summary>The problem's point, with the switches set.</summary>
    public void Expand(ReadOnlySpan<double> x, Span<double> point)
    {
        for (int j = 0; j < Size; j++)
        {
            Unknown unknown = Unknowns[j];
            point[unknown.Variable] = unknown.Kind == UnknownKind.Integer ? Math.Round(x[j]) : x[j];
            if (unknown.Switch >= 0)
            {
                point[unknown.Switch] = x[j] > unknown.Threshold / 2 ? 1 : 0;
            }
        }
    }

    private static bool IsCountLimit(Row row, Unknown[] unknowns, HashSet<int> quadratic) =>
        row.Body.Count > 2 && row.Body.Coefficients.All(a => a == row.Body.Coefficients[0])
        && (row.Body.Coefficients[0] > 0 ? row.Lower <= 0 : row.Upper >= 0)
        && row.Body.Nodes.All(j => unknowns[j].Kind == UnknownKind.Integer && !quadratic.Contains(j));

    private static double MostOnBy(Row limit)
    {
        double a = limit.Body.Coefficients[0];
        return Math.Min(LargestSize, Math.Floor(((a > 0 ? limit.Upper : limit.Lower) / a) + Tolerances.Integrality));
    }

    /// <summary>Finds the binaries y that appear only in the linear objective and in l y &lt;= x &lt;= u y for one x.</summary>
    private static HashSet<int> FoldSwitches(Row[] allRows, Unknown[] unknowns, HashSet<int> quadratic)
    {
        HashSet<int> switches = [];
        foreach (IGrouping<int, Row> rows in allRows.SelectMany(row => row.Body.Nodes.Select(node => (node, row)))
            .ToLookup(use => use.node, use => use.row))
        {
            int y = rows.Key, x = rows.First().Body.Nodes.Sum() - y;
            if (unknowns[y] is not { Kind: UnknownKind.Integer, Lower: 0, Upper: 1 } || quadratic.Contains(y)
                || !rows.All(row => row.Body.Count == 2 && row.Body.Nodes.Contains(x))
                || unknowns[x] is not { Kind: UnknownKind.Continuous, Lower: 0 })
            {
                continue;
            }

            (double Lower, double Upper) RangeAt(double value) => rows.Aggregate((0.0, unknowns[x].Upper), (range, row) =>
            {
                int place = row.Body.Nodes[0] == x ? 0 : 1;
                (double a, double shift) = (row.Body.Coefficients[place], value * row.Body.Coefficients[1 - place]);
                (double first, double second) = ((row.Lower - shift) / a, (row.Upper - shift) / a);
                return (Math.Max(range.Item1, Math.Min(first, second)), Math.Min(range.Item2, Math.Max(first, second)));
            });

            // Without a threshold, to be on at zero must be no better than to be off.
            (double threshold, double upper) = RangeAt(1);
            if (RangeAt(0) is (0, 0) && threshold <= upper && upper > 0 && (threshold > 0 || unknowns[y].Cost >= 0))
            {
                switches.Add(y);
                unknowns[x] = unknowns[x] with
                {
                    Kind = UnknownKind.OnOff,
                    Upper = upper,
                    Switch = y,
                    Threshold = threshold > 0 ? threshold : 1e-100 * Math.Min(1, upper),
                    FixedCost = unknowns[y].Cost,
                };
            }
        }

        return switches;
    }

    private static QuadraticProgram Assemble(QuadraticForm form, Unknown[] unknowns, Row[] rows)
    {
        Dictionary<int, int> places = unknowns.Index().ToDictionary(pair => pair.Item.Variable, pair => pair.Index);
        MatrixView q = MatrixView.Allocate(unknowns.Length, unknowns.Length);
        MatrixView a = MatrixView.Allocate(unknowns.Length, rows.Length);
        foreach (QuadraticBlock block in form.Blocks)
        {
            foreach ((int first, int second, double weight) in block.Entries)
            {
                (int i, int j) = (places[block.Variables[first]], places[block.Variables[second]]);
                q[i, j] += weight / 2;
                q[j, i] += weight / 2;
            }
        }

        var sides = new Interval[rows.Length];
        foreach ((int k, (LinearForm body, double lower, double upper)) in rows.Index())
        {
            double length = body.Coefficients.Aggregate(0.0, double.Hypot), scale = Math.ScaleB(1, -Math.ILogB(length));
            sides[k] = new(lower * scale, upper * scale);
            for (int e = 0; e < body.Count; e++)
            {
                a[places[body.Nodes[e]], k] = scale * body.Coefficients[e];
            }
        }

        return new(q, unknowns, form.Rest.Constant, a, sides);
    }
}
