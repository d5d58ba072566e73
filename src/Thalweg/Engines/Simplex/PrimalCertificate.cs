using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>Checks points and rays against the rows themselves, without trusting the factors.</summary>
internal sealed class PrimalCertificate(ScaledLp lp, Basis basis, BasicSolution point)
{
    /// <summary>A row's residual is negligible at this fraction of its tolerance, plus that of its terms.</summary>
    private const double ResidualOfTolerance = 1e-3, ResidualOfTerms = 1e-15;

    /// <summary>The same two fractions for the residual that a row may keep after refinement.</summary>
    private const double StubbornOfTolerance = 0.1, StubbornResidual = 1e-13;

    /// <summary>Along a ray, a row or the objective is level if it changes by less than this fraction of its terms.</summary>
    private const double RayCancellation = 1e-9;

    /// <summary>Entries of a ray below this fraction of the largest are rounding noise.</summary>
    private const double RayNoise = 1e-13;

    private readonly SparseVector _residual = new();

    /// <summary>The scaled direction of the last ray tried.</summary>
    public double[] Ray { get; } = new double[lp.ColumnCount];

    /// <summary>Whether the last point measured meets the rows within tolerance, even if it could be refined.</summary>
    public bool IsAcceptable { get; private set; }

    /// <summary>Measures Ax - s and returns whether it is negligible.</summary>
    public bool IsAccurate()
    {
        double[] values = point.Value;
        ConstraintMatrix matrix = lp.Matrix;
        bool acceptable = true;
        _residual.Reset(lp.RowCount);
        for (int row = 0, logical = lp.ColumnCount; row < matrix.RowCount; row++, logical++)
        {
            (double activity, double magnitude) = matrix.RowActivity(row, values);
            double residual = activity - values[logical], tolerance = lp.Tolerance[logical];
            if (tolerance == ScaledLp.SmallestTolerance)
            {
                tolerance = lp.PrimalTolerance / lp.Scale[logical];
                acceptable &= HoldsHugeRow(logical, tolerance + (StubbornResidual * magnitude));
            }

            if (!(Math.Abs(residual) <= (ResidualOfTolerance * tolerance) + (ResidualOfTerms * magnitude)))
            {
                _residual.Add(row, residual);
                acceptable &= Math.Abs(residual)
                    <= (StubbornOfTolerance * lp.PrimalTolerance / lp.Scale[logical]) + (StubbornResidual * magnitude);
            }
        }

        lp.Work += matrix.EntryCount + (4 * matrix.RowCount);
        IsAcceptable = acceptable;
        return acceptable && _residual.Count == 0;
    }

    /// <summary>One step of iterative refinement on the residual last measured.</summary>
    public void Refine() => point.Absorb(_residual);

    /// <summary>
    /// Whether moving a nonbasic variable, whose column of the tableau is given, lowers the objective for ever.
    /// </summary>
    public bool ProveRay(int entering, double direction, SparseVector column)
    {
        Array.Clear(Ray);
        double largest = 1, slope = 0, slopeMagnitude = 0;
        foreach (int position in column.Nonzeros)
        {
            largest = Math.Max(largest, Math.Abs(column.Values[position]));
        }

        SetEntry(entering, direction);
        foreach (int position in column.Nonzeros)
        {
            if (Math.Abs(column.Values[position]) > RayNoise * largest)
            {
                SetEntry(basis.Variables[position], -direction * column.Values[position]);
            }
        }

        for (int variable = 0; variable < lp.ColumnCount; variable++)
        {
            slope += lp.Cost[variable] * Ray[variable];
            slopeMagnitude += Math.Abs(lp.Cost[variable] * Ray[variable]);
        }

        lp.Work += lp.Matrix.EntryCount + (3 * lp.VariableCount);
        for (int row = 0; row < lp.RowCount; row++)
        {
            (double change, double magnitude) = lp.Matrix.RowActivity(row, Ray);
            if (!(Math.Abs(change) <= RayCancellation * magnitude) && IsBlocked(lp.ColumnCount + row, change))
            {
                return false;
            }
        }

        return slope < -RayCancellation * slopeMagnitude;
    }

    /// <summary>
    /// A row with huge coefficients works to the smallest scaled tolerance, which is too wide where its terms are small.
    /// Returns whether it meets the tolerance that its terms allow, and imposes that one if not.
    /// </summary>
    private bool HoldsHugeRow(int logical, double tolerance)
    {
        double violation = Math.Max(lp.Lower[logical] - point.Value[logical], point.Value[logical] - lp.Upper[logical]);
        if (violation <= tolerance || point.Tolerance[logical] != ScaledLp.SmallestTolerance)
        {
            return true;
        }

        point.Tolerance[logical] = tolerance;
        return false;
    }

    private void SetEntry(int variable, double change)
    {
        if (variable < lp.ColumnCount && !IsBlocked(variable, change))
        {
            Ray[variable] = change;
        }
    }

    private bool IsBlocked(int variable, double change) => double.IsFinite(change > 0 ? lp.Upper[variable] : lp.Lower[variable]);
}
