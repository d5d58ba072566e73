using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Builds the <see cref="Formulation"/> of a problem, choosing for each row and subexpression the best way to relax it.
/// </summary>
internal sealed class Reformulator
{
    private readonly Problem _problem;
    private readonly MethodLog _log;
    private readonly Deadline _deadline;
    private readonly CurvatureAnalysis _curvature;
    private readonly ColumnTable _columns;
    private readonly NodeImages _images;
    private readonly FactorPolicy _policy;
    private readonly FormAccumulator _scratch = new();
    private readonly List<LinearRow> _rows = [];
    private readonly List<LinearRow> _propagatedRows = [];
    private readonly List<LinearRow> _nonlinearRows = [];

    private Reformulator(Problem problem, MethodLog log, Deadline deadline)
    {
        _problem = problem;
        _log = log;
        _deadline = deadline;
        _curvature = new(problem, deadline);
        _columns = new(problem);
        _images = new(problem, _curvature, _columns, deadline);

        // Products of binaries are left alone, since their linear rows are exact.
        HashSet<int> switched = log["structure.diagonal"].Enabled ? OnOffVariables.Find(problem) : [];
        _policy = new(block => log["structure.squares"].Enabled && !block.Variables.All(_columns.IsBinary), switched.Contains);
    }

    public static IReadOnlyList<MethodSwitch> Methods { get; } =
    [
        new("structure.squares", "Write convex quadratics as sums of squares, and complete squares for propagation"),
        new("structure.diagonal", "Give the on/off variables of a convex quadratic squares of their own, for perspective cuts"),
        new("structure.signomials", "Relax a product of powers also as a sum of logarithms"),
        new("structure.assignment", "Multiply assignment rows by binaries, and on small problems by their products"),
        new("structure.univariate", "Relax a function of one variable by its true envelope, however it is written"),
        new("structure.floor", "Bound free variables by a separable function that stays below a polynomial objective"),
        new("structure.cones", "Recognise second-order cones and norms, and disaggregate them"),
        new(ConeFormulation.BinaryNorms, "Relax the binary entries of a cone together, by the convex envelope of their norm"),
        new("structure.convexity", "Cut subexpressions that are convex or concave as a whole by their tangents"),
        new("structure.quotients", "Relax a quotient also as the product that gives its numerator"),
        new("structure.binary-products", "Replace products with a binary factor by linear rows"),
    ];

    /// <summary>The formulation; null if time ran out.</summary>
    public static Formulation? Build(Problem problem, MethodLog log, Deadline deadline)
    {
        Method univariate = log["structure.univariate"];
        Problem Collapse(Problem whole) => univariate.Enabled ? UnivariateFunctions.Collapse(whole, deadline) : whole;
        Problem collapsed = Collapse(problem);
        univariate.Successes += ReferenceEquals(collapsed, problem) ? 0 : 1;
        Problem? floor = log["structure.floor"].Enabled && SeparableFloor.Of(problem) is { } found ? Collapse(found) : null;
        return new Reformulator(collapsed, log, deadline).Build(floor) is { } formulation
            ? formulation with { Problem = problem }
            : null;
    }

    private Formulation? Build(Problem? floor)
    {
        foreach (Row row in _problem.Rows.Where(row => !_problem.Graph.IsLinear(row.Body)).TakeWhile(_ => !_deadline.Expired))
        {
            AddNonlinear(row);
        }

        var cones = new ConeFormulation(_problem, _columns, _log);
        cones.Enforced.ForEach(AddEnforced);
        LinearForm objective = _problem.Graph.IsLinear(_problem.Objective)
            ? _problem.Objective
            : _images.Of(Decompose(_problem.Objective));
        if (floor is not null && _log.TryUse("structure.floor"))
        {
            // The objective gets a column, so that its cut-off reaches the floor.
            objective = ColumnTable.FormOf(_columns.AffineOf(objective));
            _scratch.Add(new NodeImages(floor, new(floor, _deadline), _columns, _deadline).Of(floor.Objective));
            _scratch.Add(objective, -1);
            _propagatedRows.Add(LinearRow.Of(_scratch.Take(), double.NegativeInfinity, 0));
        }

        if (_deadline.Expired)
        {
            return null;
        }

        _rows.AddRange(_log["structure.assignment"].Enabled
            ? AssignmentProducts.Rows(_problem, _columns, _log["structure.assignment"])
            : []);
        var enforcement = new TermEnforcement(_problem, _columns, _images, _curvature, _log);
        bool isConvex = enforcement.Assign(objective, _nonlinearRows, DisaggregateNorms());
        _rows.AddRange(enforcement.Rows);
        _propagatedRows.AddRange(enforcement.PropagatedRows);
        var logarithms = new LogarithmicForms(_problem, _columns);
        foreach ((int node, Affine image) in _images.Monomials
            .Where(entry => logarithms.IsNeeded(entry.Image.Column) && !_deadline.Expired))
        {
            if (Monomial.Of(_problem.Graph, node, _curvature.Ranges) is { } monomial && _log["structure.signomials"].Enabled
                && logarithms.RowFor(monomial, image, _images, _curvature[node] != Curvature.Unknown) is { } row
                && _log.TryUse("structure.signomials"))
            {
                _rows.Add(row);
            }
        }

        Box bounds = _columns.Ranges();
        IEnumerable<Row> linear =
            _problem.Rows.Where(row => _problem.Graph.IsLinear(row.Body) && !row.IsFree).Concat(cones.Signs);
        _rows.InsertRange(
            0, linear.Where(row => !TryAsBounds(row, bounds)).Select(row => LinearRow.Of(row.Body, row.Lower, row.Upper)));
        return new()
        {
            Problem = _problem,
            Bounds = bounds,
            IsIntegral = [.. _columns.IsIntegral],
            Objective = objective,
            Rows = [.. _rows],
            PropagatedRows = [.. _propagatedRows],
            NonlinearRows = [.. _nonlinearRows],
            Terms = [.. _columns.Terms],
            Definitions = [.. _columns.Definitions],
            Integers = [.. Enumerable.Range(0, _problem.VariableCount).Where(j => _problem.IsInteger[j])],
            IsConvex = isConvex,
        };
    }

