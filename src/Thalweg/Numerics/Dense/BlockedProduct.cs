using System.Runtime.CompilerServices;

namespace Thalweg.Numerics.Dense;

/// <summary>
/// One thread's matrix product, blocked for the caches (Goto and van de Geijn 2008): a packed block of A stays in the second
/// level while a few columns of B at a time stay in the first.
/// </summary>
internal sealed unsafe class BlockedProduct(VectorKernels kernels)
{
    /// <summary>A multiple of the height of a tile at every width.</summary>
    public const int RowUnit = 24;

    /// <summary>A diagonal above every entry.</summary>
    public const int Everywhere = int.MinValue / 2;

    private const int BlockRows = 5 * RowUnit, BlockDepth = 256, BlockColumns = 2048, Group = VectorKernels.TileColumns;

    private readonly AlignedBuffer _left = new(), _right = new();

    /// <summary>
    /// C = alpha A B + beta C on the entries (i, j) with i - j at least the diagonal. No dimension is zero. False if the
    /// deadline, where there is one, passed first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(in ProductTask task, Deadline? deadline)
    {
        int passes = (task.Depth + BlockDepth - 1) / BlockDepth, depth = (task.Depth + passes - 1) / passes;
        bool packsRight = task.B.RowStep != 1 && task.Rows > 2 * RowUnit && task.B.RowStep * depth > 4096;
        var block = new PackedProduct { Alpha = task.Alpha };
        block.A = _left.Reserve(Math.Min(BlockRows, task.Rows + RowUnit) * depth);
        for (int j = 0; j < task.Columns; j += BlockColumns)
        {
            block.Columns = Math.Min(BlockColumns, task.Columns - j);
            for (int k = 0; k < task.Depth; k += depth)
            {
                (block.Depth, block.Beta) = (Math.Min(depth, task.Depth - k), k == 0 ? task.Beta : 1);
                block.B = packsRight ? PackRight(task.B.From(k, j), block.Depth, block.Columns) : task.B.From(k, j);
                block.GroupStep = Group * (packsRight ? block.Depth : task.B.ColumnStep);
                for (int i = Math.Max(0, j + task.Diagonal); i < task.Rows; i += BlockRows)
                {
                    if (deadline is { Expired: true })
                    {
                        return false;
                    }

                    block.Rows = Math.Min(BlockRows, task.Rows - i);
                    (block.C, block.Diagonal) = (task.C.From(i, j), task.Diagonal + j - i);
                    kernels.PackLeft(task.A.From(i, k), block.Rows, block.Depth, block.A);
                    kernels.MultiplyPacked(block);
                }
            }
        }

        GC.KeepAlive(this);
        return true;
    }

    /// <summary>For a B stored by rows, of which a group of columns would touch a cache line and a page for every row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Strided PackRight(Strided b, int depth, int columns)
    {
        const int Band = 16;
        double* packed = _right.Reserve((columns + Group) * depth);
        for (int first = 0; first < depth; first += Band)
        {
            for (int j = 0, height = Math.Min(Band, depth - first); j < columns; j += Group)
            {
                double* source = b.At(first, j), target = packed + (j * depth) + (first * Group);
                for (int k = 0; k < height; k++, source += b.RowStep, target += Group)
                {
                    if (j + Group <= columns)
                    {
                        Unsafe.CopyBlockUnaligned(target, source, Group * sizeof(double));
                        continue;
                    }

                    for (int rest = 0; rest < columns - j; rest++)
                    {
                        target[rest] = source[rest];
                    }
                }
            }
        }

        return new(packed, Group, 1);
    }
}

/// <summary>The arguments of <see cref="BlockedProduct.Run"/>.</summary>
internal readonly record struct ProductTask(
    double Alpha, Strided A, Strided B, double Beta, Strided C, int Rows, int Columns, int Depth, int Diagonal)
{
    /// <summary>One of so many parts of about equal work, cut across the longer side. It may be empty.</summary>
    public ProductTask Part(int part, int parts)
    {
        int first = Boundary(part, parts), count = Boundary(part + 1, parts) - first;
        return Rows >= Columns
            ? this with { A = A.From(first, 0), C = C.From(first, 0), Rows = count, Diagonal = Diagonal - first }
            : this with { B = B.From(0, first), C = C.From(0, first), Columns = count, Diagonal = Diagonal + first };
    }

    private int Boundary(int part, int parts)
    {
        int length = Math.Max(Rows, Columns);
        double share = Diagonal == 0 && Rows == Columns ? Math.Sqrt((double)part / parts) : (double)part / parts;
        return Math.Min(length, (int)Math.Ceiling(share * length / BlockedProduct.RowUnit) * BlockedProduct.RowUnit);
    }
}
