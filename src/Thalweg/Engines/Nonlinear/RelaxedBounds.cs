using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>
/// Builds the standard form of a problem, with its bounds and sides moved out a little so that it has an interior.
/// </summary>
/// <remarks>
/// Points are judged and reported after projection on the true bounds; where that harms them, the margins shrink.
/// </remarks>
internal sealed class RelaxedBounds
{
    private const double Shrinkage = 0.01;

    /// <summary>Projecting one variable, or a scaled slack, moves an unscaled row by at most this many margins.</summary>
    private const double RowAllowance = 10;

    private readonly List<double> _margins = [];
    private readonly double[] _lower, _upper;

    /// <summary>Variables marked exact keep their bounds, since a function may be undefined beyond them.</summary>
    public RelaxedBounds(ScaledProblem problem, double[] lower, double[] upper, bool[] isExact, double margin)
    {
        KktPattern pattern = problem.Pattern;
        List<Slack> slacks = [];
        for (int i = 0; i < pattern.Rows.Length; i++)
        {
            if (ScaledProblem.HasInterior(problem.RowAt(i).Lower, problem.RowAt(i).Upper))
            {
                slacks.Add(new(i, -1));
            }
        }

        int n = problem.VariableCount;
        (_lower, _upper) = (new double[n + slacks.Count], new double[n + slacks.Count]);
        var influence = new double[n];
        for (int k = 0; k < pattern.JacobianColumn.Length; k++)
        {
            ref double largest = ref influence[pattern.JacobianColumn[k]];
            largest = Math.Max(largest, Math.Abs(problem.Tape.Gradients.Entries[pattern.JacobianSource[k]]));
        }

        List<Bound> bounds = [];
        for (int j = 0; j < n; j++)
        {
            int variable = pattern.Variables[j];
            double own = isExact[variable] || influence[j] == 0 ? 0 : margin / Math.Max(1, influence[j] / RowAllowance);
            Add(bounds, j, lower[variable], upper[variable], own);
        }

        for (int k = 0; k < slacks.Count; k++)
        {
            Row row = problem.RowAt(slacks[k].Row);
            double scale = problem.RowScales[slacks[k].Row];
            Add(bounds, n + k, scale * row.Lower, scale * row.Upper, margin * Math.Min(1, RowAllowance * scale));
        }

        Form = new(problem, [.. slacks], [.. bounds]);
    }

    public StandardForm Form { get; }

    /// <summary>Marks the slots, and so the variables, under an operator that is not defined everywhere.</summary>
    public static bool[] FindExactVariables(Tape tape)
    {
        var isExact = new bool[tape.FirstOutput];
        for (int slot = tape.FirstOutput - 1; slot >= tape.VariableCount; slot--)
        {
            if (isExact[slot] || tape.Operators[slot]?.IsDefinedOn(Interval.Entire) == false)
            {
                foreach (int child in tape.ChildrenOf(slot))
                {
                    isExact[child] = true;
                }
            }
        }

        return isExact;
    }

    /// <summary>An iterate at a point inside the bounds, with each slack near its row's value and all duals zero.</summary>
    public Iterate IterateAt(double[] point, double push)
    {
        var iterate = new Iterate(Form);
        int n = Form.Problem.VariableCount;
        for (int j = 0; j < n; j++)
        {
            iterate.Point[j] = point[Form.Problem.Pattern.Variables[j]];
        }

        Form.Problem.TryEvaluate(iterate.Point, iterate.Residuals, out _, out _);
        for (int j = n; j < Form.Size; j++)
        {
            iterate.Point[j] = StartingPoint.Inside(iterate.Residuals[Form.Slacks[j - n].Row], _lower[j], _upper[j], push);
        }

        for (int b = 0; b < Form.Bounds.Length; b++)
        {
            Bound bound = Form.Bounds[b];
            iterate.Distances[b] = bound.Sign * (iterate.Point[bound.Variable] - bound.Value) is > 0 and double distance
                ? distance
                : Math.Min(push, bound.Width / 2);
        }

        return iterate;
    }

    /// <summary>Projects an iterate on the true bounds and evaluates it there. False where a function is undefined.</summary>
    public bool TryProject(Iterate iterate)
    {
        for (int j = 0; j < Form.Size; j++)
        {
            iterate.Point[j] = Math.Clamp(iterate.Point[j], _lower[j], _upper[j]);
        }

        // A distance outside counts too: times its dual, it is what the objective gained from the margin.
        for (int b = 0; b < _margins.Count; b++)
        {
            iterate.Distances[b] = Math.Abs(iterate.Distances[b] - _margins[b]);
        }

        return Form.TryComplete(iterate);
    }

    /// <summary>Shrinks the margins, and brings the iterate inside them. False where a function is undefined.</summary>
    public bool TryTighten(Iterate iterate)
    {
        for (int b = 0; b < _margins.Count; b++)
        {
            Bound bound = Form.Bounds[b];
            double shift = (1 - Shrinkage) * _margins[b], distance = iterate.Distances[b];
            Form.Bounds[b] = bound = bound with { Value = bound.Value + (bound.Sign * shift) };
            _margins[b] -= shift;
            iterate.Distances[b] = Math.Max(distance - shift, Shrinkage * distance);
            if (distance - shift < iterate.Distances[b])
            {
                iterate.Point[bound.Variable] = bound.Value + (bound.Sign * iterate.Distances[b]);
            }
        }

        return Form.TryComplete(iterate);
    }

    private void Add(List<Bound> bounds, int variable, double lower, double upper, double margin)
    {
        (_lower[variable], _upper[variable]) = (lower, upper);
        double from = lower - margin, to = upper + margin;
        if (double.IsFinite(lower))
        {
            bounds.Add(new(variable, 1, from, to - from));
            _margins.Add(lower - from);
        }

        if (double.IsFinite(upper))
        {
            bounds.Add(new(variable, -1, to, to - from));
            _margins.Add(to - upper);
        }
    }
}
