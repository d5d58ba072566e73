using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>
/// Follows some of the model's variables through presolve, which is told to keep them. Each is a column of the problem being
/// searched, or else has been fixed at a value. Immutable.
/// </summary>
internal sealed class VariableMap
{
    private const int Fixed = -1;

    private readonly int[] _followed;
    private readonly int[] _columns;
    private readonly double[] _values;

    /// <summary>The map of a problem that starts with the model's variables.</summary>
    public VariableMap(int variableCount, IEnumerable<int> followed)
        : this([.. followed.Distinct()], [.. Enumerable.Range(0, variableCount)], new double[variableCount])
    {
    }

    private VariableMap(int[] followed, int[] columns, double[] values) =>
        (_followed, _columns, _values) = (followed, columns, values);

    public int[] Columns => [.. _followed.Select(variable => _columns[variable]).Where(column => column != Fixed)];

    public int? ColumnOf(int variable) => _columns[variable] == Fixed ? null : _columns[variable];

    public double ValueAt(int variable, ReadOnlySpan<double> point) =>
        ColumnOf(variable) is { } column ? point[column] : _values[variable];

    public Interval RangeIn(int variable, Box box) =>
        ColumnOf(variable) is { } column ? box[column] : Interval.Point(_values[variable]);

    /// <summary>The values of integer variables at a point that is integral.</summary>
    public double[] AssignmentAt(int[] variables, double[] point) =>
        Array.ConvertAll(variables, variable => Math.Round(ValueAt(variable, point)));

    /// <summary>The relation over columns. It has no terms if all its variables are fixed.</summary>
    public LinearRow RowOf(LinearRelation relation)
    {
        List<(int Column, double Value)> terms = [];
        var constant = default(CompensatedSum);
        foreach ((int variable, double coefficient) in relation.Variables.Zip(relation.Coefficients))
        {
            if (ColumnOf(variable) is { } column)
            {
                terms.Add((column, coefficient));
            }
            else
            {
                constant.Add(coefficient * _values[variable]);
            }
        }

        return new(
            [.. terms.Select(term => term.Column)], [.. terms.Select(term => term.Value)],
            relation.Lower - constant.Value, relation.Upper - constant.Value);
    }

    /// <summary>The map of the reduced problem.</summary>
    public VariableMap After(PresolveResult presolved)
    {
        double[] before = presolved.Postsolve(new double[presolved.Reduced!.VariableCount]);
        int[] places = presolved.Places();
        (int[] columns, double[] values) = ([.. _columns], [.. _values]);
        foreach (int variable in _followed.Where(variable => _columns[variable] != Fixed))
        {
            (columns[variable], values[variable]) = (places[_columns[variable]], before[_columns[variable]] + 0.0);
        }

        return new(_followed, columns, values);
    }
}
