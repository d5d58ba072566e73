using Thalweg.Engines.Conic;
using Thalweg.Expressions;

namespace Thalweg.Search.Complex;

/// <summary>Carries the cut-off into a part of the relaxation, with the rest of it replaced by its prices.</summary>
/// <remarks>
/// Each constraint of a solved relaxation, times its dual, is an affine function that is nowhere negative on the box's solutions.
/// The objective less those of the constraints outside the part is still below the cut-off. Near the dual optimum its terms
/// outside the part almost cancel, and what is left of them is bounded over the box.
/// </remarks>
internal sealed class PricedCutoff
{
    /// <summary>The allowance for rounding here and in the duals' cones, relative to the terms.</summary>
    private const double Margin = 1e-13;

    private readonly LiftedModel _model;
    private readonly List<LinearForm> _priced = [];
    private readonly double _size;

    public PricedCutoff(LiftedModel model, PolarBox box, ConicProblem problem, int[] columns, ConicSolution solution)
    {
        _model = model;
        var sum = new FormAccumulator();
        for (int r = 0; r < problem.Rows.Count; r++)
        {
            (ConicForm row, double dual) = (problem.Rows[r], solution.RowDuals[r]);
            double side = dual > 0 ? problem.RowLower[r] : problem.RowUpper[r];
            for (int k = 0; k < row.Variables.Length && double.IsFinite(side); k++)
            {
                sum.Add(columns[row.Variables[k]], dual * row.Coefficients[k]);
            }

            _priced.Add(sum.Take().WithConstant(double.IsFinite(side) ? -dual * side : 0));
        }

        foreach ((ConicBlock cone, double[] duals) in problem.Cones.Zip(solution.ConeDuals))
        {
            foreach ((int row, int column, int variable, double coefficient, bool isImaginary) in cone.Entries)
            {
                double dual = !cone.IsMatrix ? duals[row]
                    : (row == column ? 1 : 2) * duals[((row + (isImaginary ? cone.Size : 0)) * cone.Size) + column];
                sum.Add(variable == ConicEntry.One ? LinearForm.Of(1) : LinearForm.OfNode(columns[variable]), dual * coefficient);
            }

            _priced.Add(sum.Take());
        }

        _size = _priced.Append(model.Objective).Sum(form => Math.Abs(form.Constant)
            + form.Nodes.Zip(form.Coefficients).Sum(term => Math.Abs(term.Second) * box[term.First].Magnitude));
        Work = 30 * _priced.Sum(form => 1L + form.Count);
    }

    /// <summary>The work of one <see cref="RowOver"/>.</summary>
    public long Work { get; }

    /// <summary>
    /// A form that is at most zero below the cut-off, in the columns that the part uses. Null if none is found.
    /// </summary>
    public LinearForm? RowOver(Predicate<int> isUsed, PolarBox box, double cutoff)
    {
        var sum = new FormAccumulator();
        sum.Add(_model.Objective);
        foreach (LinearForm form in _priced.Where(form => !Array.TrueForAll(form.Nodes, isUsed)))
        {
            sum.Add(form, -1);
        }

        LinearForm whole = sum.Take();
        sum.AddConstant(whole.Constant - cutoff - (Margin * _size));
        foreach ((int column, double coefficient) in whole.Nodes.Zip(whole.Coefficients))
        {
            sum.Add(isUsed(column) ? LinearForm.OfNode(column, coefficient) : LinearForm.Of((coefficient * box[column]).Lower));
        }

        LinearForm row = sum.Take();
        return double.IsFinite(row.Constant) ? row : null;
    }
}
