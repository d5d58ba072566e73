using static System.FormattableString;

namespace Thalweg.Energy.PowerFlow.Matlab;

/// <summary>Reads, sets and deletes parts of arrays. A subscript is numbers from 1, a mask, or null for a colon.</summary>
internal sealed class MatlabIndexing(ArrayBudget budget)
{
    public MatlabArray Read(MatlabArray array, List<MatlabArray?> subscripts)
    {
        Require(array, subscripts);
        if (subscripts is [var only])
        {
            // Part of a vector lies as the vector does, and otherwise as the numbers that choose it.
            int[] places = Places(array, only);
            ((int, int) asRow, (int, int) asColumn) = ((1, places.Length), (places.Length, 1));
            (int height, int width) = only is null ? asColumn
                : array.IsVector && array.Count != 1 && only.IsVector ? (array.Rows == 1 ? asRow : asColumn)
                : only.Kind == ArrayKind.Logical ? (only.Rows == 1 ? asRow : asColumn)
                : (only.Rows, only.Columns);
            MatlabArray chosen = budget.Make(height, width, array.Kind);
            for (int k = 0; k < places.Length; k++)
            {
                Move(array, places[k], chosen, chosen.Place(k));
            }

            return chosen;
        }

        return Part(array, Indices(subscripts[0], array.Rows, "row"), Indices(subscripts[1], array.Columns, "column"));
    }

    /// <summary>Changes the array, or returns a larger one if rows or columns beyond it are set. New entries are 0.</summary>
    public MatlabArray Write(MatlabArray array, List<MatlabArray?> subscripts, MatlabArray value, int position)
    {
        Require(array, subscripts);
        if (array.Kind == ArrayKind.Cell ? value.Kind != ArrayKind.Cell : !value.IsNumeric)
        {
            throw new MatlabException("a table takes numbers, and a cell array takes a cell array");
        }

        if (array.Kind == ArrayKind.Logical && value.Kind == ArrayKind.Number)
        {
            array = new(array.Rows, array.Columns, array.Numbers) { Origins = array.Origins };
        }

        int[] places;
        if (subscripts is [var only])
        {
            places = Places(array, only);
        }
        else
        {
            int[] rows = Indices(subscripts[0], array.Rows, "row", mayGrow: true);
            int[] columns = Indices(subscripts[1], array.Columns, "column", mayGrow: true);
            bool bothVectors = value.IsVector && (rows.Length == 1 || columns.Length == 1);
            if (value.Count != 1 && !bothVectors && (value.Rows, value.Columns) != (rows.Length, columns.Length))
            {
                throw new MatlabException(
                    $"the left side is {rows.Length} by {columns.Length}, and the right side {value.Shape}");
            }

            budget.Spend((double)rows.Length * columns.Length);
            array = Grow(array, rows.DefaultIfEmpty(-1).Max() + 1, columns.DefaultIfEmpty(-1).Max() + 1, position);
            places = [.. columns.SelectMany(column => rows.Select(row => (row * array.Columns) + column))];
        }

        if (value.Count != 1 && value.Count != places.Length)
        {
            throw new MatlabException($"the left side has {places.Length} entries, and the right side {value.Count}");
        }

        for (int k = 0; k < places.Length; k++)
        {
            Move(value, value.Place(k % value.Count), array, places[k]);
            int row = places[k] / array.Columns;
            array.Origins![row] = array.Origins[row] with { Changed = position };
        }

        return array;
    }

    public MatlabArray Delete(MatlabArray array, List<MatlabArray?> subscripts)
    {
        Require(array, subscripts);
        (int[] rows, int[] columns) = (Indices(null, array.Rows, "row"), Indices(null, array.Columns, "column"));
        return subscripts switch
        {
            [var gone, null] => Part(array, [.. rows.Except(Indices(gone, array.Rows, "row"))], columns),
            [null, var gone] => Part(array, rows, [.. columns.Except(Indices(gone, array.Columns, "column"))]),
            [{ } gone] when array.Columns == 1 => Part(array, [.. rows.Except(Indices(gone, array.Rows, "entry"))], columns),
            [{ } gone] when array.Rows == 1 => Part(array, rows, [.. columns.Except(Indices(gone, array.Columns, "entry"))]),
            _ => throw new MatlabException("only whole rows or whole columns can be deleted"),
        };
    }

    private static void Require(MatlabArray array, List<MatlabArray?> subscripts)
    {
        if (array.Kind == ArrayKind.Text || subscripts.Count is not (1 or 2))
        {
            throw new MatlabException("only tables and cell arrays can be indexed, with one or two subscripts");
        }
    }

    private static void Move(MatlabArray source, int from, MatlabArray target, int to)
    {
        target.Numbers[to] = source.Numbers[from];
        target.Texts?[to] = source.Texts![from];
    }

    private MatlabArray Part(MatlabArray array, int[] rows, int[] columns)
    {
        MatlabArray part = budget.Make(rows.Length, columns.Length, array.Kind);
        for (int k = 0; k < part.Count; k++)
        {
            Move(array, (rows[k / columns.Length] * array.Columns) + columns[k % columns.Length], part, k);
        }

        part.Origins = array.Origins is { } origins ? Array.ConvertAll(rows, row => origins[row]) : null;
        return part;
    }

    private MatlabArray Grow(MatlabArray array, int rows, int columns, int position)
    {
        if (rows <= array.Rows && columns <= array.Columns)
        {
            return array;
        }

        MatlabArray grown = budget.Make(Math.Max(rows, array.Rows), Math.Max(columns, array.Columns), array.Kind);
        for (int k = 0; k < array.Count; k++)
        {
            Move(array, k, grown, (k / array.Columns * grown.Columns) + (k % array.Columns));
        }

        grown.Origins = [.. array.Origins!, .. Enumerable.Repeat(new RowOrigin(position), grown.Rows - array.Rows)];
        return grown;
    }

    private int[] Places(MatlabArray array, MatlabArray? subscript) =>
        Array.ConvertAll(Indices(subscript, array.Count, "entry"), array.Place);

    /// <summary>The chosen indices, from 0.</summary>
    private int[] Indices(MatlabArray? subscript, int size, string what, bool mayGrow = false)
    {
        budget.Spend(subscript?.RequireNumbers().Count ?? size);
        if (subscript is null)
        {
            return [.. Enumerable.Range(0, size)];
        }

        List<int> indices = [];
        for (int k = 0; k < subscript.Count; k++)
        {
            double entry = subscript.Numbers[subscript.Place(k)];
            if (subscript.Kind == ArrayKind.Logical && entry == 0)
            {
                continue;
            }

            double index = subscript.Kind == ArrayKind.Logical ? k + 1 : entry;
            indices.Add(double.IsInteger(index) && index >= 1 && index <= (mayGrow ? int.MaxValue : size)
                ? (int)index - 1
                : throw new MatlabException(Invariant($"there is no {what} {index}; they go from 1 to {size}")));
        }

        return [.. indices];
    }
}
