using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Bounds that hold whatever errors the simplex method has made (Neumaier and Shcherbina 2004). For any y, with d = c - A'y,
/// every feasible point has c'x = y's + d'x, which is at least the sum of each term's minimum over its variable's bounds.
/// With c = 0 a positive sum proves that there is no feasible point. Rounding is covered by running error bounds. The one
/// step that rests on a tolerance: where a minimum needs an infinite bound, a negligible d_j counts as zero,
/// and so does a d_j that is mere rounding noise where the bound is remote.
/// </summary>
internal sealed class DualCertificate(ScaledLp lp, Basis basis, BasicSolution point)
{
    /// <summary>Twice the unit roundoff, which also covers the rounding of the error bounds themselves.</summary>
    private const double Roundoff = 2.3e-16;

    /// <summary>A negligible d_j of a ray is also within this fraction of its terms, or that of the largest multiplier.</summary>
    private const double RayCancellation = 1e-11, RayNoise = 1e-13;

    /// <summary>
    /// Likewise for a bound. A small d_j that is not left over from a cancellation is a real slope, on a badly scaled column.
    /// </summary>
    private const double Cancellation = 1e-3, Noise = 1e-11;

    /// <summary>A bound this far out counts as infinite for a negligible d_j within so many rounding errors of zero.</summary>
    private const double RemoteBound = 1e9, NoiseFactor = 100;

    private readonly SparseVector _correction = new();

    // The rounding error of d_j is at most Roundoff times its magnitude.
    private readonly double[] _magnitudes = new double[lp.ColumnCount];

    /// <summary>The scaled y of the last proof.</summary>
    public SparseVector Duals { get; } = new();

    /// <summary>The scaled d of the last proof.</summary>
    public double[] ReducedCosts { get; } = new double[lp.ColumnCount];

    /// <summary>The last bound proved, in true units.</summary>
    public double Bound { get; private set; }

    /// <summary>A lower bound on the objective from the duals of the basis under the true costs.</summary>
    public double ProveBound()
    {
        if (point.DualIsCurrent)
        {
            ReadOnlySpan<double> duals = point.ReducedCost.AsSpan(lp.ColumnCount, lp.RowCount);
            Duals.Reset(duals.Length);
            for (int row = 0; row < duals.Length; row++)
            {
                if (duals[row] != 0)
                {
                    Duals.Add(row, duals[row]);
                }
            }
        }
        else
        {
            point.SolveForDuals(lp.Cost, Duals);
            ClearBasicRows(-1);
        }

        return Bound = Evaluate(isRay: false) / lp.CostScale;
    }

    /// <summary>Proves the bound again after one step of iterative refinement on the duals of the last proof.</summary>
    public double RefineBound()
    {
        _correction.Reset(lp.RowCount);
        for (int position = 0; position < lp.RowCount; position++)
        {
            int variable = basis.Variables[position];
            if (variable < lp.ColumnCount && ReducedCosts[variable] != 0)
            {
                _correction.Add(position, ReducedCosts[variable]);
            }
        }

        double factor = _correction.Magnify();
        basis.Factors.SolveTransposed(_correction);
        foreach (int row in _correction.Nonzeros)
        {
            Duals.Add(row, _correction.Values[row] / factor);
        }

        ClearBasicRows(-1);
        return Bound = Evaluate(isRay: false) / lp.CostScale;
    }

    /// <summary>Whether the multipliers of a tableau row, times the sign, are a Farkas ray.</summary>
    public bool ProveInfeasible(TableauRow row, double sign)
    {
        Duals.Reset(lp.RowCount);
        foreach (int index in row.Multipliers.Nonzeros)
        {
            Duals.Add(index, sign * row.Multipliers.Values[index]);
        }

        ClearBasicRows(basis.Variables[row.Position]);
        return Evaluate(isRay: true) > 0;
    }

    /// <summary>The power of two that brings the largest multiplier of a ray near one, in true units.</summary>
    public double RayFactor()
    {
        double largest = 0;
        foreach (int row in Duals.Nonzeros)
        {
            largest = double.MaxNative(largest, Math.Abs(Duals.Values[row]) / lp.Scale[lp.ColumnCount + row]);
        }

        return Scaling.Reciprocal(largest);
    }

    /// <summary>The exact multiplier of a row whose logical is basic is zero, unless that logical is leaving.</summary>
    private void ClearBasicRows(int leaving)
    {
        foreach (int row in Duals.Nonzeros)
        {
            if (basis.Status[lp.ColumnCount + row] == BasisStatus.Basic && lp.ColumnCount + row != leaving)
            {
                Duals.Values[row] = 0;
            }
        }
    }

