using System.Numerics;
using Thalweg.Numerics;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts.Discrete;

/// <summary>
/// Halves and rounds sums of tight integer rows (Caprara and Fischetti 1996). With each column measured from its closest bound,
/// such a cut is violated if the side is odd and the columns with odd coefficients add up to less than one. Elimination modulo
/// 2 finds the sums, removing the columns farthest from their bounds first (Koster, Zymolka and Kutschka 2009).
/// </summary>
internal sealed class ZeroHalfCuts : ICutFamily
{
    public const string Switch = "cuts.zero-half";

    private const int MostRows = 512;

    private const int MostCuts = 50;

    /// <summary>The most that the odd columns of a sum may add up to.</summary>
    private const double HeaviestSum = 0.9;

    private readonly List<(double Key, int Column)> _columns = [];
    private readonly List<(int Row, bool IsOdd, bool IsPivot)> _rows = [];
    private readonly RowSum _equation = new();
    private int[] _places = [];

    /// <summary>For each sum, a bit for each odd column and then, from a new word, a bit for each row in it.</summary>
    private ulong[] _bits = [];
    private int _columnWords;
    private int _words;

    public string Name => Switch;

    public void Separate(CutRound round)
    {
        Read(round);
        for (int place = 0; place < _columns.Count && _rows.Count > 1 && !round.IsSpent; place++)
        {
            round.Search.AddWork(Eliminate(place));
        }

        for (int sum = 0, tries = 0; sum < _rows.Count && tries < MostCuts && !round.IsSpent; sum++)
        {
            if (_rows[sum].IsOdd && OddValue(sum) < HeaviestSum)
            {
                tries++;
                Offer(round, sum);
            }
        }
    }

    private static bool IsSet(ReadOnlySpan<ulong> bits, int place) => ((bits[place >> 6] >> place) & 1) != 0;

    private Span<ulong> Bits(int sum) => _bits.AsSpan(sum * _words, _words);

    private void Read(CutRound round)
    {
        _rows.Clear();
        _columns.Clear();
        for (int row = 0; row < round.RowCount && _rows.Count < MostRows; row++)
        {
            if (round.IsIntegral[round.ColumnCount + row] && round.IsTight(row) && HasInterior(round, row))
            {
                _rows.Add((row, false, false));
            }
        }

        Buffers.Grow(ref _places, round.ColumnCount);
        for (int column = 0; column < round.ColumnCount && _rows.Count > 0; column++)
        {
            _places[column] = -1;
            if (round.IsIntegral[column] && round.SimpleDistance(column) > CutRound.AtBound)
            {
                _columns.Add((-round.SimpleDistance(column), column));
            }
        }

        _columns.Sort();
        for (int place = 0; place < _columns.Count; place++)
        {
            _places[_columns[place].Column] = place;
        }

        _columnWords = (_columns.Count + 63) / 64;
        _words = _columnWords + ((_rows.Count + 63) / 64);
        Buffers.Grow(ref _bits, _words * _rows.Count);
        for (int sum = 0; sum < _rows.Count; sum++)
        {
            ReadRow(round, sum);
        }

        round.Search.AddWork(2L * round.VariableCount);
    }

    private static bool HasInterior(CutRound round, int row)
    {
        ReadOnlySpan<int> columns = round.Row(row).Columns;
        round.Search.AddWork(10 + (3 * columns.Length));
        foreach (int column in columns)
        {
            if (round.SimpleDistance(column) > CutRound.AtBound)
            {
                return true;
            }
        }

        return false;
    }

    private void ReadRow(CutRound round, int sum)
    {
        int row = _rows[sum].Row;
        RowView view = round.Row(row);
        Span<ulong> bits = Bits(sum);
        bits.Clear();
        bits[_columnWords + (sum >> 6)] = 1UL << sum;
        bool isOdd = double.IsOddInteger(Math.Round(round.Value[round.ColumnCount + row]));
        for (int k = 0; k < view.Columns.Length; k++)
        {
            if (double.IsOddInteger(view.Values[k]))
            {
                int column = view.Columns[k], place = _places[column];
                double lower = round.Lower[column], upper = round.Upper[column], value = round.Value[column];
                isOdd ^= double.IsOddInteger(value - lower <= upper - value ? lower : upper);
                if (place >= 0)
                {
                    bits[place >> 6] |= 1UL << place;
                }
            }
        }

        _rows[sum] = (row, isOdd, false);
        round.Search.AddWork(20 + (5 * view.Columns.Length));
    }

    /// <summary>
    /// Adds the sparsest sum that holds a column, and is no pivot yet, to all others that hold it. Returns the work.
    /// </summary>
    private long Eliminate(int place)
    {
        (int pivot, int fewest) = (-1, int.MaxValue);
        long work = 2L * _rows.Count;
        for (int sum = 0; sum < _rows.Count; sum++)
        {
            if (IsSet(Bits(sum), place) && !_rows[sum].IsPivot)
            {
                int count = 0;
                foreach (ulong word in Bits(sum))
                {
                    count += BitOperations.PopCount(word);
                }

                (pivot, fewest) = count < fewest ? (sum, count) : (pivot, fewest);
            }
        }

        for (int sum = 0; sum < _rows.Count && pivot >= 0; sum++)
        {
            Span<ulong> bits = Bits(sum);
            if (sum == pivot)
            {
                _rows[sum] = _rows[sum] with { IsPivot = true };
            }
            else if (IsSet(bits, place))
            {
                for (int word = 0; word < _words; word++)
                {
                    bits[word] ^= _bits[(pivot * _words) + word];
                }

                _rows[sum] = _rows[sum] with { IsOdd = _rows[sum].IsOdd ^ _rows[pivot].IsOdd };
                work += 10 + (2 * _words);
            }
        }

        return work;
    }

    private double OddValue(int sum)
    {
        double total = 0;
        for (int word = 0; word < _columnWords; word++)
        {
            for (ulong bits = Bits(sum)[word]; bits != 0; bits &= bits - 1)
            {
                total -= _columns[(64 * word) + BitOperations.TrailingZeroCount(bits)].Key;
            }
        }

        return total;
    }

    private void Offer(CutRound round, int sum)
    {
        _equation.Clear(round.VariableCount);
        for (int member = 0; member < _rows.Count; member++)
        {
            if (IsSet(Bits(sum)[_columnWords..], member))
            {
                round.AddEquation(_equation, _rows[member].Row, 0.5 * round.TightSide(_rows[member].Row));
            }
        }

        round.Knapsacks.Offer(_equation, 1, Name, withCovers: false);
    }
}
