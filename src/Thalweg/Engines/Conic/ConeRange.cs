using Thalweg.Engines.Conic.Cones;
using Thalweg.Engines.Conic.Newton;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic;

/// <summary>
/// The rows of the standard form that hold a cone, and the linear map to them from its block. Without a block they are
/// nonnegative.
/// </summary>
/// <remarks>
/// A rotated cone is turned into a second-order one, and so is a matrix of order 2, as (S00, S11, root 2 S10). A Hermitian matrix
/// A + iB is semidefinite exactly if [A -B; B A] is, and is so embedded unless it is a small matrix of variables.
/// </remarks>
internal sealed class ConeRange(int offset, int length, ConicBlock? block = null, MatrixPattern? pattern = null)
{
    /// <summary>A matrix up to this order gets the Nesterov-Todd scaling.</summary>
    public const int LargestSmallOrder = 40;

    /// <summary>A larger one with more than this share of nonzeros is handled as dense.</summary>
    private const double SparseShare = 0.1;

    public int Offset => offset;

    public int Length => length;

    public int End => offset + length;

    public MatrixPattern? Pattern => pattern;

    /// <summary>The order of a <see cref="HermitianCone"/>, and 0 for any other.</summary>
    public int ComplexOrder { get; private init; }

    public bool IsNonnegative => block is null || length <= 1;

    public bool HasDiagonal => block?.Kind is not (ConicKind.Exponential or ConicKind.Power);

    public int TermCount => IsNonnegative ? 0 : HasDiagonal ? 2 : 3;

    private bool IsRotated => block!.Size > 1 && (block.Kind == ConicKind.Rotated || block.IsMatrix);

    public static long RealOrder(ConicBlock block) => block.Kind == ConicKind.Hermitian ? 2L * block.Size : block.Size;

    /// <summary>The memory that solving with a matrix block takes, apart from the Newton matrix and shared scratch.</summary>
    public static double BytesFor(ConicBlock block)
    {
        const int VectorCount = 20 + NewtonSystem.MostRefinements;
        double order = block.IsMatrix ? RealOrder(block) : 0;
        double stored =
            IsStoredWhole(order, block.Entries.Length * order / block.Size) ? order * order / 2 : block.Entries.Length;
        return sizeof(double) * (((LargeMatrixCone.MatrixCount + 2) * order * order) + (VectorCount * stored));
    }

    public static ConeRange Of(ConicBlock block, int offset)
    {
        if (!block.IsMatrix || block.Size <= 2)
        {
            bool isPair = block.IsMatrix && block.Size == 2;
            return new(offset, isPair ? block.Kind == ConicKind.Hermitian ? 4 : 3 : block.Size, block);
        }

        if (block is { Kind: ConicKind.Hermitian, Size: <= LargestSmallOrder } && HasOwnVariables(block))
        {
            return new(offset, block.Size * block.Size, block) { ComplexOrder = block.Size };
        }

        int order = (int)RealOrder(block);
        SortedSet<(int Column, int Row)> elements = [];
        if (!IsStoredWhole(order, 0))
        {
            for (int k = 0; k < block.Entries.Length && !IsStoredWhole(order, elements.Count); k++)
            {
                Embed(block, block.Entries[k], (row, column, _) => elements.Add((column, row)));
            }
        }

        bool isWhole = IsStoredWhole(order, elements.Count);
        elements.UnionWith(Enumerable.Range(0, isWhole ? 0 : order).Select(i => (i, i)));
        int count = isWhole ? order * (order + 1) / 2 : elements.Count, at = 0;
        (int[] rows, int[] columns) = (new int[count], new int[count]);
        foreach ((int column, int row) in isWhole ? Triangle(order) : elements)
        {
            (rows[at], columns[at++]) = (row, column);
        }

        return new(offset, count, block, new(order, rows, columns));
    }

    public ConeState Create(MatrixWorkspace workspace) => block?.Kind switch
    {
        _ when IsNonnegative => new NonnegativeCone(offset, length),
        _ when ComplexOrder > 0 => new HermitianCone(offset, ComplexOrder, workspace),
        _ when pattern is not null => pattern.Order <= LargestSmallOrder
            ? new SmallMatrixCone(offset, pattern, workspace)
            : new LargeMatrixCone(offset, pattern, workspace),
        ConicKind.Exponential => new ExponentialCone(offset),
        ConicKind.Power => new PowerCone(offset, block.Exponent),
        _ => new LorentzCone(offset, length),
    };

