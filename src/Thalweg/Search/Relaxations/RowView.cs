namespace Thalweg.Search.Relaxations;

/// <summary>
/// A look at a row of the LP, good until the relaxation next changes. A local row is valid only in the current domain.
/// </summary>
internal readonly ref struct RowView(
    ReadOnlySpan<int> columns, ReadOnlySpan<double> values, double lower, double upper, bool isLocal)
{
    public ReadOnlySpan<int> Columns { get; } = columns;

    public ReadOnlySpan<double> Values { get; } = values;

    public double Lower { get; } = lower;

    public double Upper { get; } = upper;

    public bool IsLocal { get; } = isLocal;
}
