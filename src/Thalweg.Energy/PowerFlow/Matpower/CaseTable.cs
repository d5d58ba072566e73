using Thalweg.Energy.PowerFlow.Matlab;
using Thalweg.Formats;
using static System.FormattableString;

namespace Thalweg.Energy.PowerFlow.Matpower;

/// <summary>A table of numbers in a case, and the errors that point to its rows.</summary>
internal sealed class CaseTable(InputFile file, string name, MatlabVariable variable)
{
    public string Name => name;

    public int Position => variable.Position;

    public int Columns => variable.Value.Columns;

    public int Count => variable.Value.Count == 0 ? 0 : variable.Value.Rows;

    public IEnumerable<CaseRow> Rows => Enumerable.Range(0, Count).Select(row => this[row]);

    public CaseRow this[int row] => new(file, variable.Value, row);
}

/// <summary>A row of a table. Columns are counted from 1, as MATPOWER counts them.</summary>
internal readonly struct CaseRow(InputFile file, MatlabArray table, int index)
{
    /// <summary>Stands for an upper limit of 0 where a plain 0 would have a special meaning to MATPOWER.</summary>
    public const double PlainZero = 1e-300;

    public int Index => index;

    public int Columns => table.Columns;

    public int Position => table.Origins![index].Written;

    /// <summary>The entry, or 0 beyond the last column.</summary>
    public double this[int column] => column <= table.Columns ? table[index, column - 1] : 0;

    public double Limit(int column) => this[column] == PlainZero ? 0 : Limits.Widen(this[column]);

    public int Integer(int column, string what) => double.IsInteger(this[column]) && Math.Abs(this[column]) <= int.MaxValue
        ? (int)this[column]
        : throw Error(Invariant($"{what} in column {column} is {this[column]}, not a whole number of at most {int.MaxValue}"));

    public ModelFormatException Error(string cause) => file.Error(
        Position,
        table.Origins![index].Changed is { } changed ? $"{cause} (line {file.LineOf(changed)} changes this row)" : cause);
}
