using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Works from the rows down to find the sides on which each column must follow its definition, and adds the rows and terms
/// that hold it there.
/// </summary>
internal sealed class TermEnforcement(
    Problem problem, ColumnTable columns, NodeImages images, CurvatureAnalysis curvature, MethodLog log)
{
    /// <summary>With more products of binaries than this, their rows join the relaxation only when violated.</summary>
    private const int MostLinearizedProducts = 8000;

    private const double LargestLinearizedBound = 1e6;

    public List<LinearRow> Rows { get; } = [];

    public List<LinearRow> PropagatedRows { get; } = [];

    /// <summary>Sets the needs of every term, and returns whether all of them are convex.</summary>
    public bool Assign(LinearForm objective, List<LinearRow> nonlinearRows, Dictionary<int, LinearRow> norms)
    {
        Box ranges = columns.Ranges();
        var needs = new Needs[columns.Count];
        Demand(objective.Nodes, objective.Coefficients, Needs.Under, needs);
        foreach (LinearRow row in nonlinearRows)
        {
            Needs sides = (double.IsFinite(row.Upper) ? Needs.Under : 0) | (double.IsFinite(row.Lower) ? Needs.Over : 0);
            Demand(row.Columns, row.Values, sides, needs);
        }

        var builder = new RowBuilder(columns.Count);
        bool linearizes = columns.Terms.Count(term => HasBinaryFactor(term, ranges)) <= MostLinearizedProducts;
        for (int column = columns.Count - 1; column >= problem.VariableCount; column--)
        {
            (LinearForm? sum, int index) = columns.Definitions[column - problem.VariableCount];
            if (sum is not null)
            {
                Demand(sum.Nodes, sum.Coefficients, needs[column], needs);
                bool isUsed = needs[column] != Needs.None || problem.Graph.IsLinear(sum);
                (isUsed ? Rows : PropagatedRows).Add(new([.. sum.Nodes, column], [.. sum.Coefficients, -1], 0, 0));
                continue;
            }

            Term term = columns.Terms[index];
            term.Needs = columns.Exact.Contains(column) ? Needs.None : needs[column];
            TreatAsWhole(term, norms.GetValueOrDefault(column), ranges);
            term.PassNeeds(ranges, needs);
            if (log.TryUse("structure.binary-products", linearizes && term.Needs != Needs.None && HasBinaryFactor(term, ranges)))
            {
                Linearize(term, ranges, builder);
            }
            else if (images.Quotients.TryGetValue(column, out ProductTerm? product)
                && log.TryUse("structure.quotients", term.Needs != Needs.None))
            {
                product.Needs = term.Needs.Times(-product.Left.Scale).Times(ranges[product.Right]);
                columns.Terms.Add(product);
            }
        }

        return columns.Terms.TrueForAll(term => term.IsImplied || term.IsConvexWhereNeeded(ranges));
    }

    private static void Demand(int[] summands, double[] coefficients, Needs sides, Needs[] needs)
    {
        for (int k = 0; k < summands.Length; k++)
        {
            needs[summands[k]] |= sides.Times(coefficients[k]);
        }
    }

    /// <summary>
    /// Hands the convex side of a term that heads a convex or concave subexpression to a cone or to tangents of the whole.
    /// </summary>
    private void TreatAsWhole(Term term, LinearRow? norm, Box ranges)
    {
        if (!images.Wholes.TryGetValue(term.Result.Column, out LinearForm? whole))
        {
            return;
        }

        Needs side = curvature[whole.Nodes[0]].Times(whole.Coefficients[0]).IsConvex() ? Needs.Under : Needs.Over;
        if ((term.Needs & side) == 0)
        {
            return;
        }

        if (norm is not null)
        {
            Rows.Add(norm);
            foreach (int share in norm.Columns.Where(column => column != term.Result.Column))
            {
                columns.Terms[columns.Definitions[share - problem.VariableCount].Term].Needs = Needs.Under;
            }

            term.Needs &= ~side;
        }
        else if (log.TryUse("structure.convexity"))
        {
            columns.Terms.Add(new TapeTerm(term.Result.Column, problem.Graph, whole, ranges) { Needs = side });
            term.Needs &= ~side;
        }
    }

    private bool HasBinaryFactor(Term term, Box ranges) => term is ProductTerm product
        && (columns.IsBinary(product.Left.Column) || columns.IsBinary(product.Right.Column))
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
                    Rows.Add(builder.ToRow());
                }
            }

            term.Needs &= isExact ? ~side.AsNeed() : Needs.Both;
        }
    }
}
