using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// A constraint <see cref="Lower"/> &lt;= <see cref="Body"/> &lt;= <see cref="Upper"/>. Its sides can change between solves.
/// </summary>
public sealed class Constraint
{
    private readonly string? _name;
    private readonly int _serial;

    internal Constraint(Relation relation, string? name, int serial)
    {
        _name = name;
        _serial = serial;
        Body = relation.Body;
        Lower = relation.Lower;
        Upper = relation.Upper;
    }

    /// <summary>The name given, or else c1, c2 and so on in the order of adding.</summary>
    public string Name => _name ?? $"c{_serial}";

    /// <summary>The constrained expression: the side that is not a number, or else the left side minus the right.</summary>
    public Expr Body { get; }

    /// <summary>The lower side, or negative infinity.</summary>
    public double Lower { get; set => field = Require.LowerBound(value); }

    /// <summary>The upper side, or positive infinity.</summary>
    public double Upper { get; set => field = Require.UpperBound(value); }

    /// <summary>The binary variable that switches the constraint on; null if it always holds.</summary>
    public Variable? Indicator { get; internal set; }

    /// <summary>Whether the constraint holds when <see cref="Indicator"/> is 1 (true) or when it is 0 (false).</summary>
    public bool IndicatorValue { get; internal set; } = true;

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
