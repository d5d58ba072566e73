using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Verification;

internal enum ViolationKind
{
    Bound,
    Integrality,
    Constraint,
    OrderedSet,
    Cone,

    /// <summary>A value is not a number, or an expression is undefined at the point.</summary>
    Undefined,
}

/// <summary>One failed condition, by the name of its variable, constraint or set. A row's or cone's amount is scaled.</summary>
internal readonly record struct Violation(ViolationKind Kind, string Name, double Amount);

/// <summary>The verdict on a point. The objective is in the model's own sense, and NaN where it is undefined.</summary>
internal sealed record PointCheck(double Objective, double MaxViolation, IReadOnlyList<Violation> Violations)
{
    public bool IsFeasible => Violations.Count == 0;
}

/// <summary>
/// Checks points on the model as the user wrote it. Bounds and integers are exact. A constraint holds if its violation is at
/// most 1e-6 x max(1, 1e-3 x its largest summand), and a member of an ordered set is zero within 1e-6. A cone holds if its
/// <see cref="ConeResidual"/>, with the entries scaled as constraints are, is at most 1e-6. For one thread.
/// </summary>
internal sealed class PointChecker(ModelSnapshot model)
{
    private const int SmallCone = 64;

    private readonly ExprEvaluator _evaluator = new(model.Program);
    private readonly ConeResidual _residual = new(model.Deadline);

    /// <summary>Checks the point, listing the first violations up to a limit of at least one.</summary>
    public PointCheck Check(ReadOnlySpan<double> point, int listLimit = int.MaxValue)
    {
        var findings = new Findings(listLimit);
        for (int j = 0; j < model.Variables.Length; j++)
        {
            CheckVariable(model.Variables[j], point[j], findings);
        }

        _evaluator.Evaluate(point);
        for (int i = 0; i < model.Constraints.Length; i++)
        {
            CheckConstraint(i, point, findings);
        }

        foreach (SpecialOrderedSet set in model.Sets)
        {
            findings.Add(ViolationKind.OrderedSet, set, ViolationOf(set, point), Tolerances.Feasibility);
        }

        // Cones can be dear to check, so they come only while the list has room.
        for (int c = 0, root = model.ObjectiveRoot + 1; c < model.Cones.Length && !findings.IsFull; c++)
        {
            CheckCone(model.Cones[c], root, findings, isVerdict: listLimit == 1);
            root += model.Cones[c].Entries.Length;
        }

        double objective = _evaluator.ValueOf(model.ObjectiveRoot);
        if (double.IsNaN(objective))
        {
            findings.Add(ViolationKind.Undefined, "the objective", double.PositiveInfinity, 0);
        }

        return new(objective, findings.Largest, findings.Violations);
    }

    private static void CheckVariable(in VariableState state, double value, Findings findings)
    {
        if (!double.IsFinite(value))
        {
            findings.Add(ViolationKind.Undefined, state.Variable, double.PositiveInfinity, 0);
            return;
        }

        double outside = Math.Max(state.Lower - value, value - state.Upper);
        findings.Add(
            ViolationKind.Bound, state.Variable,
            state.Variable.IsSemicontinuous ? Math.Min(outside, Math.Abs(value)) : outside,
            0);
        if (state.IsInteger)
        {
            findings.Add(ViolationKind.Integrality, state.Variable, Math.Abs(value - Math.Round(value)), 0);
        }
    }

    private void CheckConstraint(int index, ReadOnlySpan<double> point, Findings findings)
    {
        (Constraint constraint, double lower, double upper) = model.Constraints[index];
        double value = _evaluator.ValueOf(index);
        if (double.IsNaN(value))
        {
            findings.Add(ViolationKind.Undefined, constraint, double.PositiveInfinity, 0);
        }
        else if (constraint.Indicator is not { } indicator || point[indicator.Index] > 0.5 == constraint.IndicatorValue)
        {
            double scale = ScaleOf(index);
            findings.Add(
                ViolationKind.Constraint, constraint, Math.Max(lower - value, value - upper) / scale, Tolerances.Feasibility);
        }
    }

    private void CheckCone(ConeConstraint cone, int firstRoot, Findings findings, bool isVerdict)
    {
        int count = cone.Entries.Length;
        Span<double> values = count <= SmallCone ? stackalloc double[count] : new double[count];
        Span<double> scales = count <= SmallCone ? stackalloc double[count] : new double[count];
        for (int k = 0; k < count; k++)
        {
            (values[k], scales[k]) = (_evaluator.ValueOf(firstRoot + k), ScaleOf(firstRoot + k));
        }

        ViolationKind kind = values.Contains(double.NaN) ? ViolationKind.Undefined : ViolationKind.Cone;
        findings.Add(kind, cone, _residual.Of(cone.Shape, values, scales, isVerdict), Tolerances.Feasibility);
    }

    private double ScaleOf(int root) => Math.Max(1, Tolerances.SummandScale * _evaluator.LargestSummandOf(root));

    /// <summary>The largest member outside the best window of Type neighbours. That window holds the largest member.</summary>
    private static double ViolationOf(SpecialOrderedSet set, ReadOnlySpan<double> point)
    {
        double[] sizes = new double[set.Variables.Count];
        int largest = 0;
        for (int k = 0; k < sizes.Length; k++)
        {
            sizes[k] = Math.Abs(point[set.Variables[k].Index]);
            largest = sizes[k] > sizes[largest] ? k : largest;
        }

        return Enumerable.Range(largest - set.Type + 1, set.Type)
            .Min(first => sizes.Where((_, k) => k < first || k >= first + set.Type).DefaultIfEmpty().Max());
    }

    private sealed class Findings(int listLimit)
    {
        public List<Violation> Violations { get; } = [];

        public double Largest { get; private set; }

        public bool IsFull => Violations.Count >= listLimit;

        public void Add(ViolationKind kind, object subject, double amount, double tolerance)
        {
            Largest = Math.Max(Largest, amount);
            if (amount > tolerance && Violations.Count < listLimit)
            {
                Violations.Add(new(kind, subject.ToString()!, amount));
            }
        }
    }
}
