using System.Numerics;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.Semidefinite;

/// <summary>Finds violated <see cref="OddClique"/> inequalities: triangles by enumeration, larger ones by local search.</summary>
internal sealed class CliqueSearch(Random random)
{
    private readonly PriorityQueue<(int First, int Second, int Third), double> _triangles = new();
    private double[] _sums = [], _isFree = [];

    public long Work { get; private set; }

    /// <summary>
    /// Lists the most violated triangles, with their violations. Pairs with the constant can be asked for alone.
    /// </summary>
    public void FindTriangles(
        MatrixView y, Frame frame, bool withConstantOnly, int most, double least, List<(MatrixCut, double)> found)
    {
        int order = frame.Order;
        for (int i = 0; i < (withConstantOnly ? 1 : order); i++)
        {
            Span<double> first = y.Column(i);
            for (int j = i + 1; j < order; j++)
            {
                Span<double> second = y.Column(j);
                double a = first[j];
                for (int k = j + 1; k < order; k++)
                {
                    for (; k + Vector<double>.Count <= order; k += Vector<double>.Count)
                    {
                        (Vector<double> b, Vector<double> c) = (new(first[k..]), new(second[k..]));
                        if (Vector.GreaterThanAny(Vector.Abs(b + c), new(1 + least + a))
                            || Vector.GreaterThanAny(Vector.Abs(b - c), new(1 + least - a)))
                        {
                            break;
                        }
                    }

                    double violation = k == order ? 0
                        : Math.Max(Math.Abs(first[k] + second[k]) - a, Math.Abs(first[k] - second[k]) + a) - 1;
                    if (violation > least)
                    {
                        _triangles.Enqueue((i, j, k), violation);
                        if (_triangles.Count > most)
                        {
                            _triangles.TryDequeue(out _, out least);
                        }
                    }
                }
            }
        }

        while (_triangles.TryDequeue(out (int First, int Second, int Third) triangle, out double violation))
        {
            (int i, int j, int k) = triangle;
            double sign = Math.Abs(y[i, k] + y[j, k]) - y[i, j] > Math.Abs(y[i, k] - y[j, k]) + y[i, j] ? 1 : -1;
            int[] indices = frame.Indices;
            found.Add((new OddClique(
                [
                    OddClique.Member(indices[i], 1), OddClique.Member(indices[j], sign),
                    OddClique.Member(indices[k], -(y[i, k] + (sign * y[j, k]))),
                ]), violation));
        }

        Work += ((long)order * order * (withConstantOnly ? 2 : order) / 5) + (100L * most);
    }

    /// <summary>Lists violated cliques of one size, from so many random starts.</summary>
    public void FindLarger(MatrixView y, Frame frame, int size, int starts, double least, List<(MatrixCut, double)> found)
    {
        int length = (frame.Order + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        (_sums, _isFree) = (new double[length], new double[length]);
        Span<int> places = stackalloc int[size];
        Span<double> signs = stackalloc double[size];
        for (int start = 0; start < starts && frame.Order > size; start++)
        {
            double violation = ((1 - size) / 2) - Descend(y, places, signs);
            if (violation > least)
            {
                int[] members = new int[size];
                for (int k = 0; k < size; k++)
                {
                    members[k] = OddClique.Member(frame.Indices[places[k]], signs[k]);
                }

                found.Add((new OddClique(members), violation));
            }
        }
    }

    /// <summary>
    /// Grows a clique greedily from two random members, then replaces each in turn by the best, until none changes. Returns the
    /// sum of its products.
    /// </summary>
    private double Descend(MatrixView y, Span<int> places, Span<double> signs)
    {
        Span<double> sums = _sums.AsSpan(0, y.Rows);
        sums.Clear();
        _isFree.AsSpan(0, y.Rows).Fill(1);
        int size = places.Length;
        double total = 0;
        for (int step = 0, unchanged = 0; unchanged < size - 1 && step < 5 * size; step++)
        {
            int slot = step % size, old = step < size ? -1 : places[slot];
            if (old >= 0)
            {
                DenseKernels.AddMultiple(sums, -signs[slot], y.Column(old));
                total -= signs[slot] * sums[old];
                _isFree[old] = 1;
            }

            int place = step < 2 ? RandomFree(y.Rows) : LargestFree();
            _isFree[place] = 0;
            (places[slot], signs[slot]) = (place, sums[place] > 0 ? -1 : 1);
            total += signs[slot] * sums[place];
            DenseKernels.AddMultiple(sums, signs[slot], y.Column(place));
            unchanged = place == old ? unchanged + 1 : 0;
            Work += 30 + (y.Rows / 2);
        }

        return total;
    }

    private int RandomFree(int order)
    {
        int place = random.Next(order);
        while (_isFree[place] == 0)
        {
            place = (place + 1) % order;
        }

        return place;
    }

    /// <summary>The place of the largest sum in size, among those whose mask is 1.</summary>
    private int LargestFree()
    {
        Vector<double> largest = default;
        for (int place = 0; place < _sums.Length; place += Vector<double>.Count)
        {
            largest = Vector.MaxNative(largest, Sizes(place));
        }

        double best = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            best = double.MaxNative(best, largest[lane]);
        }

        for (int place = 0; place < _sums.Length && best > 0; place += Vector<double>.Count)
        {
            if (Vector.IndexOf(Sizes(place), best) is var lane and >= 0)
            {
                return place + lane;
            }
        }

        return Array.IndexOf(_isFree, 1);
    }

    private Vector<double> Sizes(int place) => Vector.Abs(new Vector<double>(_sums, place)) * new Vector<double>(_isFree, place);
}
