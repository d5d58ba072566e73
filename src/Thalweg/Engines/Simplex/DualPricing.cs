using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Dual steepest edge (Forrest and Goldfarb 1992): the leaving variable has the largest squared bound violation over the
/// squared norm of its row of B^-1. Only the listed positions can be violated, so sparse steps never scan the basis.
/// </summary>
internal sealed class DualPricing(ScaledLp lp, Basis basis, BasicSolution point)
{
    private const double SmallestWeight = 1e-4;

    /// <summary>A choice made with a weight below this fraction of the true one is made again.</summary>
    private const double AcceptedUnderestimate = 0.25;

    private readonly SparseVector _products = new();
    private double[] _violation = [];
    private int[] _list = [];
    private bool[] _listed = [];
    private int _count;

    /// <summary>Measures every basic variable afresh.</summary>
    public void Reset()
    {
        int rowCount = lp.RowCount, count = 0;
        Buffers.Grow(ref _violation, rowCount);
        Buffers.Grow(ref _list, rowCount + 1);
        Buffers.Grow(ref _listed, rowCount);
        double[] values = point.Value, lower = point.Lower, upper = point.Upper, tolerance = point.Tolerance;
        int[] variables = basis.Variables;
        for (int position = 0; position < rowCount; position++)
        {
            int variable = variables[position];
            double violation = double.MaxNative(lower[variable] - values[variable], values[variable] - upper[variable]);
            bool violated = violation > tolerance[variable];
            _violation[position] = violation;
            _listed[position] = violated;
            _list[count] = position;
            count += violated ? 1 : 0;
        }

        _count = count;
        lp.Work += 2 * rowCount;
    }

    /// <summary>The position to leave, or -1 if no bound is violated.</summary>
    public int Choose()
    {
        double[] violations = _violation, weights = basis.Weights;
        int[] list = _list;
        int best = -1, count = _count;
        double bestMerit = 0;
        lp.Work += 2 * count;
        for (int k = 0; k < count; k++)
        {
            int position = list[k];
            double violation = violations[position];
            if (violation == 0)
            {
                _listed[position] = false;
                list[k--] = list[--count];
            }
            else if (violation * violation > bestMerit * weights[position])
            {
                (best, bestMerit) = (position, violation * violation / weights[position]);
            }
        }

        _count = count;
        return best < 0 && count > 0 ? list[0] : best;
    }

    /// <summary>Sets the exact weight of the chosen row, and returns whether the estimate was good enough to choose by.</summary>
    public bool Confirm(TableauRow row)
    {
        double estimate = basis.Weights[row.Position], exact = row.Multipliers.SquaredNorm();
        basis.Weights[row.Position] = exact;
        return !(estimate < AcceptedUnderestimate * exact);
    }

    /// <summary>Leaves a position out until its variable next moves.</summary>
    public void Skip(int position) => _violation[position] = 0;

    /// <summary>Takes the primal step x_B -= step times column, and measures the variables that move.</summary>
    public void MoveBasics(SparseVector column, double step)
    {
        double[] values = point.Value, lower = point.Lower, upper = point.Upper, tolerance = point.Tolerance;
        double[] entries = column.Values, violations = _violation;
        int[] variables = basis.Variables, list = _list;
        bool[] listed = _listed;
        int count = _count;
        foreach (int position in column.Nonzeros)
        {
            int variable = variables[position];
            double value = values[variable] -= step * entries[position];
            double violation = double.MaxNative(lower[variable] - value, value - upper[variable]);
            long violated = violation > tolerance[variable] ? 1 : 0;
            violations[position] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(violation) & -violated);
            list[count] = position;
            count += (int)violated & (listed[position] ? 0 : 1);
            listed[position] |= violated != 0;
        }

        _count = count;
        lp.Work += 3 * column.Count;
    }

    /// <summary>Measures the variable that has entered at a position, which is still listed.</summary>
    public void MeasureEntered(int position)
    {
        int variable = basis.Variables[position];
        double violation = Math.Max(point.Lower[variable] - point.Value[variable], point.Value[variable] - point.Upper[variable]);
        _violation[position] = violation > point.Tolerance[variable] ? violation : 0;
    }

    /// <summary>
    /// Before a pivot on row r of the entering column a: with k = a_i / a_r and t = B^-1 (row r of B^-1)', the weight w_i
    /// becomes w_i - 2 k t_i + k^2 w_r, and w_r becomes w_r / a_r^2.
    /// </summary>
    public void UpdateWeights(TableauRow row, SparseVector column)
    {
        _products.CopyFrom(row.Multipliers);
        basis.Factors.Solve(_products);
        double[] weights = basis.Weights, entries = column.Values, products = _products.Values;
        double pivot = entries[row.Position], pivotWeight = weights[row.Position] / (pivot * pivot), factor = -2 / pivot;
        foreach (int position in column.Nonzeros)
        {
            double entry = entries[position];
            double weight = weights[position] + (entry * ((entry * pivotWeight) + (factor * products[position])));
            weights[position] = double.MaxNative(weight, SmallestWeight);
        }

        weights[row.Position] = double.MaxNative(pivotWeight, SmallestWeight);
        lp.Work += 2 * (column.Count + row.Multipliers.Count);
    }
}
