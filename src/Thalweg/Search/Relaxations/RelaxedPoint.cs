using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>A term that a point misses on a side, by an amount that is infinite where the term is undefined.</summary>
internal readonly record struct TermViolation(int Term, Side Side, double Amount);

/// <summary>A point of the relaxation, and what keeps it from being a solution.</summary>
internal sealed class RelaxedPoint(Formulation formulation)
{
    /// <summary>A row or term that is missed by less than this is not worth enforcing.</summary>
    private const double Negligible = 1e-9;

    private readonly bool[] _isRelevant = new bool[formulation.ColumnCount];
    private readonly long _termWork = formulation.Terms.Sum(term => term.Work);

    public double[] Values { get; } = new double[formulation.ColumnCount];

    /// <summary>The same variables, with every other column at its true value.</summary>
    public double[] TrueValues { get; } = new double[formulation.ColumnCount];

    public List<int> Fractional { get; } = [];

    public List<OrderedSet> ViolatedSets { get; } = [];

    /// <summary>
    /// The violated terms that play a part in a violated row, or in an objective that is truly worse than it seems.
    /// </summary>
    public List<TermViolation> ViolatedTerms { get; } = [];

    /// <summary>The largest violation of a nonlinear row at the true values.</summary>
    public double RowViolation { get; private set; }

    public double TrueObjective { get; private set; }

    public bool IsIntegral => Fractional.Count == 0 && ViolatedSets.Count == 0;

    public long Work { get; private set; }

    /// <summary>Takes a new point, moved into the box.</summary>
    public void Set(ReadOnlySpan<double> values, Box box)
    {
        for (int column = 0; column < Values.Length; column++)
        {
            Values[column] = box[column].Clamp(values[column]);
        }

        Values.CopyTo(TrueValues, 0);
        formulation.Lift(TrueValues);
        Examine(strictly: false);
    }

    /// <summary>Finds the violations. Strictly, any error counts, however small and wherever it is.</summary>
    public void Examine(bool strictly)
    {
        Fractional.Clear();
        foreach (int variable in formulation.Integers)
        {
            if (Math.Abs(Values[variable] - Math.Round(Values[variable])) > (strictly ? 0 : Tolerances.Integrality))
            {
                Fractional.Add(variable);
            }
        }

        ViolatedSets.Clear();
        foreach (OrderedSet set in formulation.Problem.Sets)
        {
            if (Support(set, strictly ? 0 : Negligible) is var (first, last) && last - first >= set.Width)
            {
                ViolatedSets.Add(set);
            }
        }

        MarkRelevant();
        ViolatedTerms.Clear();
        for (int index = 0; index < formulation.Terms.Length; index++)
        {
            Term term = formulation.Terms[index];
            if (strictly || term.Owner < 0 || _isRelevant[term.Owner])
            {
                Examine(index, term, strictly);
            }
        }

        Work += (4L * Values.Length) + _termWork;
    }

    /// <summary>The places in the set of its first and last members beyond a size; they cross if there is none.</summary>
    public (int First, int Last) Support(OrderedSet set, double size)
    {
        int first = 0, last = set.Variables.Length - 1;
        for (; first <= last && Math.Abs(Values[set.Variables[first]]) <= size; first++)
        {
        }

        for (; last > first && Math.Abs(Values[set.Variables[last]]) <= size; last--)
        {
        }

        return (first, last);
    }

    private void Examine(int index, Term term, bool strictly)
    {
        double value = term.Value(Values), excess = value - term.Result.At(Values);
        Side side = excess > 0 || (double.IsNaN(excess) && term.Needs != Needs.Over) ? Side.Under : Side.Over;
        if (!double.IsFinite(value))
        {
            ViolatedTerms.Add(new(index, side, double.PositiveInfinity));
        }
        else if (strictly ? excess != 0 : term.Needs.Has(side) && Math.Abs(excess) > Negligible + (1e-13 * Math.Abs(value)))
        {
            ViolatedTerms.Add(new(index, side, Math.Abs(excess)));
        }
    }

    private void MarkRelevant()
    {
        Array.Clear(_isRelevant);
        RowViolation = 0;
        foreach (LinearRow row in formulation.NonlinearRows)
        {
            double violation = row.ViolationAt(TrueValues);
            RowViolation = double.IsNaN(violation) ? double.PositiveInfinity : Math.Max(RowViolation, violation);
            if (!IsIntegral)
            {
                violation = Math.Max(
                    double.IsFinite(row.Upper) ? WorstCase(row.Columns, row.Values, 1) - row.Upper : violation,
                    double.IsFinite(row.Lower) ? WorstCase(row.Columns, row.Values, -1) + row.Lower : violation);
            }

            Mark(violation <= 0.1 * Tolerances.Feasibility ? [] : row.Columns);
            Work += 2L * row.Columns.Length;
        }

        TrueObjective = formulation.Objective.At(TrueValues);
        LinearForm objective = formulation.Objective;
        double worst = IsIntegral ? TrueObjective : objective.Constant + WorstCase(objective.Nodes, objective.Coefficients, 1);
        Mark(double.IsFinite(worst) && worst - objective.At(Values) <= Negligible ? [] : objective.Nodes);
        for (int column = Values.Length - 1; column >= formulation.VariableCount; column--)
        {
            if (_isRelevant[column])
            {
                (LinearForm? sum, int term) = formulation.Definitions[column - formulation.VariableCount];
                Mark(sum?.Nodes ?? formulation.Terms[term].Arguments);
            }
        }
    }

    /// <summary>
    /// The most that sign x the sum can be with each column at its value or its true value. At a fractional point cuts hold some
    /// columns beyond their true values, which must not hide the errors of the others.
    /// </summary>
    private double WorstCase(int[] columns, double[] coefficients, double sign)
    {
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            sum += Math.Max(sign * coefficients[k] * Values[columns[k]], sign * coefficients[k] * TrueValues[columns[k]]);
        }

        return sum;
    }

    private void Mark(int[] columns)
    {
        foreach (int column in columns)
        {
            _isRelevant[column] = true;
        }
    }
}
