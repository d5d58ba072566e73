using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Verification;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Builds the cuts z.s &gt;= 0 that the vectors z of its dual cone give on a cone's entries s. It trusts no z, but moves it into
/// the dual cone by more than the rounding error. For one thread.
/// </summary>
internal sealed class DualCut(ConeRow cone)
{
    private const double Margin = 1e-14;

    /// <summary>A weight this far below the largest is dropped or raised, so that the row is fit for the LP.</summary>
    private const double LeastWeight = 1e-8;

    /// <summary>The rounding error of a coefficient, beside the sum of its parts' sizes. A smaller coefficient is zero.</summary>
    private const double Cancellation = 1e-14;

    /// <summary>Beyond this size, a variable's bound is no use in covering that error.</summary>
    private const double LargestBound = 1e5;

    private readonly double[] _weights = new double[cone.Entries.Length];
    private readonly double[] _raises = new double[cone.Shape.Order];
    private readonly int[] _variables = [.. cone.Variables.Distinct()];

    /// <summary>
    /// Adds v'Mv to an empty row. Dropping an element of v v' keeps it semidefinite if its size is added to the two diagonal
    /// elements, and the same covers the rounding of the products.
    /// </summary>
    public void AddRankOne(ReadOnlySpan<double> vector, Box box, RowBuilder row)
    {
        (int Row, int Column)[] places = cone.Shape.Places;
        double largest = DenseKernels.MaxNorm(vector), least = LeastWeight * largest * largest;
        Array.Clear(_raises);
        for (int k = 0; k < places.Length; k++)
        {
            (int i, int j) = places[k];
            double product = vector[i] * vector[j];
            bool isDropped = i != j && Math.Abs(product) < least;
            _weights[k] = isDropped ? 0 : i == j ? product : 2 * product;
            _raises[i] += Math.Abs(product) * (isDropped ? 1 : Margin);
            _raises[j] += Math.Abs(product) * (isDropped ? 1 : Margin);
        }

        for (int k = 0; k < places.Length; k++)
        {
            if (cone.Shape.IsNonNegative(k) && _weights[k] + _raises[places[k].Row] is > 0 and var weight)
            {
                _weights[k] = cone.Entries[k].IsConstant ? weight : Math.Max(weight, least);
            }
        }

        AddWeighted(box, row);
    }

    /// <summary>Adds z.s for a vector cone to an empty row; false if the dual says nothing beyond the signs.</summary>
    public bool TryAdd(ReadOnlySpan<double> dual, Box box, RowBuilder row)
    {
        double[] z = _weights;
        double largest = DenseKernels.MaxNorm(dual);
        int heads = cone.Shape.HeadCount;
        for (int k = 0; k < z.Length; k++)
        {
            z[k] = dual[k] / largest;
            z[k] = k < heads && (k == 0 || cone.Kind != ConeKind.Exponential) ? Math.Max(z[k], LeastWeight)
                : Math.Abs(z[k]) < LeastWeight ? 0 : z[k];
        }

        double norm = ConeResidual.Norm(z.AsSpan(heads));
        if (!(norm > 0) || (cone.Kind == ConeKind.Exponential && z[2] > 0))
        {
            return false;
        }

        if (cone.Kind == ConeKind.Exponential)
        {
            // The dual cone is z1 >= -z2 (log(-z2 / z0) - 1) with z2 < 0 < z0.
            z[1] = norm * (Math.Log(norm / z[0]) - 1 + (100 * Margin));
        }
        else
        {
            double radius = cone.Kind switch
            {
                ConeKind.SecondOrder => z[0],
                ConeKind.Rotated => Math.Sqrt(2 * z[0] * z[1]),
                _ => Math.Pow(z[0] / cone.Exponent, cone.Exponent) * Math.Pow(z[1] / (1 - cone.Exponent), 1 - cone.Exponent),
            };
            for (int k = 0; k < heads; k++)
            {
                z[k] *= norm / radius * (1 + (Margin * z.Length));
            }
        }

        AddWeighted(box, row);
        return true;
    }

    private void AddWeighted(Box box, RowBuilder row)
    {
        Span<double> totals = row.Scratch;
        foreach (int variable in _variables)
        {
            totals[variable] = 0;
        }

        for (int k = 0; k < _weights.Length; k++)
        {
            LinearForm entry = cone.Entries[k];
            row.AddConstant(_weights[k] * entry.Constant);
            for (int t = 0; t < entry.Count && _weights[k] != 0; t++)
            {
                row.Add(entry.Nodes[t], _weights[k] * entry.Coefficients[t]);
                totals[entry.Nodes[t]] += Math.Abs(_weights[k] * entry.Coefficients[t]);
            }
        }

        for (int place = 0; place < row.Count; place++)
        {
            (int variable, double value) = (row.Columns[place], row.Values[place]);
            double error = Cancellation * totals[variable];
            row.Add(variable, Math.Abs(value) <= error ? -value : 0);
            row.AddConstant(box[variable].Magnitude <= LargestBound ? error * box[variable].Magnitude : 0);
        }
    }
}
