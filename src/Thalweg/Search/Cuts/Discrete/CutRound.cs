using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>A kind of cut that rests on integrality. It offers its cuts to the round's selection.</summary>
internal interface ICutFamily : ISearchMethod
{
    void Separate(CutRound round);
}

/// <summary>
/// The relaxation as one round of cuts sees it, with only the bounds and rows that hold throughout the tree. Its variables are
/// the columns, and after them the activity of each row.
/// </summary>
internal sealed class CutRound
{
    /// <summary>A bound beyond this counts as missing, since substituting it would cancel all digits.</summary>
    private const double RemoteBound = 1e8;

    /// <summary>A variable this close to a bound is at it.</summary>
    public const double AtBound = 1e-6;

    private bool[] _isUsable = [];
    private long _workLimit;

    public CutRound(SearchState search)
    {
        Search = search;
        ColumnCount = search.Formulation.ColumnCount;
        Implications = new(search.Formulation);
        (Below, Above) = (new VariableBound[ColumnCount], new VariableBound[ColumnCount]);
        Selection = new(this);
        Knapsacks = new(this);
    }

    public SearchState Search { get; }

    public Implications Implications { get; }

    public CutSelection Selection { get; }

    public KnapsackCuts Knapsacks { get; }

    public int ColumnCount { get; }

    public int RowCount { get; private set; }

    public int VariableCount => ColumnCount + RowCount;

    public double[] Lower { get; private set; } = [];

    public double[] Upper { get; private set; } = [];

    public double[] Value { get; private set; } = [];

    public bool[] IsIntegral { get; private set; } = [];

    /// <summary>For each continuous column, the lower bound, simple or variable, that is closest at the point.</summary>
    public VariableBound[] Below { get; }

    public VariableBound[] Above { get; }

    /// <summary>Whether the family at work has used up its share.</summary>
    public bool IsSpent => Search.Work > _workLimit || Search.Deadline.Expired;

    public void Allow(long work) => _workLimit = Search.Work + work;

    public RowView Row(int row) => Search.Relaxation.RowAt(row);

    /// <summary>Whether a row holds throughout the tree.</summary>
    public bool IsUsable(int row) => _isUsable[row];

    public bool IsTight(int row) => _isUsable[row] && Math.Abs(SimpleDistance(ColumnCount + row)) <= AtBound;

    /// <summary>1 if a row is closer to its upper side, and -1 if to its lower.</summary>
    public int TightSide(int row) =>
        Upper[ColumnCount + row] - Value[ColumnCount + row] <= SimpleDistance(ColumnCount + row) ? 1 : -1;

    public double SimpleDistance(int variable) => Math.Min(Value[variable] - Lower[variable], Upper[variable] - Value[variable]);

    /// <summary>How far a continuous column is from its closest bound, simple or variable.</summary>
    public double Distance(int column) =>
        Math.Min(Value[column] - Below[column].At(Value), Above[column].At(Value) - Value[column]);

    /// <summary>Adds a multiple of the equation: a row's terms - its activity = 0.</summary>
    public void AddEquation(RowSum sum, int row, double factor)
    {
        RowView view = Row(row);
        sum.Add(view.Columns, view.Values, factor);
        sum.Add(ColumnCount + row, -factor);
        Search.AddWork(15 + (3 * view.Columns.Length));
    }

    /// <summary>Takes in the relaxation as it is now.</summary>
    public void Begin()
    {
        RowCount = Search.Relaxation.Lp.RowCount;
        if (Value.Length < VariableCount)
        {
            int room = VariableCount + RowCount;
            (Lower, Upper, Value) = (new double[room], new double[room], new double[room]);
            (IsIntegral, _isUsable) = (new bool[room], new bool[room]);
            Search.Formulation.IsIntegral.CopyTo(IsIntegral, 0);
        }

        Box bounds = Search.IsRoot ? Search.Domain : Search.GlobalBounds;
        Search.Point.Values.CopyTo(Value, 0);
        for (int column = 0; column < ColumnCount; column++)
        {
            SetBounds(column, bounds.Lower[column], bounds.Upper[column]);
        }

        for (int column = 0; column < ColumnCount; column++)
        {
            if (!IsIntegral[column])
            {
                Below[column] = Closest(Implications.LowerBounds(column), Lower[column], 1);
                Above[column] = Closest(Implications.UpperBounds(column), Upper[column], -1);
            }
        }

        for (int row = 0; row < RowCount; row++)
        {
            ReadRow(row);
        }

        Search.AddWork(20L * VariableCount);
    }

    private void SetBounds(int variable, double lower, double upper)
    {
        if (IsIntegral[variable])
        {
            (lower, upper) = (Math.Ceiling(lower - Tolerances.Integrality), Math.Floor(upper + Tolerances.Integrality));
        }

        Lower[variable] = Math.Abs(lower) < RemoteBound ? lower : double.NegativeInfinity;
        Upper[variable] = Math.Abs(upper) < RemoteBound ? upper : double.PositiveInfinity;
    }

    private void ReadRow(int row)
    {
        RowView view = Row(row);
        double activity = 0;
        bool isIntegral = true;
        for (int k = 0; k < view.Columns.Length; k++)
        {
            activity += view.Values[k] * Value[view.Columns[k]];
            isIntegral = isIntegral && IsIntegral[view.Columns[k]] && double.IsInteger(view.Values[k]);
        }

        (Value[ColumnCount + row], IsIntegral[ColumnCount + row]) = (activity, isIntegral);
        SetBounds(ColumnCount + row, view.Lower, view.Upper);
        _isUsable[row] = view.Columns.Length > 0 && (Search.IsRoot || !view.IsLocal);
        Search.AddWork(2 * view.Columns.Length);
    }

    /// <summary>The bound with the greatest sign x value. A variable bound wins a tie with the simple one.</summary>
    private VariableBound Closest(ReadOnlySpan<VariableBound> candidates, double simple, double sign)
    {
        VariableBound best = VariableBound.Constant(simple);
        double greatest = (sign * simple) - AtBound;
        foreach (VariableBound candidate in candidates)
        {
            if (sign * candidate.At(Value) > greatest && Lower[candidate.Column] < Upper[candidate.Column])
            {
                (best, greatest) = (candidate, (sign * candidate.At(Value)) + (0.01 * AtBound));
            }
        }

        Search.AddWork(3 * candidates.Length);
        return best;
    }
}
