using Thalweg.Formats;

namespace Thalweg.Energy.PowerFlow.Matlab;

/// <summary>Joins the entries between brackets or braces, side by side and then row under row.</summary>
internal sealed class TableBuilder(InputFile file, ArrayBudget budget, bool isCell)
{
    private readonly List<MatlabArray> _pieces = [];
    private readonly List<double> _numbers = [];
    private readonly List<string?> _texts = [];
    private readonly List<RowOrigin> _origins = [];
    private readonly List<(int Width, int Position)> _widths = [];
    private ArrayKind? _kind = isCell ? ArrayKind.Cell : null;
    private int _rowStart;

    public void Add(MatlabArray piece, int position)
    {
        if (isCell && (piece.Count != 1 || piece.Kind == ArrayKind.Cell))
        {
            throw file.Error(position, "a cell array may hold only texts and single numbers");
        }

        if (piece.Count == 0)
        {
            return;
        }

        _kind = isCell || _kind == piece.Kind ? _kind
            : _kind is null ? piece.Kind
            : _kind <= ArrayKind.Logical && piece.IsNumeric ? ArrayKind.Number
            : throw file.Error(position, "texts and numbers are mixed between brackets; a cell array has braces");
        _rowStart = _pieces.Count == 0 ? position : _rowStart;
        _pieces.Add(piece);
        if (piece.Count > 1)
        {
            budget.Spend(piece.Count);
        }
    }

    public void EndRow()
    {
        if (_pieces.Count == 0)
        {
            return;
        }

        MatlabArray first = _pieces[0];
        if (_pieces.Find(piece => piece.Rows != first.Rows) is { } misfit)
        {
            throw file.Error(_rowStart, $"parts of {first.Shape} and {misfit.Shape} cannot stand side by side");
        }

        for (int row = 0; row < first.Rows; row++)
        {
            foreach (MatlabArray piece in _pieces)
            {
                for (int k = row * piece.Columns; k < (row + 1) * piece.Columns; k++)
                {
                    _numbers.Add(piece.Numbers[k]);
                    if (_kind >= ArrayKind.Text)
                    {
                        _texts.Add(piece.Texts?[k]);
                    }
                }
            }

            _origins.Add(first.Count > 1 && first.Origins is { } origins ? origins[row] : new(_rowStart));
        }

        _widths.Add((_pieces.Sum(piece => piece.Columns), _rowStart));
        _pieces.Clear();
    }

    public MatlabArray Finish()
    {
        EndRow();
        if (_kind == ArrayKind.Text)
        {
            budget.Spend(_texts.Sum(text => (double)text!.Length));
            return _origins.Count == 1
                ? MatlabArray.Text(string.Concat(_texts))
                : throw file.Error(_rowStart, "a list of names goes between braces, not brackets");
        }

        // The odd row is the one that differs from most others, or from the longer ones at a tie.
        int width = _widths.Count == 0 ? 0 : _widths.CountBy(row => row.Width).MaxBy(count => (count.Value, count.Key)).Key;
        foreach ((int Width, int Position) row in _widths.Where(row => row.Width != width))
        {
            string fault = row.Width < width ? "short" : "long";
            throw file.Error(row.Position, $"this row is too {fault}: it has {row.Width} entries, and others have {width}");
        }

        return new(_origins.Count, width, [.. _numbers], _kind ?? ArrayKind.Number)
        {
            Texts = _kind == ArrayKind.Cell ? [.. _texts] : null,
            Origins = [.. _origins],
        };
    }
}
