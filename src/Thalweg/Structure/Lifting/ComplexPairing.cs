using Thalweg.Expressions;
using Thalweg.Expressions.Operators;

namespace Thalweg.Structure.Lifting;

/// <summary>A complex number made of two variables, or a real one, whose Imaginary is -1.</summary>
internal readonly record struct ComplexEntry(int Real, int Imaginary)
{
    public bool IsReal => Imaginary < 0;
}

/// <summary>Pairs the variables of a model's products into complex numbers, so that every quadratic form is Hermitian.</summary>
/// <remarks>
/// For w = e + if, a form is Hermitian if e^2 and f^2 have one weight and ef has none, and the weights [a b; c d] of
/// (e, f) x (e', f') have a = d and b = -c. Products with a real entry are Hermitian as they are. So candidates are guessed from
/// their weights, swapped where a = -d and b = c, and then checked; a pair that fails is two real entries.
/// </remarks>
internal sealed class ComplexPairing
{
    /// <summary>Weights that are this close, relatively, differ by rounding alone.</summary>
    private const double Rounding = 2e-14;

    private readonly QuadraticEntry[][] _forms;
    private readonly int[] _partner;
    private readonly bool[] _isImaginary;

    public ComplexPairing(QuadraticModel model, bool mayPair = true)
    {
        _forms = [.. model.Functions.Select(function => function.Products).Where(products => products.Length > 0)];
        (_partner, _isImaginary) = ([.. Enumerable.Repeat(-1, model.VariableCount)], new bool[model.VariableCount]);
        int[] lifted = [.. _forms.SelectMany(form => form).SelectMany(p => (int[])[p.First, p.Second]).Distinct().Order()];
        if (mayPair)
        {
            Guess(lifted);
            Orient();
            Check();
        }

        Entries = [.. lifted.Where(j => _partner[j] < 0 || !_isImaginary[j]).Select(j => new ComplexEntry(j, _partner[j]))];
    }

    public ComplexEntry[] Entries { get; }

    /// <summary>Whether some product of two pairs has an imaginary weight, unlike distances between points of a plane.</summary>
    public bool HasImaginaryWeights { get; private set; }

    /// <summary>
    /// A quick test for what magnitudes and imaginary weights need: a square, and a form with two products of opposite weights.
    /// </summary>
    public static bool MayApply(Problem problem)
    {
        ExpressionGraph graph = problem.Graph;
        IEnumerable<Node> nodes = Enumerable.Range(graph.VariableCount, graph.Count - graph.VariableCount).Select(k => graph[k]);
        var sum = new QuadraticSum(graph, problem.Lower, problem.Upper);
        bool HasOpposites(LinearForm form)
        {
            for (int k = 0; k < form.Count; k++)
            {
                sum.TryAdd(form.Nodes[k], form.Coefficients[k]);
            }

            HashSet<float> weights = [.. sum.Take().Products.Where(p => p.First != p.Second).Select(p => (float)p.Weight)];
            return weights.Any(weight => weights.Contains(-weight));
        }

        return QuadraticReader.HasOnlyQuadraticNodes(graph) && nodes.Any(node => node.Operator is Power { Exponent: 2 })
            && problem.Rows.Select(row => row.Body).Append(problem.Objective).Concat(nodes.Select(node => node.Form))
                .Any(form => form is not null && !graph.IsLinear(form) && HasOpposites(form));
    }

    private static bool AreEqual(double x, double y, double scale) => Math.Abs(x - y) <= Rounding * scale;

