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
    /// <summary>With more products of binaries than this, their rows join the relaxation only when violated.</summary>
    private const int MostLinearizedProducts = 8000;

    private const double LargestLinearizedBound = 1e6;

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

        LinearForm objective = _problem.Graph.IsLinear(_problem.Objective)
            ? _problem.Objective
            : _images.Of(Decompose(_problem.Objective));
        if (floor is not null && Use("structure.floor"))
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
        bool isConvex = AssignNeeds(objective);
        var logarithms = new LogarithmicForms(_problem, _columns);
        foreach ((int node, Affine image) in _images.Monomials
            .Where(entry => logarithms.IsNeeded(entry.Image.Column) && !_deadline.Expired))
        {
            if (Monomial.Of(_problem.Graph, node, _curvature.Ranges) is { } monomial && _log["structure.signomials"].Enabled
                && logarithms.RowFor(monomial, image, _images, _curvature[node] != Curvature.Unknown) is { } row
                && Use("structure.signomials"))
            {
                _rows.Add(row);
            }
        }

        Box bounds = _columns.Ranges();
        IEnumerable<Row> linear = _problem.Rows.Where(row => _problem.Graph.IsLinear(row.Body) && !row.IsFree);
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

    private bool Use(string name, bool applies = true)
    {
        bool used = applies && _log[name].Enabled;
        _log[name].Successes += used ? 1 : 0;
        return used;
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
        if (Cone.Find(completed, _curvature.Ranges) is { } cone && Use("structure.cones"))
        {
            AddCone(cone);
        }
        else if (isAlone || parts.ConvexBlocks.Count > 0 || parts.Squares.Exists(square => square.Base.Count > 1))
        {
            AddEnforced(LinearRow.Of(_images.Of(parts), double.NegativeInfinity, 0));
            if (completed.Squares.Take(parts.Squares.Count).All(square => square.Base.Constant == 0))
            {
                return;
            }
        }
        else if (completed.Squares.Take(parts.Squares.Count).All(square => square.Base.Constant == 0))
        {
            return;
        }

        if (Use("structure.squares", parts.ConvexBlocks.Count == 0))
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

    /// <summary>
    /// Works from the rows down to find the sides on which each column must follow its definition, and adds the rows and terms
    /// that hold it there. Returns whether all that is convex.
    /// </summary>
    private bool AssignNeeds(LinearForm objective)
    {
        Dictionary<int, LinearRow> norms = [];
        foreach ((int column, LinearForm whole) in _images.Wholes.ToArray())
        {
            if (whole is { Coefficients: [1], Constant: 0 } && _curvature.NormParts(whole.Nodes[0]) is { } parts
                && Use("structure.cones"))
            {
                norms[column] = Disaggregate(parts, new(column), LinearForm.OfNode(column), column, isWithinScale: true);
            }
        }

        Box ranges = _columns.Ranges();
        var needs = new Needs[_columns.Count];
        Demand(objective.Nodes, objective.Coefficients, Needs.Under, needs);
        foreach (LinearRow row in _nonlinearRows)
        {
            Needs sides = (double.IsFinite(row.Upper) ? Needs.Under : 0) | (double.IsFinite(row.Lower) ? Needs.Over : 0);
            Demand(row.Columns, row.Values, sides, needs);
        }

        var builder = new RowBuilder(_columns.Count);
        bool linearizes = _columns.Terms.Count(term => HasBinaryFactor(term, ranges)) <= MostLinearizedProducts;
        for (int column = _columns.Count - 1; column >= _problem.VariableCount; column--)
        {
            (LinearForm? sum, int index) = _columns.Definitions[column - _problem.VariableCount];
            if (sum is not null)
            {
                Demand(sum.Nodes, sum.Coefficients, needs[column], needs);
                bool isUsed = needs[column] != Needs.None || _problem.Graph.IsLinear(sum);
                (isUsed ? _rows : _propagatedRows).Add(new([.. sum.Nodes, column], [.. sum.Coefficients, -1], 0, 0));
                continue;
            }

            Term term = _columns.Terms[index];
            term.Needs = _columns.Exact.Contains(column) ? Needs.None : needs[column];
            TreatAsWhole(term, norms.GetValueOrDefault(column), ranges);
            term.PassNeeds(ranges, needs);
            if (Use("structure.binary-products", linearizes && term.Needs != Needs.None && HasBinaryFactor(term, ranges)))
            {
                Linearize(term, ranges, builder);
            }
            else if (_images.Quotients.TryGetValue(column, out ProductTerm? product)
                && Use("structure.quotients", term.Needs != Needs.None))
            {
                product.Needs = term.Needs.Times(-product.Left.Scale).Times(ranges[product.Right]);
                _columns.Terms.Add(product);
            }
        }

        return _columns.Terms.TrueForAll(term => term.IsImplied || term.IsConvexWhereNeeded(ranges));
    }

    private static void Demand(int[] columns, double[] coefficients, Needs sides, Needs[] needs)
    {
        for (int k = 0; k < columns.Length; k++)
        {
            needs[columns[k]] |= sides.Times(coefficients[k]);
        }
    }

    /// <summary>
    /// Hands the convex side of a term that heads a convex or concave subexpression to a cone or to tangents of the whole.
    /// </summary>
    private void TreatAsWhole(Term term, LinearRow? norm, Box ranges)
    {
        if (!_images.Wholes.TryGetValue(term.Result.Column, out LinearForm? whole))
        {
            return;
        }

        Needs side = _curvature[whole.Nodes[0]].Times(whole.Coefficients[0]).IsConvex() ? Needs.Under : Needs.Over;
        if ((term.Needs & side) == 0)
        {
            return;
        }

        if (norm is not null)
        {
            _rows.Add(norm);
            foreach (int share in norm.Columns.Where(column => column != term.Result.Column))
            {
                _columns.Terms[_columns.Definitions[share - _problem.VariableCount].Term].Needs = Needs.Under;
            }

            term.Needs &= ~side;
        }
        else if (Use("structure.convexity"))
        {
            _columns.Terms.Add(new TapeTerm(term.Result.Column, _problem.Graph, whole, ranges) { Needs = side });
            term.Needs &= ~side;
        }
    }

    private bool HasBinaryFactor(Term term, Box ranges) => term is ProductTerm product
        && (_columns.IsBinary(product.Left.Column) || _columns.IsBinary(product.Right.Column))
        && Math.Max(ranges[product.Left].Magnitude, ranges[product.Right].Magnitude) <= LargestLinearizedBound;

    /// <summary>With a binary factor, the estimators of the whole range are exact at every solution.</summary>
    private void Linearize(Term term, Box ranges, RowBuilder builder)
    {
        foreach (Side side in Enum.GetValues<Side>().Where(side => term.Needs.Has(side)))
        {
            bool isExact = true;
            foreach (double corner in term.InitialParameters(side, ranges))
            {
                builder.Clear();
                isExact &= term.TryEstimate(side, corner, ranges, builder) && builder.TryFinish(ranges, term.Result.Column);
                if (isExact && builder.Count > 1)
                {
                    _rows.Add(builder.ToRow());
                }
            }

            term.Needs &= isExact ? ~side.AsNeed() : Needs.Both;
        }
    }
}
