using Thalweg.Engines.Simplex;

namespace Thalweg.Tests.Engines.Simplex;

/// <summary>
/// Draws linear programs around a hidden point, and random edits to them. Small whole numbers make them degenerate, free columns
/// make some unbounded, rows that miss the point make some infeasible, and the spread scales lines by up to 10^spread each way.
/// </summary>
internal sealed class RandomLps
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Random _random;
    private readonly double[] _point, _scale;
    private readonly double _spread, _density, _missRate, _boxRate;
    private readonly bool _whole;

    public RandomLps(int seed, int size, double spread)
    {
        (_random, _spread) = (new Random(seed), spread);
        int columns = _random.Next(size + 1), rows = _random.Next(2 * size);
        _whole = _random.Next(2) == 0;
        _density = _random.Next(4) == 0 ? 0.7 : 3.0 / (columns + 1);
        _missRate = _random.Next(3) == 0 ? 3.0 / (rows + 1) : 0;
        _boxRate = _random.NextDouble() + 0.3;
        _point = [.. Enumerable.Range(0, columns).Select(_ => Number())];
        _scale = [.. _point.Select(_ => Scale())];
        Lp = new TestLp([.. _scale.Select(scale => Number() / scale)], new double[columns], new double[columns], []);
        for (int column = 0; column < columns; column++)
        {
            DrawBounds(column);
        }

        for (int row = 0; row < rows; row++)
        {
            Lp.Rows.Add(DrawRow(null));
        }
    }

    public TestLp Lp { get; }

    /// <summary>A problem that no scaling tames: some coefficients range from 1e-9 to 1e12, and some bounds up to 1e19.</summary>
    public static TestLp Wild(int seed, int size)
    {
        var draw = new RandomLps(seed, size, 0);
        Random random = draw._random;
        foreach (double[] values in draw.Lp.Rows.Select(row => row.Values).Append(draw.Lp.Cost))
        {
            for (int k = 0; k < values.Length; k++)
            {
                values[k] *= random.Next(4) == 0 ? Math.Pow(10, random.Next(-9, 13)) : 1;
            }
        }

        for (int column = 0; column < draw._point.Length; column++)
        {
            draw.Lp.Lower[column] -= random.Next(4) == 0 ? Math.Pow(10, random.Next(20)) : 0;
            draw.Lp.Upper[column] += random.Next(4) == 0 ? Math.Pow(10, random.Next(20)) : 0;
        }

        return draw.Lp;
    }

    /// <summary>Makes one random edit to both the problem and the solver.</summary>
    public void Edit(SimplexSolver solver)
    {
        int column = _random.Next(_point.Length), row = _random.Next(Lp.Rows.Count);
        switch (_random.Next(8))
        {
            case 0 when _point.Length > 0:
                solver.SetCost(column, Lp.Cost[column] = Number() / _scale[column]);
                break;
            case 1 or 2 when _point.Length > 0:
                DrawBounds(column);
                solver.SetColumnBounds(column, Lp.Lower[column], Lp.Upper[column]);
                break;
            case 3 or 4 when Lp.Rows.Count > 0:
                TestRow replacement = Lp.Rows[row] = DrawRow(_random.Next(4) == 0 ? null : Lp.Rows[row].Columns);
                solver.ReplaceRow(row, replacement.Columns, replacement.Values, replacement.Lower, replacement.Upper);
                break;
            case 5:
                bool[] remove = [.. Lp.Rows.Select(_ => _random.Next(Lp.Rows.Count) == 0)];
                TestRow[] kept = [.. Lp.Rows.Where((_, i) => !remove[i])];
                Lp.Rows.Clear();
                Lp.Rows.AddRange(kept);
                solver.RemoveRows(remove);
                break;
            case 6 when _random.Next(4) == 0:
                solver.SetBasis([.. _point.Select(_ => Status())], [.. Lp.Rows.Select(_ => Status())]);
                break;
            case 6 when Lp.Rows.Count > 0:
                TestRow loosened = Lp.Rows[row] = Lp.Rows[row] with { Lower = -Infinity };
                solver.SetRowBounds(row, loosened.Lower, loosened.Upper);
                break;
            default:
                TestRow added = DrawRow(null);
                Lp.Rows.Add(added);
                solver.AddRow(added.Columns, added.Values, added.Lower, added.Upper);
                break;
        }
    }

    private BasisStatus Status() => (BasisStatus)(_random.Next(6) % 4);

    private double Number() => _whole ? _random.Next(-2, 3) : (6 * _random.NextDouble()) - 3;

    private double Scale() => Math.Pow(10, _spread * ((2 * _random.NextDouble()) - 1));

    private double Slack() => _random.Next(3) == 0 ? 0 : Math.Abs(Number());

    private void DrawBounds(int column)
    {
        Lp.Lower[column] = _random.NextDouble() < _boxRate ? (_point[column] - Slack()) * _scale[column] : -Infinity;
        Lp.Upper[column] = _random.NextDouble() < _boxRate ? (_point[column] + Slack()) * _scale[column] : Infinity;
    }

    private TestRow DrawRow(int[]? columns)
    {
        columns ??= [.. Enumerable.Range(0, _point.Length).Where(_ => _random.NextDouble() < _density)
            .OrderBy(_ => _random.Next())];
        double[] values = [.. columns.Select(_ => Number())];
        double activity = columns.Select((column, k) => values[k] * _point[column]).Sum(), scale = Scale();
        activity += _random.NextDouble() < _missRate ? 3 * Number() : 0;
        int sides = _random.Next(8);
        return new TestRow(
            columns, [.. columns.Select((column, k) => values[k] * scale / _scale[column])],
            sides < 4 ? (activity - Slack()) * scale : -Infinity, sides is > 1 and < 7 ? (activity + Slack()) * scale : Infinity);
    }
}
