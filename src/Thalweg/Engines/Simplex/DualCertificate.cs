using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Bounds that hold whatever errors the simplex method has made (Neumaier and Shcherbina 2004). For any y, with d = c - A'y,
/// every feasible point has c'x = y's + d'x, which is at least the sum of each term's minimum over its variable's bounds.
/// With c = 0 a positive sum proves that there is no feasible point. Rounding is covered by running error bounds. The one
/// step that rests on a tolerance: where a minimum needs an infinite bound, a negligible d_j counts as zero.
/// </summary>
internal sealed class DualCertificate(ScaledLp lp, Basis basis, BasicSolution point)
{
    /// <summary>Twice the unit roundoff, which also covers the rounding of the error bounds themselves.</summary>
    private const double Roundoff = 2.3e-16;

    /// <summary>In a ray, d_j is negligible at this fraction of its own terms, or at that of the largest multiplier.</summary>
    private const double RayCancellation = 1e-9, RayNoise = 1e-13;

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
                _correction.Add(position, ReducedCosts[variable] / Roundoff);
            }
        }

        // The residual is magnified so that the solve does not drop it as noise.
        basis.Factors.SolveTransposed(_correction);
        foreach (int row in _correction.Nonzeros)
        {
            Duals.Add(row, _correction.Values[row] * Roundoff);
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
        for (int column = 0; column < reducedCosts.Length; column++)
        {
            double reducedCost = reducedCosts[column], error = Roundoff * magnitudes[column];
            double lower = lowers[column], upper = uppers[column], bound = reducedCost > 0 ? lower : upper, term;
            if (Math.Abs(reducedCost) > error && double.IsFinite(bound))
            {
                term = (reducedCost * bound) - (error * Math.Abs(bound));
            }
            else if (reducedCost == 0 && error == 0)
            {
                continue;
            }
            else
            {
                double negligible = isRay
                    ? (RayCancellation * magnitudes[column]) + (RayNoise * largestDual)
                    : Tolerances.Dual * lp.Scale[column] * lp.CostScale;
                if (!(Math.Abs(reducedCost) <= negligible + error))
                {
                    return double.NegativeInfinity;
                }

                term = Math.Min(TermAt(lower, column, error), TermAt(upper, column, error));
            }

            sum += term;
            sumMagnitude += Math.Abs(term) + Math.Abs(sum);
        }

        lp.Work += 4 * reducedCosts.Length;
        double result = sum - (Roundoff * sumMagnitude);
        return double.IsFinite(result) ? result : double.NegativeInfinity;
    }

    /// <summary>The least that d_j x_j can be at a bound. At an infinite one it is zero, or less at the current point.</summary>
    private double TermAt(double bound, int column, double error) => double.IsFinite(bound)
        ? (ReducedCosts[column] * bound) - (error * Math.Abs(bound))
        : Math.Min(0, ReducedCosts[column] * point.Value[column]);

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
