using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Solving;

/// <summary>
/// Turns a model into a <see cref="Problem"/> to minimise. Its first variables and rows are the model's, in order. Indicator
/// constraints and semicontinuous variables become further variables, rows and ordered sets; see also
/// <see cref="ConeTranslator"/>.
/// </summary>
internal sealed class Translator
{
    /// <summary>The largest bound of a semicontinuous variable that is written as a coefficient of its switch.</summary>
    private const double LargestSwitchedBound = 1e6;

    private readonly ModelSnapshot _model;
    private readonly List<(double Lower, double Upper, bool IsInteger)> _variables;
    private readonly List<Row> _links = [];
    private readonly List<OrderedSet> _sets;
    private readonly Dictionary<int, int> _complements = [];
    private readonly Dictionary<int, int> _slacks = [];
    private readonly List<(int Variable, int Switch)> _switches = [];
    private readonly ConeTranslator _cones;

    /// <param name="model">The model.</param>
    /// <param name="keepDomains">
    /// Whether to keep the domains of simplified expressions. A local solve leaves them to the check.
    /// </param>
    /// <param name="deadline">Ends the translation of a large model with a <see cref="DeadlineException"/>.</param>
    public Translator(ModelSnapshot model, bool keepDomains = true, Deadline? deadline = null)
    {
        _model = model;
        _variables = [.. model.Variables.Select(v => (v.Lower, v.Upper, v.IsInteger))];
        _sets = [.. model.Sets.Select(set => new OrderedSet(set.Type, [.. set.Variables.Select(v => v.Index)]))];
        for (int j = 0; j < model.Variables.Length; j++)
        {
            if (model.Variables[j] is { Variable.IsSemicontinuous: true } and ({ Lower: > 0 } or { Upper: < 0 }))
            {
                AddSwitch(j);
            }
        }

        for (int i = 0; i < model.Constraints.Length; i++)
        {
            if (model.Constraints[i].Constraint.Indicator is not null)
            {
                AddSlack(i);
            }
        }

        var builder = new GraphBuilder(_variables.Count);
        var forms = new ExprTranslator(model.Program, builder, deadline);
        _cones = new(model, forms, _variables.Count, LinkAt);
        if (_cones.VariableCount > 0)
        {
            // Operations are numbered after the variables, so they must be built again.
            _variables.AddRange(
                Enumerable.Repeat((double.NegativeInfinity, double.PositiveInfinity, false), _cones.VariableCount));
            builder = new(_variables.Count);
            forms = new(model.Program, builder, deadline);
        }

        IEnumerable<Row> rows = model.Constraints.Select((constraint, i) => Row.Of(
            _slacks.TryGetValue(i, out int slack) ? builder.Add(forms.FormOf(i), LinearForm.OfNode(slack), -1) : forms.FormOf(i),
            constraint.Lower,
            constraint.Upper));
        Problem = builder.Finish(
            [.. _variables.Select(v => v.IsInteger ? Math.Ceiling(v.Lower) : v.Lower)],
            [.. _variables.Select(v => v.IsInteger ? Math.Floor(v.Upper) : v.Upper)],
            [.. _variables.Select(v => v.IsInteger)],
            forms.FormOf(model.ObjectiveRoot).Times(model.Sign),
            rows.Concat(_links).Concat(_cones.Links(forms, builder)),
            [.. _sets],
            keepDomains);
        Problem = Problem with { Cones = [.. _cones.Cones] };
    }

    public Problem Problem { get; }

    /// <summary>The model's start values as a point of the problem, with NaN where there is none.</summary>
    public double[] Start => Lift([.. _model.Variables.Select(v => v.Start)]);

