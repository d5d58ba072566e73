using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// For any v and c, (v'x - c)^2 &gt;= 0 is linear in the products. It is most violated where v is an eigenvector of X - xx' with
/// a negative eigenvalue, X being the point's products, and c = v'x (Sherali and Fraticelli 2002). Columns are scaled by their
/// ranges.
/// </summary>
internal abstract class SemidefiniteSeparator(ProductTable products) : BudgetedSeparator
{
    /// <summary>An eigenvalue of the scaled matrix must be below the negative of this.</summary>
    private const double LeastEigenvalue = 1e-5;

    /// <summary>Smaller entries of an eigenvector are dropped, which keeps the cut valid and makes it sparser.</summary>
    private const double SmallestEntry = 0.02;

    private const int MostCutsPerBlock = 5;

    private double[] _matrix = [], _scales = [];
    private DenseAlgebra? _algebra;
    private SymmetricEigensolver? _solver;

    /// <summary>Sets of columns whose squares and products all have columns.</summary>
    protected abstract int[][] Blocks { get; }

    protected override bool Applies => Blocks.Length > 0;

    protected override double LeastDistance => 1e-6;

    public override bool IsDue(SearchState search, int round) => !search.Formulation.IsConvex && base.IsDue(search, round);

    protected override void Find(SearchState search, RowBuilder row)
    {
        DenseAlgebra algebra = _algebra ??= new(1, Deadline.None);
        _solver ??= new(algebra);
        foreach (int[] block in Blocks)
        {
            algebra.Work = 0;
            int count = _solver.FindBelow(Fill(search, block), -LeastEigenvalue);
            search.AddWork(algebra.Work + (20L * block.Length * block.Length));
            for (int k = 0; k < Math.Min(count, MostCutsPerBlock); k++)
            {
                Build(block, _solver.Vectors.Column(k), search.Point.Values, row);
                Propose(search, row);
            }
        }
    }

    private MatrixView Fill(SearchState search, int[] block)
    {
        (int size, double[] point) = (block.Length, search.Point.Values);
        var matrix = MatrixView.Reuse(ref _matrix, size, size);
        Buffers.Grow(ref _scales, size);
        for (int i = 0; i < size; i++)
        {
            double width = search.Domain[block[i]].Width, reach = Math.Max(1, Math.Abs(point[block[i]]));
            _scales[i] = 1 / Math.Clamp(width, 1e-3 * reach, 1e2 * reach);
            for (int j = 0; j <= i; j++)
            {
                double excess = products.ValueOf(block[i], block[j], point) - (point[block[i]] * point[block[j]]);
                matrix[i, j] = excess * _scales[i] * _scales[j];
            }
        }

        return matrix;
    }

    private void Build(int[] block, Span<double> vector, double[] point, RowBuilder row)
    {
        double centre = 0;
        for (int i = 0; i < block.Length; i++)
        {
            vector[i] = Math.Abs(vector[i]) < SmallestEntry ? 0 : vector[i] * _scales[i];
            centre += vector[i] * point[block[i]];
        }

        row.Clear();
        row.AddConstant(centre * centre * (1 + 1e-13));
        for (int i = 0; i < block.Length; i++)
        {
            row.Add(block[i], -2 * centre * vector[i]);
            for (int j = 0; j <= i; j++)
            {
                products.Add(block[i], block[j], (i == j ? 1 : 2) * vector[i] * vector[j], row);
            }
        }
    }
}
