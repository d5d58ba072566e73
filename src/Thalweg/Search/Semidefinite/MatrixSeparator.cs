using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// Adds to a <see cref="LowRankRelaxation"/> the cuts that its matrix violates most, of each family that is on.
/// </summary>
internal sealed class MatrixSeparator(QuadraticProblem problem, LowRankRelaxation relaxation, MethodLog log, Random random)
{
    public const string Products = "semidefinite.rlt", Triangles = "semidefinite.triangles", Cliques = "semidefinite.cliques",
        Integers = "semidefinite.integers";

    private readonly CliqueSearch _cliques = new(random);
    private readonly RowSide[] _linearSides = [.. RowSide.Of(problem).Where(side => side.Row.IsLinear)];
    private readonly List<(MatrixCut Cut, double Violation)> _found = [];
    private long _work;

    public long Work => _work + _cliques.Work;

    /// <summary>Returns the largest violation found.</summary>
    public double Separate(double least, bool withLargerCliques)
    {
        (MatrixView y, Frame frame) = (relaxation.Matrix, relaxation.Frame);
        int order = frame.Order;
        double largest = 0;
        void Try(string family, int most, Action find)
        {
            if (log[family].Enabled)
            {
                using Method.Call call = log[family].Begin();
                find();
                largest = Math.Max(largest, Keep(log[family], most));
            }
        }

        Try(Products, 4 * order, () => _cliques.FindTriangles(y, frame, withConstantOnly: true, 4 * order, least, _found));
        Try(Products, order, () => FindRowProducts(y, frame, least));
        Try(Integers, order, () => FindIntegerGaps(y, frame, least));
        Try(Triangles, 4 * order, () => _cliques.FindTriangles(y, frame, withConstantOnly: false, 4 * order, least, _found));
        if (withLargerCliques)
        {
            Try(Cliques, 2 * order, () => _cliques.FindLarger(y, frame, size: 5, starts: 4 * order, least, _found));
            Try(Cliques, order, () => _cliques.FindLarger(y, frame, size: 7, starts: 2 * order, least, _found));
        }

        return largest;
    }

    private double Keep(Method method, int most)
    {
        _found.Sort((left, right) => right.Violation.CompareTo(left.Violation));
        int entries = relaxation.Cuts.EntryCount, added = 0;
        for (int k = 0; k < _found.Count && added < most; k++)
        {
            added += relaxation.Cuts.Add(_found[k].Cut) ? 1 : 0;
        }

        double largest = _found.Count == 0 ? 0 : _found[0].Violation;
        method.Successes += added;
        _work += (150L * _found.Count) + (20L * (relaxation.Cuts.EntryCount - entries));
        _found.Clear();
        return largest;
    }

    private void FindRowProducts(MatrixView y, Frame frame, double least)
    {
        double[] products = new double[frame.Order];
        foreach (RowSide side in _linearSides)
        {
            double[] coefficients = frame.ToLinear(side.Row, side.Side, side.Sign);
            double norm = Math.Sqrt(DenseKernels.Dot(coefficients.AsSpan(1), coefficients.AsSpan(1)));
            Array.Clear(products);
            for (int place = 0; place < frame.Order && norm > 0; place++)
            {
                if (coefficients[place] != 0)
                {
                    DenseKernels.AddMultiple(products, coefficients[place] / norm, y.Column(place));
                }
            }

            for (int place = 1; place < frame.Order; place++)
            {
                if (Math.Abs(products[place]) - products[0] is var violation && violation > least)
                {
                    _found.Add((new BoundProduct(side, frame.Indices[place], products[place] > 0 ? -1 : 1), violation));
                }
            }

            _work += frame.Order * (5L + (side.Row.Entries.Length / 4));
        }
    }

    private void FindIntegerGaps(MatrixView y, Frame frame, double least)
    {
        for (int place = 1; place < frame.Order; place++)
        {
            int index = frame.Indices[place];
            double value = frame.ValueAt(place, y[0, place]), fraction = value - Math.Floor(value), half = frame.Half[index];
            double violation = (fraction * (1 - fraction) / (half * half)) - y[place, place] + (y[0, place] * y[0, place]);
            if (!frame.IsSign[place] && problem.Problem.IsInteger[index - 1] && violation > 0.01 * least)
            {
                _found.Add((new IntegerGap(index, Math.Floor(value)), violation));
            }
        }
    }
}