    /// <summary>Completes a point of the model to one of the problem. What depends on a NaN is NaN.</summary>
    public double[] Lift(ReadOnlySpan<double> point)
    {
        double[] values = new double[Problem.Graph.Count];
        point.CopyTo(values);
        foreach ((int variable, int on) in _switches)
        {
            values[on] = double.IsNaN(values[variable]) ? double.NaN : values[variable] == 0 ? 0 : 1;
        }

        foreach ((int binary, int complement) in _complements)
        {
            values[complement] = 1 - values[binary];
        }

        if (_slacks.Count + _cones.VariableCount > 0)
        {
            Problem.Graph.Evaluate(values);
        }

        foreach ((int index, int slack) in _slacks)
        {
            Row row = Problem.Rows[index];
            double activity = row.Body.At(values);
            values[slack] = activity - Math.Min(Math.Max(activity, row.Lower), row.Upper);
        }

        _cones.Lift(values);
        return values[..Problem.VariableCount];
    }

    /// <summary>The model's part of a point of the problem, moved exactly onto its bounds and integers.</summary>
    public double[] Restrict(ReadOnlySpan<double> point)
    {
        double[] values = point[.._model.Variables.Length].ToArray();
        for (int j = 0; j < values.Length; j++)
        {
            (Variable variable, double lower, double upper, bool isInteger, _) = _model.Variables[j];
            double inside = isInteger
                ? Math.Min(Math.Max(Math.Round(values[j]), Math.Ceiling(lower)), Math.Floor(upper))
                : Math.Min(Math.Max(values[j], lower), upper);
            bool isOff = variable.IsSemicontinuous && (lower > upper || Math.Abs(values[j]) < Math.Abs(values[j] - inside));
            values[j] = isOff || inside == 0 ? 0 : inside;
        }

        return values;
    }

    /// <summary>The value of the entry in a cone's link, while the link's own variable is zero.</summary>
    private double LinkAt(int link, double[] values)
    {
        Row row = Problem.Rows[_model.Constraints.Length + _links.Count + link];
        return row.Body.At(values) - (double.IsFinite(row.Lower) ? row.Lower : row.Upper);
    }

    /// <summary>Lower z &lt;= x &lt;= upper z for a binary z, with an ordered set in place of a side that is too large.</summary>
    private void AddSwitch(int variable)
    {
        (double lower, double upper, bool isInteger) = _variables[variable];
        if (lower > upper)
        {
            _variables[variable] = (0, 0, isInteger);
            return;
        }

        _variables[variable] = (Math.Min(lower, 0), Math.Max(upper, 0), isInteger);
        int on = AddVariable(0, 1, isInteger: true);
        _switches.Add((variable, on));
        if (lower >= -LargestSwitchedBound)
        {
            _links.Add(new(new([variable, on], [1, -lower], 0), 0, double.PositiveInfinity));
        }

        if (upper <= LargestSwitchedBound)
        {
            _links.Add(new(new([variable, on], [1, -upper], 0), double.NegativeInfinity, 0));
        }

        if (lower < -LargestSwitchedBound || upper > LargestSwitchedBound)
        {
            _sets.Add(new(1, [ComplementOf(on), variable]));
        }
    }

    /// <summary>The row holds for body - slack, and the slack is zero while the constraint is on.</summary>
    private void AddSlack(int index)
    {
        (Constraint constraint, double lower, double upper) = _model.Constraints[index];
        int slack = AddVariable(
            double.IsFinite(lower) ? double.NegativeInfinity : 0,
            double.IsFinite(upper) ? double.PositiveInfinity : 0,
            isInteger: false);
        _slacks[index] = slack;
        int indicator = constraint.Indicator!.Index;
        _sets.Add(new(1, [constraint.IndicatorValue ? indicator : ComplementOf(indicator), slack]));
    }

    private int ComplementOf(int binary)
    {
        if (!_complements.TryGetValue(binary, out int complement))
        {
            _complements[binary] = complement = AddVariable(0, 1, isInteger: true);
            _links.Add(new(new([binary, complement], [1, 1], 0), 1, 1));
        }

        return complement;
    }

    private int AddVariable(double lower, double upper, bool isInteger)
    {
        _variables.Add((lower, upper, isInteger));
        return _variables.Count - 1;
    }
}
