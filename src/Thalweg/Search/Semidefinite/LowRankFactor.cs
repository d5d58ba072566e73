using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// The factor V of Y = V V', with as many columns as the rank of Y needs and a few more. It lives in the point of a descent,
/// whose last column takes up the slack of the diagonal, so that each row has length 1.
/// </summary>
internal sealed class LowRankFactor(SphereDescent descent, DenseAlgebra algebra, Random random)
{
    private const int SpareColumns = 8;

    /// <summary>The size of the noise on a factor that is taken over.</summary>
    private const double Noise = 0.02;

    /// <summary>A direction with a smaller eigenvalue is rounding error.</summary>
    private const double LeastEigenvalue = 1e-13;

    private readonly SymmetricEigensolver _axes = new(algebra);
    private double[] _gram = [], _turned = [];

    public MatrixView Columns => descent.Point.Block(0, 0, Order, Rank);

    public Span<double> Slacks => descent.Point.Column(Rank);

    private int Order => descent.Point.Rows;

    private int Rank => descent.Point.Columns - 1;

    /// <summary>
    /// Starts at random, or with the rows of an outer frame's factor, which keep their meaning in the variables.
    /// </summary>
    public void Load(Frame frame, MatrixStart? start)
    {
        int rank = start is null ? 4 * (int)Math.Sqrt((frame.Order / 4) + 1) : start.Factor.Length / start.Frame.Order;
        descent.Reset(frame.Order, rank + 1);
        MatrixView columns = Columns;
        for (int place = 0; place < Order; place++)
        {
            int index = frame.Indices[place];
            double squares = 0;
            for (int column = 0; column < Rank; column++)
            {
                double value = random.NextDouble() - 0.5;
                if (start is { Frame: var outer })
                {
                    ReadOnlySpan<float> old = start.Factor.AsSpan(column * outer.Order);
                    double offset = outer.Middle[index] - frame.Middle[index];
                    value = (Noise * value) + (place == 0 ? old[0]
                        : ((offset * old[0]) + (outer.Half[index] * old[outer.Places[index]])) / frame.Half[index]);
                }

                columns[place, column] = value;
                squares += value * value;
            }

            Slacks[place] = frame.IsSign[place] ? 0 : Math.Sqrt(Math.Max(1 - squares, Noise));
        }
    }

    public float[] Save()
    {
        MatrixView columns = Columns;
        float[] entries = new float[Order * Rank];
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = (float)columns[k % columns.Rows, k / columns.Rows];
        }

        return entries;
    }

    /// <summary>
    /// Lifts the smallest eigenvalues of V'V to a floor, and keeps a few of them. Descent turns these spare directions to where
    /// the rank should grow, but could not lengthen them soon from next to nothing.
    /// </summary>
    public void Widen(double floor)
    {
        MatrixView gram = MatrixView.Reuse(ref _gram, Rank, Rank), turned = MatrixView.Reuse(ref _turned, Order, Rank);
        algebra.RankUpdate(1, Columns.Transposed, 0, gram);
        _axes.Decompose(gram);
        algebra.Multiply(1, Columns, _axes.Vectors, 0, turned);
        int spare = 0;
        for (; spare < Rank && _axes.Values[spare] < floor; spare++)
        {
            if (_axes.Values[spare] < LeastEigenvalue)
            {
                FillAtRandom(turned.Column(spare), floor);
            }
            else
            {
                DenseKernels.Scale(turned.Column(spare), Math.Sqrt(floor / _axes.Values[spare]), turned.Column(spare));
            }
        }

        int wanted = Math.Min(Order, (Rank - spare + SpareColumns + 3) / 4 * 4);
        if (wanted <= Rank && wanted > Rank - SpareColumns)
        {
            // Turning back keeps the descent's memory good.
            algebra.Multiply(1, turned, _axes.Vectors.Transposed, 0, Columns);
            return;
        }

        int kept = Math.Min(wanted, Rank);
        (double[] slacks, double[] normal) = (Slacks.ToArray(), descent.Normal);
        descent.Reset(Order, wanted + 1);
        turned.Block(0, turned.Columns - kept, Order, kept).CopyTo(Columns.Block(0, 0, Order, kept));
        slacks.CopyTo(Slacks);
        normal.CopyTo(descent.Normal, 0);
        for (int column = kept; column < Rank; column++)
        {
            FillAtRandom(Columns.Column(column), floor);
        }
    }

    private void FillAtRandom(Span<double> column, double squaredLength)
    {
        foreach (ref double value in column)
        {
            value = Math.Sqrt(12 * squaredLength / column.Length) * (random.NextDouble() - 0.5);
        }
    }
}
