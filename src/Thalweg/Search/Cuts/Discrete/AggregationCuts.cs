using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Rounding and cover cuts from each tight row, and from the path of tight rows that eliminates, one by one, the continuous
/// columns farthest from their bounds (Marchand and Wolsey 2001).
/// </summary>
internal sealed class AggregationCuts : ICutFamily
{
    public const string Switch = "cuts.aggregation";

    public const string RoundingName = "cuts.mir";

    private const int LongestPath = 6;

    /// <summary>The multipliers of a path stay within this factor of the first.</summary>
    private const double LargestMultiplier = 1e5;

    /// <summary>In a path, a cut hinders as much as this many loose columns.</summary>
    private const double CutBurden = 3;

    private readonly RowSum _equation = new();
    private readonly List<int> _path = [];
    private readonly List<(double Key, int Row)> _starts = [];

    /// <summary>The entries of tight rows in loose columns, as a linked list for each column.</summary>
    private readonly List<(int Row, double Value, int Next)> _entries = [];
    private int[] _firstEntries = [];

    /// <summary>
    /// For a continuous column, the distance to its bounds if it is off them, which makes it loose; otherwise 0.
    /// </summary>
    private double[] _looseness = [];

    /// <summary>For each tight row, how much it would hinder a path; less is better.</summary>
    private double[] _burdens = [];

    /// <summary>For each row, how often in a row a start from it has failed.</summary>
    private int[] _failures = [];

    public string Name => Switch;

    public void Separate(CutRound round)
    {
        Index(round);
        string? rounding = round.Search.Log[RoundingName].Enabled ? RoundingName : null;
        int permanent = round.Search.Formulation.Rows.Length;
        for (int k = 0; k < _starts.Count && !round.IsSpent; k++)
        {
            int row = _starts[k].Row;
            bool isFound = Follow(round, row, round.TightSide(row), rounding);
            _failures[row] = isFound || row >= permanent ? 0 : _failures[row] + 1;
        }
    }

    private void Index(CutRound round)
    {
        Buffers.Grow(ref _looseness, round.ColumnCount);
        Buffers.Grow(ref _firstEntries, round.ColumnCount);
        Buffers.Grow(ref _burdens, round.RowCount);
        Buffers.Grow(ref _failures, round.RowCount);
        for (int column = 0; column < round.ColumnCount; column++)
        {
            double distance = round.IsIntegral[column] ? 0 : round.Distance(column);
            (_looseness[column], _firstEntries[column]) = (distance > CutRound.AtBound ? distance : 0, -1);
        }

        _entries.Clear();
        _starts.Clear();
        for (int row = 0; row < round.RowCount; row++)
        {
            RowView view = round.Row(row);
            if (!round.IsTight(row) || view.Columns.Length > 4 * round.Selection.LongestCut)
            {
                continue;
            }

            int loose = 0;
            bool isPromising = false;
            for (int k = 0; k < view.Columns.Length; k++)
            {
                int column = view.Columns[k];
                isPromising |= round.SimpleDistance(column) > CutRound.AtBound;
                if (_looseness[column] > 0)
                {
                    _entries.Add((row, view.Values[k], _firstEntries[column]));
                    _firstEntries[column] = _entries.Count - 1;
                    loose++;
                }
            }

            double chance = round.Search.Random.NextDouble();
            bool isCut = row >= round.Search.Formulation.Rows.Length;
            _burdens[row] = loose + chance + (0.02 * view.Columns.Length) + (isCut ? CutBurden : 0);
            if (isPromising)
            {
                _starts.Add((_failures[row] + chance + (isCut ? 2 : 0), row));
            }

            round.Search.AddWork(60 + (4 * view.Columns.Length));
        }

        _starts.Sort();
    }

    private bool Follow(CutRound round, int start, double sign, string? rounding)
    {
        _equation.Clear(round.VariableCount);
        _path.Clear();
        bool isEquation = round.Lower[round.ColumnCount + start] == round.Upper[round.ColumnCount + start];
        for ((int row, double multiplier) = (start, sign); row >= 0; (row, multiplier) = NextRow(round))
        {
            _path.Add(row);
            round.AddEquation(_equation, row, multiplier);
            bool isFound = round.Knapsacks.Offer(_equation, 1, rounding, withCovers: true);
            if (((isEquation || _path.Count > 1) && round.Knapsacks.Offer(_equation, -1, rounding, withCovers: true)) || isFound)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The row and multiplier that eliminate the loosest column that any row can; -1 where the path ends.</summary>
    private (int Row, double Multiplier) NextRow(CutRound round)
    {
        (int Row, double Multiplier) best = (-1, 0);
        double loosest = 0;
        foreach (int column in _path.Count < LongestPath ? _equation.Variables : [])
        {
            if (column >= round.ColumnCount || _looseness[column] == 0 || _equation.HasCancelled(column)
                || _looseness[column] * Math.Abs(_equation[column]) <= loosest)
            {
                continue;
            }

            double lightest = double.PositiveInfinity;
            for (int k = _firstEntries[column]; k >= 0; k = _entries[k].Next)
            {
                (int row, double value, _) = _entries[k];
                double multiplier = -_equation[column] / value;
                round.Search.AddWork(5);
                if (_burdens[row] < lightest && Math.Abs(multiplier) is < LargestMultiplier and > 1 / LargestMultiplier
                    && !_path.Contains(row))
                {
                    (best, lightest, loosest) =
                        ((row, multiplier), _burdens[row], _looseness[column] * Math.Abs(_equation[column]));
                }
            }
        }

        return best;
    }
}
