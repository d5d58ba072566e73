using System.Runtime.InteropServices;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>The bound Intercept + Slope x an integer column; a constant where the column is -1.</summary>
internal readonly record struct VariableBound(int Column, double Slope, double Intercept)
{
    public bool IsConstant => Column < 0;

    public static VariableBound Constant(double value) => new(-1, 0, value);

    public double At(double[] point) => IsConstant ? Intercept : Intercept + (Slope * point[Column]);
}

/// <summary>
/// What integer columns imply throughout the tree: bounds on other columns, and conflicts between literals. The literal
/// 2 x column + value says that a binary column has that value.
/// </summary>
internal sealed class Implications
{
    /// <summary>A column keeps at most this many variable bounds a side.</summary>
    private const int MostBounds = 40;

    /// <summary>A steeper variable bound is worthless within the tolerance of integrality.</summary>
    private const double SteepestSlope = 1e7;

    private readonly List<VariableBound>?[] _lowerBounds;
    private readonly List<VariableBound>?[] _upperBounds;
    private readonly int[]?[] _conflicts;

    /// <summary>Starts with the rows that have two columns.</summary>
    public Implications(Formulation formulation)
    {
        _lowerBounds = new List<VariableBound>?[formulation.ColumnCount];
        _upperBounds = new List<VariableBound>?[formulation.ColumnCount];
        _conflicts = new int[]?[2 * formulation.ColumnCount];
        foreach (LinearRow row in formulation.Rows)
        {
            if (row.Columns is [int first, int second] && formulation.IsIntegral[first] != formulation.IsIntegral[second])
            {
                int place = formulation.IsIntegral[first] ? 1 : 0;
                double value = row.Values[place], slope = -row.Values[1 - place] / value;
                Add(row.Columns[place], isUpper: value > 0, new(row.Columns[1 - place], slope, row.Upper / value));
                Add(row.Columns[place], isUpper: value < 0, new(row.Columns[1 - place], slope, row.Lower / value));
            }
        }
    }

    public ReadOnlySpan<VariableBound> LowerBounds(int column) => CollectionsMarshal.AsSpan(_lowerBounds[column]);

    public ReadOnlySpan<VariableBound> UpperBounds(int column) => CollectionsMarshal.AsSpan(_upperBounds[column]);

    /// <summary>The literals, in order, that probing this one has shown cannot hold with it.</summary>
    public ReadOnlySpan<int> ConflictsOf(int literal) => _conflicts[literal];

    public void SetConflicts(int literal, int[] others)
    {
        Array.Sort(others);
        _conflicts[literal] = others;
    }

    public bool AreInConflict(int first, int second) =>
        ConflictsOf(first).BinarySearch(second) >= 0 || ConflictsOf(second).BinarySearch(first) >= 0;

    /// <summary>Keeps a bound, in place of one on the same binary if that is no stronger at both 0 and 1.</summary>
    public void Add(int column, bool isUpper, VariableBound bound, bool isBinary = false)
    {
        if (!(Math.Abs(bound.Slope) <= SteepestSlope && Math.Abs(bound.Intercept) <= SteepestSlope))
        {
            return;
        }

        List<VariableBound> bounds = (isUpper ? _upperBounds : _lowerBounds)[column] ??= [];
        double sign = isUpper ? 1 : -1;
        for (int k = 0; isBinary && k < bounds.Count; k++)
        {
            if (bounds[k].Column == bound.Column)
            {
                double gainAtZero = sign * (bounds[k].Intercept - bound.Intercept);
                double gainAtOne = gainAtZero + (sign * (bounds[k].Slope - bound.Slope));
                bool isStronger = Math.Max(gainAtZero, gainAtOne) > CutRound.AtBound;
                if (!isStronger || Math.Min(gainAtZero, gainAtOne) > -CutRound.AtBound)
                {
                    bounds[k] = isStronger ? bound : bounds[k];
                    return;
                }
            }
        }

        if (bounds.Count < MostBounds)
        {
            bounds.Add(bound);
        }
    }
}