    private SquareDecomposition Decompose(LinearForm form) =>
        SquareDecomposition.Of(_problem.Graph, form, _policy, _scratch, _deadline);

    /// <summary>A row whose sum already has a column becomes that column's bounds, which its terms then see.</summary>
    private bool TryAsBounds(Row row, Box bounds)
    {
        if (_columns.FindAffine(row.Body) is not { } sum || _columns.IsIntegral[sum.Column])
        {
            return false;
        }

        Interval range = bounds[sum.Column].Intersect(new Interval(row.Lower, row.Upper) / sum.Scale);
        if (!range.IsEmpty)
        {
            (bounds.Lower[sum.Column], bounds.Upper[sum.Column]) = range;
        }

        return !range.IsEmpty;
    }

    private void AddNonlinear(Row row)
    {
        bool isOneSided = double.IsFinite(row.Lower) != double.IsFinite(row.Upper);
        if (!isOneSided)
        {
            AddEnforced(LinearRow.Of(_images.Of(row.Body), row.Lower, row.Upper));
        }

        if (double.IsFinite(row.Upper))
        {
            AddAtMostZero(row.Body.WithConstant(-row.Upper), isOneSided);
        }

        if (double.IsFinite(row.Lower))
        {
            AddAtMostZero(row.Body.Times(-1).WithConstant(row.Lower), isOneSided);
        }
    }

    /// <summary>Adds one side of a row. Where the row is there already, adds only what structure gives beyond it.</summary>
    private void AddAtMostZero(LinearForm form, bool isAlone)
    {
        SquareDecomposition parts = Decompose(form);
        SquareDecomposition completed = parts.Completed(_problem.Graph, _scratch);
        Cone? cone = Cone.Find(completed, _curvature.Ranges);
        bool isCone = cone is not null && _log.TryUse("structure.cones");
        if (isCone)
        {
            AddCone(cone!);
        }
        else if (isAlone || parts.ConvexBlocks.Count > 0 || parts.Squares.Exists(square => square.Base.Count > 1))
        {
            AddEnforced(LinearRow.Of(_images.Of(parts), double.NegativeInfinity, 0));
        }

        // Cones do not propagate, and completed squares do so better than their terms.
        bool isShifted = completed.Squares.Take(parts.Squares.Count).Any(square => square.Base.Constant != 0);
        if ((isCone || isShifted) && _log.TryUse("structure.squares", parts.ConvexBlocks.Count == 0))
        {
            _propagatedRows.Add(LinearRow.Of(_images.Of(completed), double.NegativeInfinity, 0));
        }
    }

    private void AddEnforced(LinearRow row)
    {
        _nonlinearRows.Add(row);
        if (double.IsFinite(row.Lower) || double.IsFinite(row.Upper))
        {
            _rows.Add(row);
        }
    }

    private void AddCone(Cone cone)
    {
        Affine scale = _images.AffineOf(cone.Left);
        Interval range = _columns.RangeOf(scale);
        if (cone.Right is null && range.Lower < 0)
        {
            scale = range.Upper <= 0 ? new(scale.Column, -scale.Scale, -scale.Offset) : new(_columns.Unary(new Abs(), scale));
        }

        LinearForm limit = cone.Right is null ? ColumnTable.FormOf(scale) : _images.Of(cone.Right);
        AddEnforced(Disaggregate(cone.Parts, scale, limit, owner: null, isWithinScale: cone.Right is null));
    }

    /// <summary>Gives each part a column for part^2 / scale, and returns the row that their sum is at most the limit.</summary>
    private LinearRow Disaggregate(LinearForm[] parts, Affine scale, LinearForm limit, int? owner, bool isWithinScale)
    {
        int[] shares = [.. parts.Select(_images.AffineOf).ToArray().Select(part => _columns.Define(
            new ConeTerm(_columns.Count, part, scale) { Owner = owner ?? _columns.Count, IsWithinScale = isWithinScale },
            Interval.NonNegative))];
        _scratch.Add(limit, -1);
        Array.ForEach(shares, share => _scratch.Add(share, 1));
        return LinearRow.Of(_scratch.Take(), double.NegativeInfinity, 0);
    }

    /// <summary>For the column of each Euclidean norm, the row of its disaggregated cone.</summary>
    private Dictionary<int, LinearRow> DisaggregateNorms()
    {
        Dictionary<int, LinearRow> norms = [];
        foreach ((int column, LinearForm whole) in _images.Wholes.ToArray())
        {
            if (whole is { Coefficients: [1], Constant: 0 } && _curvature.NormParts(whole.Nodes[0]) is { } parts
                && _log.TryUse("structure.cones"))
            {
                norms[column] = Disaggregate(parts, new(column), LinearForm.OfNode(column), column, isWithinScale: true);
            }
        }

        return norms;
    }
}
