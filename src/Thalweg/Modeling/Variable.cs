using Thalweg.Modeling;

namespace Thalweg;

/// <summary>A variable of a <see cref="Model"/>. Its bounds, integrality and start value can change between solves.</summary>
public sealed class Variable : Expr
{
    internal Variable(Model owner, int index, string name, double lower, double upper)
        : base(Opcode.Variable, owner)
    {
        Index = index;
        Name = name;
        Lower = Require.LowerBound(lower);
        Upper = Require.UpperBound(upper);
    }

    /// <summary>The name, which is unique in the model.</summary>
    public string Name { get; }

    /// <summary>The position in <see cref="Model.Variables"/> and in <see cref="SolveResult.Values"/>.</summary>
    public int Index { get; }

    /// <summary>The lower bound, or negative infinity.</summary>
    public double Lower { get; set => field = Require.LowerBound(value); }

    /// <summary>The upper bound, or positive infinity.</summary>
    public double Upper { get; set => field = Require.UpperBound(value); }

    /// <summary>Whether the variable takes only whole numbers.</summary>
    public bool IsInteger { get; set; }

    /// <summary>Whether the variable may be zero as well as within its bounds.</summary>
    public bool IsSemicontinuous { get; internal set; }

    /// <summary>The value from which a solve starts, or null for none. A start need be neither complete nor feasible.</summary>
    public double? Start { get; set => field = value is { } start ? Require.Finite(start, nameof(value)) : null; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