    private static long Mix(int form, double weight)
    {
        ulong bits = unchecked((((ulong)form << 32) + BitConverter.SingleToUInt32Bits((float)weight)) * 0x9E3779B97F4A7C15);
        return weight == 0 ? 0 : unchecked((long)((bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9));
    }

    /// <summary>
    /// The two parts have the same squares in every form. Where that leaves a choice, they also have rows of the same length,
    /// unless they multiply a real entry; and failing that they are taken to be neighbours.
    /// </summary>
    private void Guess(int[] lifted)
    {
        long[] bySquares = new long[_partner.Length], byLengths = new long[_partner.Length];
        double[] lengths = new double[_partner.Length];
        for (int form = 0; form < _forms.Length; form++)
        {
            foreach ((int first, int second, double weight) in _forms[form])
            {
                bySquares[first] += first == second ? Mix(form, weight) : 0;
                lengths[first] += weight * weight;
                lengths[second] += weight * weight;
            }

            foreach ((int first, int second, _) in _forms[form])
            {
                (byLengths[first], lengths[first]) = (byLengths[first] + Mix(form, lengths[first]), 0);
                (byLengths[second], lengths[second]) = (byLengths[second] + Mix(form, lengths[second]), 0);
            }
        }

        PairUp(lifted.GroupBy(j => (bySquares[j], byLengths[j])));
        PairUp(lifted.Where(j => _partner[j] < 0).GroupBy(j => bySquares[j]));
    }

    /// <summary>Of an odd number, the first is left out. Parts lie side by side, or all the real ones come first.</summary>
    private void PairUp(IEnumerable<IEnumerable<int>> classes)
    {
        HashSet<(int, int)>? products = null;
        foreach (int[] members in classes.Select(members => members.Skip(members.Count() % 2).ToArray()).ToList())
        {
            int half = members.Length / 2;
            bool areNeighbours = half <= 1 || Enumerable.Range(0, half).All(k =>
                !(products ??= [.. _forms.SelectMany(form => form).Select(p => (p.First, p.Second))])
                    .Contains((members[2 * k], members[(2 * k) + 1])));
            for (int k = 0; k < half; k++)
            {
                (int real, int imaginary) =
                    areNeighbours ? (members[2 * k], members[(2 * k) + 1]) : (members[k], members[half + k]);
                (_partner[real], _partner[imaginary], _isImaginary[imaginary]) = (imaginary, real, true);
            }
        }
    }

    /// <summary>
    /// Sets of pairs that must swap their parts together: member 2j says that pair j stays, and 2j + 1 that it swaps.
    /// </summary>
    private void Orient()
    {
        var together = new DisjointSets(2 * _partner.Length);
        foreach (((int first, int second), (double a, double b, double c, double d)) in _forms.SelectMany(BlocksOf))
        {
            if (first != second && together.Find(2 * first) / 2 != together.Find(2 * second) / 2)
            {
                int swap = Math.Abs(a - d) + Math.Abs(b + c) <= Math.Abs(a + d) + Math.Abs(b - c) ? 0 : 1;
                together.Join(2 * first, (2 * second) + swap);
                together.Join((2 * first) + 1, (2 * second) + 1 - swap);
            }
        }

        for (int j = 0; j < _partner.Length; j++)
        {
            if (_partner[j] > j && together.Find(2 * j) % 2 == 1)
            {
                (_isImaginary[j], _isImaginary[_partner[j]]) = (true, false);
            }
        }
    }

    private void Check()
    {
        foreach (((int first, int second), (double a, double b, double c, double d)) in _forms.SelectMany(BlocksOf))
        {
            double scale = Math.Abs(a) + Math.Abs(b) + Math.Abs(c) + Math.Abs(d);
            if (_partner[first] < 0 || _partner[second] < 0)
            {
                continue;
            }

            if (AreEqual(a, d, scale) && AreEqual(b + c, 0, scale))
            {
                HasImaginaryWeights |= !AreEqual(b, 0, scale);
            }
            else
            {
                (_partner[_partner[second]], _partner[second]) = (-1, -1);
            }
        }
    }

    /// <summary>The weights of a form between two pairs, each named by its first variable.</summary>
    private Dictionary<(int, int), (double, double, double, double)> BlocksOf(QuadraticEntry[] form)
    {
        Dictionary<(int, int), (double, double, double, double)> blocks = [];
        foreach ((int x, int y, double weight) in form.Where(p => _partner[p.First] >= 0 && _partner[p.Second] >= 0))
        {
            (int first, int second) = Math.Min(x, _partner[x]) <= Math.Min(y, _partner[y]) ? (x, y) : (y, x);
            (int, int) key = (Math.Min(first, _partner[first]), Math.Min(second, _partner[second]));
            (double a, double b, double c, double d) = blocks.GetValueOrDefault(key);
            blocks[key] = (_isImaginary[first], _isImaginary[second]) switch
            {
                (false, false) => (weight, b, c, d),
                (false, true) => (a, weight, c, d),
                (true, false) => (a, b, weight, d),
                _ => (a, b, c, weight),
            };
        }

        return blocks;
    }
}
