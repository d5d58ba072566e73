using Thalweg.Modeling;

namespace Thalweg.Expressions;

/// <summary>
/// Affine functions of the variables that lie in a cone. A power cone has three entries here: s0^a s1^(1 - a) &gt;= |s2|.
/// </summary>
internal sealed record ConeRow(ConeShape Shape, LinearForm[] Entries)
{
    /// <summary>A mark that survives presolve as long as the cone keeps its shape and entries; -1 for none.</summary>
    public int Origin { get; init; } = -1;

    public ConeKind Kind => Shape.Kind;

    /// <summary>The exponent a of a power cone.</summary>
    public double Exponent => Shape.Weights[0];

    /// <summary>The variables of all the entries, with repeats.</summary>
    public IEnumerable<int> Variables => Entries.SelectMany(entry => entry.Nodes);

    /// <summary>The number of entries and their terms.</summary>
    public long Size => Entries.Sum(entry => 1L + entry.Count);

    public ConeRow Map(Func<LinearForm, LinearForm> image) => this with { Entries = [.. Entries.Select(image)] };

    /// <summary>The cone that holds the points whose residual in this one is at most the margin.</summary>
    public ConeRow Widened(double margin)
    {
        LinearForm[] moved = [.. Entries.Select((entry, k) => entry.WithConstant(entry.Constant + (margin * Shape.Inward(k))))];
        (int, int)[] missing = [.. Enumerable.Range(0, Shape.Order).Select(i => (i, i)).Except(Shape.Places)];
        return missing.Length == 0 ? new(Shape, moved) : new(
            ConeShape.Semidefinite(Shape.Order, [.. Shape.Places, .. missing]),
            [.. moved, .. missing.Select(_ => LinearForm.Of(margin))]);
    }

    public double[] At(ReadOnlySpan<double> point)
    {
        double[] values = new double[Entries.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Entries[k].At(point);
        }

        return values;
    }

    /// <summary>For each entry, the larger of 1 and a share of its largest term at a point.</summary>
    public double[] ScalesAt(double[] point, double share) => Array.ConvertAll(Entries, entry =>
    {
        double largest = Math.Abs(entry.Constant);
        for (int k = 0; k < entry.Count; k++)
        {
            largest = Math.Max(largest, Math.Abs(entry.Coefficients[k] * point[entry.Nodes[k]]));
        }

        return Math.Max(1, share * largest);
    });
}
