using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Result = max(0, -least eigenvalue of M) for a matrix M of affine functions, which a row holds at 0. Its estimators are v'Mv
/// &gt;= 0 for vectors v. Those with a parameter are the first ones: for the k-th entry, +-(k + 1) stands for the sum and the
/// difference of the unit vectors of its row and column.
/// </summary>
internal sealed class EigenvalueTerm(int result, int[] variables, ConeRow cone) : Term(new(result), variables)
{
    /// <summary>Each point costs a dense eigendecomposition, which for a larger matrix would take too long.</summary>
    public const int LargestOrder = 500;

    private const int MostInitialEntries = 300;

    private readonly SymmetricEigensolver _eigensolver = new(new(1, Deadline.None));
    private readonly MatrixView _matrix = MatrixView.Allocate(cone.Shape.Order, cone.Shape.Order);
    private readonly double[] _entries = new double[cone.Entries.Length];
    private readonly double[] _vector = new double[cone.Shape.Order];
    private readonly DualCut _cut = new(cone);
    private bool _isDecomposed;

    public ConeRow Cone => cone;

    public override bool HasParameters => false;

    public override long Work { get; } =
        (2 * cone.Size) + ((long)cone.Shape.Order * cone.Shape.Order * (60 + (2 * cone.Shape.Order)));

    public override double Value(ReadOnlySpan<double> point) =>
        Decompose(point) is { } pairs ? Math.Max(0, pairs.Values.IsEmpty ? 0 : -pairs.Values[0]) : double.NaN;

    /// <summary>The eigenpairs at a point, valid until the next call; null if an entry is not finite.</summary>
    public SymmetricEigensolver? Decompose(ReadOnlySpan<double> point)
    {
        for (int k = 0; k < _entries.Length; k++)
        {
            double value = cone.Entries[k].At(point);
            (_isDecomposed, _entries[k]) = (_isDecomposed && value == _entries[k], value);
        }

        if (!_isDecomposed && Array.TrueForAll(_entries, double.IsFinite))
        {
            _matrix.Clear();
            for (int k = 0; k < _entries.Length; k++)
            {
                (int row, int column) = cone.Shape.Places[k];
                _matrix[row, column] = _matrix[column, row] = _entries[k];
            }

            _eigensolver.Decompose(_matrix);
            _isDecomposed = true;
        }

        return _isDecomposed ? _eigensolver : null;
    }

    public override bool Propagates => false;

    public override bool Propagate(Domain domain) => true;

    /// <summary>The arguments are variables, so they need nothing.</summary>
    public override void PassNeeds(Box ranges, Span<Needs> needs)
    {
    }

    public override bool IsConvex(Side side, Box box) => true;

    public override IEnumerable<double> InitialParameters(Side side, Box box) => Enumerable.Range(0, cone.Entries.Length)
        .Where(k => !cone.Shape.IsNonNegative(k) && !cone.Entries[k].IsConstant)
        .Take(MostInitialEntries)
        .SelectMany(k => new double[] { k + 1, -k - 1 });

    public override bool TryEstimate(Side side, double parameter, Box box, RowBuilder row)
    {
        (int first, int second) = cone.Shape.Places[(int)Math.Abs(parameter) - 1];
        Array.Clear(_vector);
        (_vector[first], _vector[second]) = (1, Math.Sign(parameter));
        AddCut(_vector, box, row);
        return side == Side.Under;
    }

    public override bool TryEstimateAt(Side side, ReadOnlySpan<double> point, Box box, RowBuilder row)
    {
        if (side != Side.Under || Decompose(point) is not { Values.IsEmpty: false } pairs)
        {
            return false;
        }

        AddCut(pairs.Vectors.Column(0), box, row);
        return true;
    }

    /// <summary>Adds v'Mv to an empty row.</summary>
    public void AddCut(ReadOnlySpan<double> vector, Box box, RowBuilder row)
    {
        _cut.AddRankOne(vector, box, row);
        if (row.Count == 0)
        {
            row.Add(Result, 1);
        }
    }

    public override Term ForAnotherWorker() => new EigenvalueTerm(Result.Column, Arguments, cone) { Needs = Needs };
}
