using Thalweg.Expressions;
using Thalweg.Numerics;
using Number = System.Numerics.Complex;

namespace Thalweg.Search.Complex;

/// <summary>Finds the pairs of rows that bound the real and the imaginary part of a <see cref="Hub"/>'s sum.</summary>
internal sealed class HubFinder
{
    /// <summary>A hub's matrix costs the sixth power of its entries.</summary>
    private const int MostSpokes = 19;

    /// <summary>Rows on the same minors are compared in pairs, up to this many of them.</summary>
    private const int MostAlike = 12;

    /// <summary>The second row must be the first turned by a right angle to within this, and its sides allow for that.</summary>
    private const double Margin = 1e-12;

    private readonly Entry[] _entries;
    private readonly IReadOnlyList<Minor> _minors;
    private readonly IReadOnlyList<double> _upper;
    private readonly Dictionary<int, int> _minorOf = [];
    private readonly FormAccumulator _sum = new();

    /// <param name="entries">The entries, whose squares are the first columns after the variables.</param>
    /// <param name="minors">The minors, to which more may be added.</param>
    /// <param name="upper">The upper bounds of the columns.</param>
    public HubFinder(Entry[] entries, IReadOnlyList<Minor> minors, IReadOnlyList<double> upper)
    {
        (_entries, _minors, _upper) = (entries, minors, upper);
        foreach ((int k, Minor minor) in minors.Index().Where(m => !m.Item.IsReal && m.Item.Second != entries.Length - 1))
        {
            _minorOf[minor.Real] = _minorOf[minor.Imaginary] = k;
        }
    }

    /// <summary>The hubs, given ways to make the products of some entries, and a column.</summary>
    public Hub[] Find(Row[] rows, Func<int[], Clique> fill, Func<int> addColumn)
    {
        List<Hub> hubs = [];
        foreach (var group in rows.Where(row => double.IsFinite(row.Upper - row.Lower))
            .Select(row => (Row: row, Minors: MinorsOf(row))).Where(item => item.Minors.Length is > 0 and <= MostSpokes)
            .GroupBy(item => string.Join(' ', item.Minors)))
        {
            (Row[] alike, int[] minors) = ([.. group.Take(MostAlike).Select(item => item.Row)], group.First().Minors);
            IEnumerable<Hub?> found =
                from centre in (int[])[_minors[minors[0]].First, _minors[minors[0]].Second]
                where Array.TrueForAll(minors, k => _minors[k].First == centre || _minors[k].Second == centre)
                from second in Enumerable.Range(0, alike.Length)
                from first in Enumerable.Range(0, second)
                select Match(alike[first], alike[second], centre, minors, fill, addColumn);
            hubs.AddRange(found.OfType<Hub>().Take(2));
        }

        return [.. hubs];
    }

    private static double CoefficientOf(Row row, int column) =>
        Array.IndexOf(row.Body.Nodes, column) is >= 0 and int place ? row.Body.Coefficients[place] : 0;

    private int[] MinorsOf(Row row) =>
        [.. row.Body.Nodes.Select(column => _minorOf.GetValueOrDefault(column, -1)).Where(k => k >= 0).Distinct().Order()];

    /// <summary>The c for which the row's terms in a minor are Re(c w_centre conj(w_other)).</summary>
    private static Number WeightOf(Row row, Minor minor, int centre) =>
        new(CoefficientOf(row, minor.Real), (minor.First == centre ? -1 : 1) * CoefficientOf(row, minor.Imaginary));

    /// <summary>The second row must be a multiple of the imaginary part, whose weights are -ic.</summary>
    private Hub? Match(Row first, Row second, int centre, int[] minors, Func<int[], Clique> fill, Func<int> addColumn)
    {
        int square = _entries[centre].Square;
        Number[] own = Array.ConvertAll(minors, k => WeightOf(first, _minors[k], centre));
        Number[] turned = Array.ConvertAll(minors, k => Number.ImaginaryOne * WeightOf(second, _minors[k], centre));
        double multiple = (turned[0] / own[0]).Real;
        bool IsPlain(int column) => column < _entries[0].Square;
        bool IsOwn(int column) => IsPlain(column) || column == square || _minorOf.ContainsKey(column);
        if (!double.IsNormal(multiple) || !first.Body.Nodes.Concat(second.Body.Nodes).All(IsOwn)
            || own.Zip(turned).Any(pair => !(Number.Abs((pair.Second / multiple) - pair.First) <= Margin * pair.First.Magnitude)))
        {
            return null;
        }

        Dictionary<int, Number> weights = minors.Select(k => _minors[k].Other(centre)).Zip(own).ToDictionary();
        weights[centre] = new(CoefficientOf(first, square), CoefficientOf(second, square) / multiple);
        double blur = 2 * Margin
            * weights.Sum(term => term.Value.Magnitude * Math.Sqrt(_upper[square] * _upper[_entries[term.Key].Square]));
        if (!double.IsFinite(blur))
        {
            return null;
        }

        HubPart PartOf(Row row, double scale, Number turn)
        {
            int[] plain = Array.FindAll(row.Body.Nodes, IsPlain);
            return new(
                addColumn(), RealPartOf(turn, weights, centre, minors),
                new(plain, Array.ConvertAll(plain, column => CoefficientOf(row, column) / scale), 0),
                ((new Interval(row.Lower, row.Upper) / scale) + new Interval(-blur, blur)).Widened(Margin));
        }

        Clique clique = fill([.. weights.Keys.Order()]);
        HubPart[] parts = [PartOf(first, 1, 1), PartOf(second, multiple, -Number.ImaginaryOne)];
        return new(centre, clique, CurrentOf(clique, weights), parts);
    }

    private LinearForm RealPartOf(Number turn, Dictionary<int, Number> weights, int centre, int[] minors)
    {
        _sum.Add(_entries[centre].Square, (turn * weights[centre]).Real);
        foreach (Minor minor in minors.Select(k => _minors[k]))
        {
            Number weight = turn * weights[minor.Other(centre)];
            AddRealPart(minor.First == centre ? weight : Number.Conjugate(weight), minor);
        }

        return _sum.Take();
    }

    /// <summary>The sum of conj(c_a) c_b W_ab.</summary>
    private LinearForm CurrentOf(Clique clique, Dictionary<int, Number> weights)
    {
        for (int a = 0; a < clique.Size; a++)
        {
            Number conjugate = Number.Conjugate(weights[clique.Entries[a]]);
            _sum.Add(_entries[clique.Entries[a]].Square, conjugate.Magnitude * conjugate.Magnitude);
            for (int b = a + 1; b < clique.Size; b++)
            {
                AddRealPart(2 * conjugate * weights[clique.Entries[b]], _minors[clique.MinorOf(a, b)]);
            }
        }

        return _sum.Take();
    }

    private void AddRealPart(Number weight, Minor minor)
    {
        _sum.Add(minor.Real, weight.Real);
        if (!minor.IsReal)
        {
            _sum.Add(minor.Imaginary, -weight.Imaginary);
        }
    }
}
