using System.Runtime.InteropServices;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>A variable z between 0 and Range that stands for a variable of the round, which is Origin + Direction x z.</summary>
internal record struct KnapsackItem(int Variable, VariableBound Origin, double Direction, double Weight, double Value,
    double Range);

/// <summary>
/// The relaxation sum w_k z_k - s &lt;= capacity of a row, with integers z_k &gt;= 0 and s &gt;= 0 the continuous part. It
/// comes from measuring each variable from its closest bound, simple or variable (Marchand and Wolsey 2001).
/// </summary>
internal sealed class Knapsack(CutRound round)
{
    private readonly RowSum _integral = new();
    private readonly List<KnapsackItem> _items = [];
    private readonly List<KnapsackItem> _continuous = [];
    private double _continuousValue;
    private double _continuousSquares;

    /// <summary>The integer variables.</summary>
    public Span<KnapsackItem> Items => CollectionsMarshal.AsSpan(_items);

    public double Capacity { get; private set; }

    public bool HasContinuousPart => _continuous.Count > 0;

    /// <summary>Relaxes sign x terms &lt;= 0. False if a variable has no bound, or no integer is off its bounds.</summary>
    public bool TryRelax(RowSum equation, double sign)
    {
        _integral.Clear(round.VariableCount);
        _items.Clear();
        _continuous.Clear();
        _continuousValue = _continuousSquares = 0;
        round.Search.AddWork(30 + (15 * equation.Variables.Length));
        foreach (int variable in equation.Variables)
        {
            double weight = sign * equation[variable];
            if (equation.HasCancelled(variable))
            {
                double bound = weight > 0 ? round.Lower[variable] : round.Upper[variable];
                _integral.AddToSide(-weight * (double.IsFinite(bound) ? bound : round.Value[variable]));
            }
            else if (round.Lower[variable] == round.Upper[variable])
            {
                _integral.AddToSide(-weight * round.Lower[variable]);
            }
            else if (round.IsIntegral[variable])
            {
                _integral.Add(variable, weight);
            }
            else if (!TryAddContinuous(variable, weight))
            {
                return false;
            }
        }

        return TryAddIntegers();
    }

    /// <summary>Measures an item with a finite range from its other bound.</summary>
    public void Complement(ref KnapsackItem item)
    {
        Capacity -= item.Weight * item.Range;
        VariableBound origin = VariableBound.Constant(item.Origin.Intercept + (item.Direction * item.Range));
        item = new(item.Variable, origin, -item.Direction, -item.Weight, item.Range - item.Value, item.Range);
    }

    /// <summary>
    /// Complements the items that are off their bounds and have a negative weight, and says whether there was any.
    /// </summary>
    public bool ComplementNegatives()
    {
        bool hasAny = false;
        foreach (ref KnapsackItem item in Items)
        {
            if (item is { Weight: < 0, Value: > CutRound.AtBound } && item.Value < item.Range - CutRound.AtBound
                && double.IsFinite(item.Range))
            {
                Complement(ref item);
                hasAny = true;
            }
        }

        return hasAny;
    }

    /// <summary>The distance by which a cut misses the point, given the violation and squared norm of its integer part.</summary>
    public double Efficacy(double violation, double squares, double continuousFactor) =>
        (violation - (continuousFactor * _continuousValue))
        / Math.Sqrt(squares + (continuousFactor * continuousFactor * _continuousSquares) + double.Epsilon);

    /// <summary>Writes sum g_k z_k - factor x s &lt;= side over the columns.</summary>
    public void Write(ReadOnlySpan<double> coefficients, double continuousFactor, double side, RowSum cut)
    {
        cut.Clear(round.ColumnCount);
        cut.AddToSide(side);
        for (int k = 0; k < _items.Count; k++)
        {
            Write(in Items[k], coefficients[k], cut);
        }

        foreach (ref readonly KnapsackItem item in CollectionsMarshal.AsSpan(_continuous))
        {
            Write(in item, continuousFactor * item.Weight, cut);
        }
    }

    private void Write(in KnapsackItem item, double coefficient, RowSum cut)
    {
        if (coefficient == 0)
        {
            return;
        }

        double factor = coefficient * item.Direction;
        cut.AddToSide(factor * item.Origin.Intercept);
        if (!item.Origin.IsConstant)
        {
            cut.Add(item.Origin.Column, -factor * item.Origin.Slope);
        }

        if (item.Variable < round.ColumnCount)
        {
            cut.Add(item.Variable, factor);
            return;
        }

        Relaxations.RowView row = round.Row(item.Variable - round.ColumnCount);
        cut.Add(row.Columns, row.Values, factor);
        round.Search.AddWork(10 + (3 * row.Columns.Length));
    }

    private bool TryAddContinuous(int variable, double weight)
    {
        bool isColumn = variable < round.ColumnCount;
        VariableBound below = isColumn ? round.Below[variable] : VariableBound.Constant(round.Lower[variable]);
        VariableBound above = isColumn ? round.Above[variable] : VariableBound.Constant(round.Upper[variable]);
        double value = round.Value[variable], down = value - below.At(round.Value), up = above.At(round.Value) - value;
        if (double.IsInfinity(Math.Min(down, up)))
        {
            return false;
        }

        // In a tie, take the bound from which the term is positive, since it then drops out.
        bool isFromBelow = Math.Abs(down - up) <= CutRound.AtBound ? weight > 0 : down < up;
        (VariableBound origin, double direction, double distance) = isFromBelow ? (below, 1, down) : (above, -1, up);
        double simple = isFromBelow ? round.Lower[variable] : round.Upper[variable];
        if (direction * weight < 0 && direction * (value - simple) <= distance + CutRound.AtBound)
        {
            origin = VariableBound.Constant(simple);
        }

        _integral.AddToSide(-weight * origin.Intercept);
        if (!origin.IsConstant)
        {
            _integral.Add(origin.Column, weight * origin.Slope);
        }

        if (direction * weight < 0)
        {
            _continuous.Add(new(variable, origin, direction, direction * weight, distance, double.PositiveInfinity));
            _continuousValue += Math.Abs(weight) * Math.Max(distance, 0);
            _continuousSquares += weight * weight;
        }

        return true;
    }

    private bool TryAddIntegers()
    {
        bool hasInterior = false;
        foreach (int variable in _integral.Variables)
        {
            double lower = round.Lower[variable], upper = round.Upper[variable], value = round.Value[variable];
            if (_integral.HasCancelled(variable) && _integral.TryDrop(variable, lower, upper))
            {
                continue;
            }

            (double origin, double direction) = value - lower <= upper - value ? (lower, 1) : (upper, -1);
            if (double.IsInfinity(origin))
            {
                return false;
            }

            double weight = _integral[variable], distance = Math.Max(0, direction * (value - origin));
            _integral.AddToSide(-weight * origin);
            _items.Add(new(variable, VariableBound.Constant(origin), direction, direction * weight, distance, upper - lower));
            hasInterior |= distance > CutRound.AtBound;
        }

        Capacity = _integral.Side;
        return hasInterior;
    }
}