    /// <summary>Passes on the block's terms as (row of the standard form, variable, coefficient).</summary>
    public void Write(Action<int, int, double> add)
    {
        ConicEntry entry = default;
        Action<int, int, double> addElement = (row, column, sign) => add(
            offset + pattern!.PlaceOf(row, column), entry.Variable,
            sign * entry.Coefficient * (row == column ? 1 : MatrixPattern.Root2));
        foreach (ConicEntry next in block!.Entries)
        {
            entry = next;
            if (pattern is not null)
            {
                Embed(block, entry, addElement);
            }
            else if (ComplexOrder > 0)
            {
                (int larger, int smaller) = (Math.Max(entry.Row, entry.Column), Math.Min(entry.Row, entry.Column));
                double factor = larger == smaller ? 1 : MatrixPattern.Root2;
                add(
                    offset + (entry.Imaginary ? (smaller * ComplexOrder) + larger : (larger * ComplexOrder) + smaller),
                    entry.Variable, factor * entry.Coefficient * (entry.Imaginary ? Math.Sign(entry.Row - entry.Column) : 1));
            }
            else if (block.IsMatrix && entry.Row != entry.Column)
            {
                double sign = entry.Imaginary && entry.Row < entry.Column ? -1 : 1;
                add(offset + (entry.Imaginary ? 3 : 2), entry.Variable, sign * MatrixPattern.Root2 * entry.Coefficient);
            }
            else if (IsRotated && entry.Row < 2 && !entry.Imaginary)
            {
                add(offset, entry.Variable, MatrixPattern.RootHalf * entry.Coefficient);
                add(offset + 1, entry.Variable, (1 - (2 * entry.Row)) * MatrixPattern.RootHalf * entry.Coefficient);
            }
            else if (!entry.Imaginary)
            {
                add(offset + entry.Row, entry.Variable, entry.Coefficient);
            }
        }
    }

    /// <summary>
    /// The block's dual, as a factor times the transposed map of these rows' duals or of the whole dual matrix.
    /// </summary>
    public double[] Read(ReadOnlySpan<double> z, double[] whole, double factor)
    {
        int size = block!.Size;
        var dual = new double[block.ElementCount];
        if (pattern is not null)
        {
            ReadMatrix(
                whole.Length > 0 ? whole : pattern.Expand(z, MatrixView.Allocate(pattern.Order, pattern.Order)).Array, dual);
        }
        else if (ComplexOrder > 0)
        {
            HermitianCone.Read(z, size, dual);
        }
        else if (block.IsMatrix && size == 2)
        {
            (dual[0], dual[1], dual[2], dual[3]) = (z[0] + z[1], z[2], z[2], z[0] - z[1]);
            factor *= MatrixPattern.RootHalf;
            if (block.Kind == ConicKind.Hermitian)
            {
                (dual[5], dual[6]) = (-z[3], z[3]);
            }
        }
        else
        {
            z.CopyTo(dual);
            if (IsRotated)
            {
                (dual[0], dual[1]) = (MatrixPattern.RootHalf * (z[0] + z[1]), MatrixPattern.RootHalf * (z[0] - z[1]));
            }
        }

        foreach (ref double value in dual.AsSpan())
        {
            value *= factor;
        }

        return dual;
    }

    /// <summary>Whether no element has two variables, and no variable two elements.</summary>
    private static bool HasOwnVariables(ConicBlock block)
    {
        (bool[] isTaken, HashSet<int> variables) = (new bool[block.ElementCount], new(block.Size * block.Size));
        foreach (ConicEntry entry in block.Entries)
        {
            ref bool taken = ref isTaken[block.ElementOf(entry)];
            if (block.CountOf(entry) == 0 || (entry.Variable != ConicEntry.One && (taken || !variables.Add(entry.Variable))))
            {
                return false;
            }

            taken |= entry.Variable != ConicEntry.One;
        }

        return true;
    }

    private static bool IsStoredWhole(double order, double count) =>
        order <= LargestSmallOrder || 2 * count > SparseShare * order * order;

    private static IEnumerable<(int Column, int Row)> Triangle(int order) =>
        Enumerable.Range(0, order).SelectMany(column => Enumerable.Range(column, order - column).Select(row => (column, row)));

    /// <summary>Passes on the places (row, column, sign) of an entry in the lower triangle of the real matrix.</summary>
    private static void Embed(ConicBlock block, ConicEntry entry, Action<int, int, double> add)
    {
        int row = Math.Max(entry.Row, entry.Column), column = Math.Min(entry.Row, entry.Column);
        if (!entry.Imaginary)
        {
            add(row, column, 1);
            if (block.Kind == ConicKind.Hermitian)
            {
                add(block.Size + row, block.Size + column, 1);
            }
        }
        else if (row != column)
        {
            add(block.Size + entry.Row, entry.Column, 1);
            add(block.Size + entry.Column, entry.Row, -1);
        }
    }

    private void ReadMatrix(double[] real, double[] dual)
    {
        if (block!.Kind == ConicKind.Semidefinite)
        {
            real.CopyTo(dual, 0);
            return;
        }

        for (int i = 0, n = block.Size; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                dual[(i * n) + j] = real[(2 * n * i) + j] + real[(2 * n * (n + i)) + n + j];
                dual[((n + i) * n) + j] = real[(2 * n * (n + i)) + j] - real[(2 * n * i) + n + j];
            }
        }
    }
}
