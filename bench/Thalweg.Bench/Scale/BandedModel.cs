namespace Thalweg.Bench.Scale;

/// <summary>
/// An LP with as many rows as variables, and ten nonzeros in each row and column, built or written in each format.
/// </summary>
internal sealed class BandedModel(int nonzeros)
{
    private const int Band = 10;
    private const int Stride = 37;

    private readonly int _size = Math.Max(nonzeros / Band, Band * Stride);

    public Model Build()
    {
        var model = new Model();
        Variable[] x = model.ContinuousArray("x", _size, 0, 1);
        for (int row = 0; row < _size; row++)
        {
            model.Add(Expr.Sum(Enumerable.Range(0, Band), k => Entry(row, k) * x[Column(row, k)]) >= 1);
        }

        model.Minimize(Expr.Sum(x));
        return model;
    }

    /// <summary>Writes the format that the path's extension names.</summary>
    public void Write(string path) => File.WriteAllLines(path, Path.GetExtension(path) switch
    {
        ".mps" => MpsLines(),
        ".lp" => LpLines(),
        _ => NlLines(),
    });

    private static double Entry(int row, int k) => (100 + (((7 * row) + (13 * k)) % 900)) / 100.0;

    private int Column(int row, int k) => (row + (Stride * k)) % _size;

    private IEnumerable<string> Each(Func<int, string> line) => Enumerable.Range(0, _size).Select(line);

    private static string Joined(string separator, Func<int, string> term) =>
        string.Join(separator, Enumerable.Range(0, Band).Select(term));

    private IEnumerable<string> MpsLines()
    {
        string Cell(int column, int k) =>
            (column + _size - (Stride * k)) % _size is var row ? $" x{column} r{row} {Entry(row, k)}" : "";

        return Each(row => $" G r{row}").Prepend("NAME banded\nROWS\n N cost").Append("COLUMNS")
            .Concat(Each(column => $" x{column} cost 1\n{Joined("\n", k => Cell(column, k))}")).Append("RHS")
            .Concat(Each(row => $" rhs r{row} 1")).Append("BOUNDS")
            .Concat(Each(column => $" UP bound x{column} 1")).Append("ENDATA");
    }

    private IEnumerable<string> LpLines() => Each(column => $" + x{column}").Prepend("Minimize").Append("Subject To")
        .Concat(Each(row => $" r{row}: {Joined(" + ", k => $"{Entry(row, k)} x{Column(row, k)}")} >= 1")).Append("Bounds")
        .Concat(Each(column => $" x{column} <= 1")).Append("End");

    private IEnumerable<string> NlLines() => Each(row => $"C{row}\nn0")
        .Prepend($"g3 1 1 0\n {_size} {_size} 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n" +
            $" {Band * _size} {_size}\n 0 0\n 0 0 0 0 0")
        .Append("O0 0\nn0\nr").Concat(Each(_ => "2 1"))
        .Append("b").Concat(Each(_ => "0 0 1"))
        .Append($"k{_size - 1}").Concat(Each(column => $"{Band * column}").Skip(1))
        .Concat(Each(row => $"J{row} {Band}\n{Joined("\n", k => $"{Column(row, k)} {Entry(row, k)}")}"))
        .Append($"G0 {_size}").Concat(Each(column => $"{column} 1"));
}
