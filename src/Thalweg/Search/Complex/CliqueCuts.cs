using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.Complex;

/// <summary>Outer approximations of the semidefinite cone on cliques (Chen 2015, chapter 4). The cuts hold everywhere.</summary>
/// <remarks>
/// If W is semidefinite, so is C* W C for any C. One column gives the linear cut c* W c &gt;= 0, and two give a second-order
/// cone. The eigenvectors of the least and the greatest eigenvalue make that cone's determinant most negative. A Hermitian matrix
/// A + iB has the eigenvalues of [A -B; B A], where each comes twice and the eigenvector (x, y) stands for x + iy.
/// </remarks>
internal sealed class CliqueCuts(LiftedModel model, MethodLog log, Deadline deadline)
{
    /// <summary>An eigenvalue is cut off if it is negative by this share of the greatest.</summary>
    private const double LeastViolation = 1e-8;

    private const double Margin = 1e-14;

    /// <summary>A clique keeps its latest cuts, this many for each entry.</summary>
    private const int CutsPerEntry = 2;

    private const int MostLinearCuts = 2, MostDoublings = 6;

    private readonly Queue<LiftedCone>[] _cuts = [.. model.Cliques.Select(_ => new Queue<LiftedCone>())];
    private readonly DenseAlgebra _algebra = new(1, deadline);
    private readonly FormAccumulator _sum = new();
    private SymmetricEigensolver? _eigensolver;
    private double[] _matrix = [];

    public long Work => _algebra.Work;

    /// <summary>The cuts. A linear one is a cone without parts.</summary>
    public IEnumerable<LiftedCone> All => _cuts.SelectMany(cuts => cuts);

    public void Clear() => Array.ForEach(_cuts, cuts => cuts.Clear());

    public void CopyFrom(CliqueCuts other)
    {
        for (int k = 0; k < _cuts.Length; k++)
        {
            _cuts[k] = new(other._cuts[k]);
        }
    }

    /// <summary>Adds the cuts on a clique that the values violate, and returns their number.</summary>
    public int Separate(int index, double[] values)
    {
        Clique clique = model.Cliques[index];
        SymmetricEigensolver eigen = _eigensolver ??= new(_algebra);
        eigen.Decompose(MatrixOf(clique, values));
        int count = 0, step = clique.IsReal ? 1 : 2, last = eigen.Values.Length - 1;
        for (int k = 0; k < MostLinearCuts * step && eigen.Values[k] < -LeastViolation * eigen.Values[last]; k += step)
        {
            Span<double> least = eigen.Vectors.Column(k), greatest = eigen.Vectors.Column(last);
            LinearForm diagonal = Product(clique, least, least, isImaginary: false);
            diagonal = diagonal.WithConstant(Margin * eigen.Values[last]);
            if (k == 0 && log.TryUse(ComplexSwitches.ConeCuts))
            {
                LinearForm real = Product(clique, greatest, least, isImaginary: false);

                // The two sides of the cone are brought nearer in size, by a power of two.
                double balance =
                    Math.ScaleB(1, Math.Clamp(Math.ILogB(eigen.Values[last] / -eigen.Values[0]) / 2, 0, MostDoublings));
                _cuts[index].Enqueue(new(
                    clique.IsReal ? [real] : [real, Product(clique, greatest, least, isImaginary: true)], diagonal.Times(balance),
                    Product(clique, greatest, greatest, isImaginary: false).Times(1 / balance)));
                count++;
            }
            else if (log.TryUse(ComplexSwitches.LinearCuts))
            {
                _cuts[index].Enqueue(new([], diagonal, null));
                count++;
            }
        }

        while (_cuts[index].Count > CutsPerEntry * clique.Size)
        {
            _cuts[index].Dequeue();
        }

        return count;
    }

    private MatrixView MatrixOf(Clique clique, double[] values)
    {
        int size = clique.Size, order = clique.IsReal ? size : 2 * size;
        MatrixView matrix = MatrixView.Reuse(ref _matrix, order, order);
        for (int a = 0; a < size; a++)
        {
            for (int b = 0; b < size; b++)
            {
                (int real, int imaginary) = ColumnsOf(clique, a, b);
                matrix[a, b] = values[real];
                if (!clique.IsReal)
                {
                    matrix[size + a, size + b] = values[real];
                    matrix[size + a, b] = imaginary < 0 ? 0 : Math.Sign(b - a) * values[imaginary];
                }
            }
        }

        return matrix;
    }

    /// <summary>One part of c* W d, the sum of conj(c_a) d_b W_ab.</summary>
    private LinearForm Product(Clique clique, ReadOnlySpan<double> c, ReadOnlySpan<double> d, bool isImaginary)
    {
        int size = clique.Size;
        for (int a = 0; a < size; a++)
        {
            for (int b = 0; b < size; b++)
            {
                (double ci, double di) = clique.IsReal ? (0, 0) : (c[size + a], d[size + b]);
                (double x, double y) = ((c[a] * d[b]) + (ci * di), (c[a] * di) - (ci * d[b]));
                (int real, int imaginary) = ColumnsOf(clique, a, b);
                _sum.Add(real, isImaginary ? y : x);
                _sum.Add(imaginary, imaginary < 0 ? 0 : Math.Sign(b - a) * (isImaginary ? x : -y));
            }
        }

        _algebra.Work += 40L * size * size;
        return _sum.Take();
    }

    private (int Real, int Imaginary) ColumnsOf(Clique clique, int a, int b) => a == b
        ? (model.Entries[clique.Entries[a]].Square, -1)
        : (model.Minors[clique.MinorOf(a, b)].Real, model.Minors[clique.MinorOf(a, b)].Imaginary);
}