    private double Evaluate(bool isRay)
    {
        double[] reducedCosts = ReducedCosts, magnitudes = _magnitudes, lowers = lp.Lower, uppers = lp.Upper;
        Array.Clear(magnitudes);
        if (isRay)
        {
            Array.Clear(reducedCosts);
        }
        else
        {
            lp.Cost.AsSpan(0, reducedCosts.Length).CopyTo(reducedCosts);
        }

        (double sum, double sumMagnitude, double largestDual) = SubtractRows();
        double rayNoise = RayNoise * largestDual, tolerance = Tolerances.Dual * (isRay ? 1 / RayFactor() : lp.CostScale);
        for (int column = 0; column < reducedCosts.Length; column++)
        {
            double reducedCost = reducedCosts[column], error = Roundoff * magnitudes[column];
            double lower = lowers[column], upper = uppers[column], bound = reducedCost > 0 ? lower : upper, term;
            if (Math.Abs(reducedCost) > error && Math.Abs(bound) * lp.Scale[column] < RemoteBound)
            {
                term = (reducedCost * bound) - (error * Math.Abs(bound));
            }
            else if (reducedCost == 0 && error == 0)
            {
                continue;
            }
            else
            {
                double negligible = error + (isRay
                    ? Math.Min((RayCancellation * magnitudes[column]) + rayNoise, tolerance * lp.Scale[column])
                    : Math.Min((Cancellation * magnitudes[column]) + (Noise * largestDual), tolerance * lp.Scale[column]));
                if (double.IsInfinity(bound) && !(Math.Abs(reducedCost) <= negligible))
                {
                    return double.NegativeInfinity;
                }

                bool isNoise = Math.Abs(reducedCost) <= Math.Min(negligible, NoiseFactor * error);
                term = Math.Abs(reducedCost) > error
                    ? TermAt(bound, column, error, isNoise)
                    : Math.Min(TermAt(lower, column, error, isNoise), TermAt(upper, column, error, isNoise));
            }

            sum += term;
            sumMagnitude += Math.Abs(term) + Math.Abs(sum);
        }

        lp.Work += 4 * reducedCosts.Length;
        double result = sum - (Roundoff * sumMagnitude);
        return double.IsFinite(result) ? result : double.NegativeInfinity;
    }

    /// <summary>
    /// The least that d_j x_j can be at a bound. A real d_j that counts as zero is still charged out to twice the current value,
    /// since a tiny slope far from the origin, as on -log x, is no sign of an optimum.
    /// </summary>
    private double TermAt(double bound, int column, double error, bool isNoise)
    {
        if (double.IsFinite(bound) && !(isNoise && Math.Abs(bound) * lp.Scale[column] >= RemoteBound))
        {
            return (ReducedCosts[column] * bound) - (error * Math.Abs(bound));
        }

        double value = Math.Clamp(point.Value[column], lp.Lower[column], lp.Upper[column]);
        return isNoise ? Math.Min(0, ReducedCosts[column] * value) : -2 * Math.Abs(ReducedCosts[column] * value);
    }

    /// <summary>Zeroes the duals that need an infinite side, subtracts A'y from d, and sums the rows' terms.</summary>
    private (double Sum, double Magnitude, double LargestDual) SubtractRows()
    {
        double[] reducedCosts = ReducedCosts, magnitudes = _magnitudes, duals = Duals.Values;
        double sum = 0, sumMagnitude = 0, largest = 0;
        int kept = 0;
        long work = 0;
        foreach (int row in Duals.Nonzeros)
        {
            double dual = duals[row], side = dual > 0 ? lp.Lower[lp.ColumnCount + row] : lp.Upper[lp.ColumnCount + row];
            if (dual == 0 || double.IsInfinity(side))
            {
                duals[row] = 0;
                continue;
            }

            Duals.Indices[kept++] = row;
            sum += dual * side;
            sumMagnitude += Math.Abs(dual * side) + Math.Abs(sum);
            largest = double.MaxNative(largest, Math.Abs(dual));
            ReadOnlySpan<int> columns = lp.Matrix.Rows.Indices(row);
            ReadOnlySpan<double> values = lp.Matrix.Rows.Values(row);
            for (int k = 0; k < columns.Length; k++)
            {
                double product = dual * values[k], difference = reducedCosts[columns[k]] -= product;
                magnitudes[columns[k]] += Math.Abs(product) + Math.Abs(difference);
            }

            work += 8 + (2 * columns.Length);
        }

        Duals.Count = kept;
        lp.Work += work;
        return (sum, sumMagnitude, largest);
    }
}
