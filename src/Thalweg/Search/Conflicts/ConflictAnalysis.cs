using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Conflicts;

/// <summary>
/// Traces a contradiction back along the trail to a no-good (Achterberg 2007). Throughout, the demanded literals contradict each
/// other. The latest is replaced by the bounds from which it was deduced, until just one is left since the last decision;
/// deduced bounds of continuous columns are always replaced, since they seldom recur.
/// </summary>
internal sealed class ConflictAnalysis(SearchState search)
{
    /// <summary>A row is weakened only while it stays violated by this share of its largest number.</summary>
    private const double Margin = 10 * Tolerances.Feasibility;

    private readonly Domain _domain = search.Domain;
    private readonly List<Literal> _kept = [];
    private readonly List<(double Cost, int Place)> _narrowed = [];

    /// <summary>At twice a place in the trail, and one more for a lower bound: the literal demanded of that change.</summary>
    private Literal?[] _demands = [];
    private int _lastDecision;
    private int _open;
    private int _openSinceDecision;

    /// <summary>
    /// A no-good of at most a length that explains why a row, term or no-good fails in the domain; null if none is found.
    /// </summary>
    public NoGood? Explain(object failure, int length)
    {
        Buffers.Grow(ref _demands, 2 * _domain.Mark);
        _kept.Clear();
        _open = _openSinceDecision = 0;
        for (_lastDecision = _domain.Mark - 1; _lastDecision >= 0 && _domain.ReasonAt(_lastDecision) is not null;)
        {
            _lastDecision--;
        }

        bool isSound = DemandReasons(failure, null, _domain.Mark);
        for (int slot = (2 * _domain.Mark) - 1; _open > 0; slot--)
        {
            if (_demands[slot] is { } literal)
            {
                int place = slot / 2;
                _demands[slot] = null;
                _open--;
                _openSinceDecision -= place >= _lastDecision ? 1 : 0;
                isSound = isSound && _kept.Count <= length && _open <= 5 * length && Resolve(literal, place);
            }
        }

        search.AddWork(100 + _domain.Mark);
        return isSound && _kept.Count > 0 && _kept.Count <= length ? new([.. _kept]) : null;
    }

    private bool Resolve(Literal literal, int place)
    {
        foreach (Literal stronger in _kept)
        {
            if (stronger.Key == literal.Key)
            {
                return true;
            }
        }

        if (_domain.ReasonAt(place) is { } reason && (_openSinceDecision > 0 || !search.Formulation.IsIntegral[literal.Column]))
        {
            return DemandReasons(reason, literal, place);
        }

        _kept.Add(literal);
        return true;
    }

    /// <summary>
    /// Demands the bounds, as they were before a place, by which a reason implies a literal, or fails if there is none.
    /// </summary>
    private bool DemandReasons(object reason, Literal? implied, int place)
    {
        switch (reason)
        {
            case LinearRow row when implied is { } literal:
                return DemandOfRow(row, row.Values[Array.IndexOf(row.Columns, literal.Column)] > 0 == literal.IsLower ? -1 : 1,
                    literal, place);
            case LinearRow row:
                return DemandOfRow(row, 1, null, place) || DemandOfRow(row, -1, null, place);
            case Term term:
                foreach (int column in term.Arguments)
                {
                    DemandBounds(column, place);
                }

                DemandBounds(term.Result.Column, place);
                return true;
            case NoGood noGood:
                foreach (Literal literal in noGood.Literals)
                {
                    if (literal.Column != implied?.Column || literal.IsLower == implied?.IsLower)
                    {
                        if (!literal.HoldsIn(_domain))
                        {
                            return false;
                        }

                        Demand(literal);
                    }
                }

                return true;
            default:
                return false;
        }
    }

    /// <summary>
    /// For sign x row &lt;= sign x side, with the literal's opposite assumed: what the least activity has beyond the side pays
    /// for putting bounds back to the global ones, the cheapest first, and then for weakening one that stays.
    /// </summary>
    private bool DemandOfRow(LinearRow row, double sign, Literal? implied, int place)
    {
        double surplus = sign > 0 ? -row.Upper : row.Lower, size = 1;
        _narrowed.Clear();
        for (int k = 0; k < row.Columns.Length && double.IsFinite(surplus); k++)
        {
            (int column, double value) = (row.Columns[k], sign * row.Values[k]);
            double bound;
            if (implied is { } literal && column == literal.Column)
            {
                bound = literal.Opposite(search.Formulation.IsIntegral[column]);
            }
            else
            {
                bound = BoundBefore(column, value > 0, place);
                double cost =
                    value * (bound - (value > 0 ? search.GlobalBounds.Lower[column] : search.GlobalBounds.Upper[column]));
                if (cost > 0)
                {
                    _narrowed.Add((cost, k));
                }
            }

            surplus += value * bound;
            size = Math.Max(size, Math.Max(Math.Abs(value), Math.Abs(value * bound)));
        }

        search.AddWork(30 + (8 * row.Columns.Length) + (25 * _narrowed.Count));
        if (!double.IsFinite(surplus) || (implied is null && surplus <= 0))
        {
            return false;
        }

        surplus -= Margin * size;
        _narrowed.Sort();
        foreach ((double cost, int k) in _narrowed)
        {
            (int column, double value) = (row.Columns[k], sign * row.Values[k]);
            double room = Math.Clamp(surplus, 0, cost) / Math.Abs(value);
            room = search.Formulation.IsIntegral[column] ? Math.Floor(room) : room;
            if (cost > surplus)
            {
                Demand(new(column, value > 0, BoundBefore(column, value > 0, place) - Math.CopySign(room, value)));
            }

            surplus -= cost > surplus ? room * Math.Abs(value) : cost;
        }

        return true;
    }

    private void DemandBounds(int column, int place)
    {
        Demand(new(column, true, BoundBefore(column, true, place)));
        Demand(new(column, false, BoundBefore(column, false, place)));
    }

    private double BoundBefore(int column, bool isLower, int place)
    {
        double bound = isLower ? _domain.Lower[column] : _domain.Upper[column];
        for (int change = _domain.LastChange(column); change >= place; change = _domain.ChangeBefore(change))
        {
            bound = isLower ? _domain.Trail[change].Lower : _domain.Trail[change].Upper;
        }

        return bound;
    }

    /// <summary>Demands a literal that holds of the change that made it hold, unless it always has.</summary>
    private void Demand(Literal literal)
    {
        int place = literal.HoldsIn(search.GlobalBounds) ? -1 : _domain.LastChange(literal.Column);
        while (place >= 0 && literal.HoldsIn(_domain.Trail[place]))
        {
            place = _domain.ChangeBefore(place);
        }

        search.AddWork(15);
        if (place < 0)
        {
            return;
        }

        ref Literal? demand = ref _demands[Literal.KeyOf(place, literal.IsLower)];
        _open += demand is null ? 1 : 0;
        _openSinceDecision += demand is null && place >= _lastDecision ? 1 : 0;
        demand = demand is { } known && known.Bound > literal.Bound == literal.IsLower ? known : literal;
    }
}
