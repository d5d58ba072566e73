using Thalweg.Expressions;

namespace Thalweg.Search.Relaxations;

/// <summary>The weight that a binary column adds when it is 1, or if it is complemented, when it is 0.</summary>
internal readonly record struct WeightedLiteral(int Column, double Weight, bool IsComplemented)
{
    public Affine Value => IsComplemented ? new(Column, -1, 1) : new(Column);
}

/// <summary>
/// Result = sqrt(floor + sum of weight x literal): the norm of entries that each depend on one binary. That function is
/// submodular, so its convex envelope, which the term is between whole points, is the largest of the planes that charge each
/// literal what it adds to those before it in some order. The best order at a point is by falling value (Atamturk and Narayanan
/// 2008).
/// </summary>
internal sealed class BinaryNormTerm(int result, double floor, WeightedLiteral[] literals)
    : Term(new(result), [.. literals.Select(literal => literal.Column)])
{
    /// <summary>The rounding error of a plane, relative to the largest value of the function, for each literal.</summary>
    private const double Margin = 1e-15;

    private readonly int[] _order = new int[literals.Length];
    private readonly double[] _keys = new double[literals.Length];

    public override bool HasParameters => false;

    public override long Work => 20 + (15L * literals.Length);

    public override double Value(ReadOnlySpan<double> point) => Plane(point, row: null);

    public override bool Propagate(Domain domain)
    {
        double least = floor;
        foreach (WeightedLiteral literal in literals)
        {
            least += domain[literal.Value].Lower > 0.5 ? literal.Weight : 0;
        }

        return domain.Deduce(Result, new(Math.Sqrt(least) * (1 - (Margin * (literals.Length + 1))), double.PositiveInfinity));
    }

    /// <summary>The arguments are variables, so they need nothing.</summary>
    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
    }

    public override bool IsConvex(Side side, Box box) => true;

    public override bool TryEstimateAt(Side side, ReadOnlySpan<double> point, Box box, RowBuilder row)
    {
        row.Add(Result, 1);
        Plane(point, row);
        return side == Side.Under;
    }

    public override Term ForAnotherWorker() => new BinaryNormTerm(Result.Column, floor, literals) { Needs = Needs };

    /// <summary>Returns the value of the best plane at the point, and subtracts that plane from the row, if any.</summary>
    private double Plane(ReadOnlySpan<double> point, RowBuilder? row)
    {
        for (int k = 0; k < literals.Length; k++)
        {
            (_order[k], _keys[k]) = (k, -literals[k].Value.At(point));
        }

        _keys.AsSpan().Sort(_order.AsSpan());
        (double sum, double root, double value) = (floor, Math.Sqrt(floor), Math.Sqrt(floor));
        row?.AddConstant(-root);
        for (int k = 0; k < literals.Length; k++)
        {
            WeightedLiteral literal = literals[_order[k]];
            double next = Math.Sqrt(sum += literal.Weight), gain = literal.Weight / (next + root);
            value -= gain * _keys[k];
            row?.Add(literal.Value, -gain);
            root = next;
        }

        row?.AddConstant(Margin * (literals.Length + 1) * root);
        return value;
    }
}
