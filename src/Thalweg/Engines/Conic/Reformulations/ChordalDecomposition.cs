using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic.Reformulations;

/// <summary>Replaces each sparse semidefinite block by blocks on its cliques, where that is estimated to pay.</summary>
/// <remarks>
/// A matrix with a chordal pattern is semidefinite exactly if it is a sum of semidefinite matrices on the cliques (Agler, Helton,
/// McCullough and Rodman 1988). Each element goes to one clique, and a free variable for each element of a separator moves any
/// amount between a clique and its parent (Kim, Kojima, Mevissen and Yamashita 2011). The cliques' duals then agree where they
/// overlap, and the rest of the dual is its completion of greatest determinant (Grone, Johnson, Sa and Wolkowicz 1984).
/// </remarks>
internal sealed class ChordalDecomposition : IReformulation
{
    private const int SmallestOrder = 20;

    /// <summary>The estimates are rough, and a split problem takes more iterations, so it must be this much cheaper.</summary>
    private const double Advantage = 0.6;

    /// <summary>What a dense Newton matrix costs, against a front of the same size in a sparse one.</summary>
    private const double DenseShare = 0.35;

    private readonly ConicProblem _original;
    private readonly CliqueTree?[] _trees;
    private readonly DenseAlgebra _algebra;

    private ChordalDecomposition(ConicProblem original, CliqueTree?[] trees, DenseAlgebra algebra)
    {
        (_original, _trees, _algebra) = (original, trees, algebra);
        Problem = original.WithoutCones();
        for (int c = 0; c < trees.Length; c++)
        {
            Problem.Cones.AddRange(trees[c] is { } tree ? Split(original.Cones[c], tree) : [original.Cones[c]]);
        }
    }

    public ConicProblem Problem { get; }

    /// <summary>Null if no block is split.</summary>
    public static ChordalDecomposition? Of(ConicProblem problem, ConicChoice choice, DenseAlgebra algebra)
    {
        CliqueTree?[] trees = [.. problem.Cones.Select(block => Choose(block, choice, algebra))];
        return Array.TrueForAll(trees, tree => tree is null) ? null : new(problem, trees, algebra);
    }

    public PrimalDual Recover(PrimalDual solution, bool isRay)
    {
        var duals = new double[_trees.Length][];
        for (int c = 0, at = 0; c < duals.Length; at += _trees[c++]?.Cliques.Length ?? 1)
        {
            duals[c] = _trees[c] is { } tree
                ? Complete(_original.Cones[c].Size, tree, solution.ConeDuals.AsSpan(at, tree.Cliques.Length))
                : solution.ConeDuals[at];
        }

        return new(solution.Point[.._original.VariableCount], solution.RowDuals, duals);
    }

    private static CliqueTree? Choose(ConicBlock block, ConicChoice choice, DenseAlgebra algebra)
    {
        if (block.Kind != ConicKind.Semidefinite || choice == ConicChoice.Never
            || (choice == ConicChoice.Automatic && block.Size < SmallestOrder))
        {
            return null;
        }

        algebra.Work += 100L * (block.Entries.Length + block.Size);
        if (CliqueTree.Of(block.Size, block.Entries.Select(entry => (entry.Row, entry.Column)), algebra.Deadline) is not { } tree
            || tree.Cliques.Length <= 1)
        {
            return null;
        }

        // A variable with entries far apart would tie all the cliques together, and the Newton matrix would be dense.
        IGrouping<int, ConicEntry>[] matrices =
            [.. block.Entries.Where(e => e.Variable != ConicEntry.One).GroupBy(e => e.Variable)];
        double perRow = (double)matrices.Length / block.Size;
        double Cost(int size, double withParent, double withChildren) =>
            IterationCost(size, withParent, withChildren + (perRow * (size - Math.Sqrt(2 * withParent))));
        CliqueTree merged = choice == ConicChoice.Always ? tree : tree.Merge(Cost);
        double spread = matrices.Count(matrix => matrix.Select(e => merged.OwnerOf(e.Row, e.Column)).Distinct().Skip(2).Any());
        double cost = merged.TotalCost((size, withParent, withChildren) => Cost(size, withParent + spread, withChildren));
        double whole = IterationCost(block.Size, 0, 0) + (DenseShare * IterationCost(0, 0, matrices.Length));
        return choice == ConicChoice.Always || cost < Advantage * whole ? merged : null;
    }

    /// <summary>The work that a block takes in an iteration, with so many unknowns passed on and so many eliminated.</summary>
    private static double IterationCost(double order, double passed, double eliminated)
    {
        double unknowns = passed + Math.Max(0, eliminated);
        double own =
            order <= 2 ? 300 : 10_000 + (order * order * (order <= ConeRange.LargestSmallOrder ? 300 : 100 + (0.16 * order)));
        return own + (15 * unknowns * unknowns) + (0.03 * ((unknowns * unknowns * unknowns) - (passed * passed * passed)));
    }

    private IEnumerable<ConicBlock> Split(ConicBlock block, CliqueTree tree)
    {
        List<ConicEntry>[] entries = [.. tree.Cliques.Select(_ => new List<ConicEntry>())];
        foreach (ConicEntry entry in block.Entries)
        {
            Add(tree.OwnerOf(entry.Row, entry.Column), entry);
        }

        for (int k = 0; k < entries.Length; k++)
        {
            int[] separator = tree.Separators[k];
            for (int i = 0; i < separator.Length; i++)
            {
                foreach (int column in separator.AsSpan(0, i + 1))
                {
                    _algebra.Deadline.Poll(Problem.VariableCount);
                    int moved = Problem.AddVariable();
                    Add(k, new(separator[i], column, moved, 1));
                    Add(tree.Parents[k], new(separator[i], column, moved, -1));
                }
            }
        }

        return entries.Select((own, k) => new ConicBlock(ConicKind.Semidefinite, tree.Cliques[k].Length, [.. own]));

        void Add(int clique, ConicEntry entry) => entries[clique].Add(entry with
        {
            Row = Array.BinarySearch(tree.Cliques[clique], entry.Row),
            Column = Array.BinarySearch(tree.Cliques[clique], entry.Column),
        });
    }

    /// <summary>
    /// From the roots down, a clique's own vertices N get the rows Z[N, S] inverse(Z[S, S]) Z[S, :] by its separator S. Its dual
    /// is first made to agree with the earlier ones on S, and a shift of the diagonal keeps every clique definite despite that.
    /// </summary>
    private double[] Complete(int order, CliqueTree tree, ReadOnlySpan<double[]> duals)
    {
        var whole = MatrixView.Allocate(order, order);
        (double disagreement, double[] first, double[] second) = (0, [], []);
        for (int k = duals.Length - 1; k >= 0; k--)
        {
            (int[] clique, double squares) = (tree.Cliques[k], 0);
            for (int at = 0; at < duals[k].Length; at++)
            {
                (int i, int j) = (clique[at % clique.Length], clique[at / clique.Length]);
                whole[i, j] = tree.OwnerOf(i, j) == k ? duals[k][at] : whole[i, j];
                squares += Math.Pow(whole[i, j] - duals[k][at], 2);
            }

            disagreement = Math.Max(disagreement, Math.Sqrt(squares));
        }

        whole.AddToDiagonal(disagreement);
        List<int> done = [];
        for (int k = duals.Length - 1; k >= 0; k--)
        {
            int[] separator = tree.Separators[k], own = [.. tree.Cliques[k].Where(vertex => tree.Owner[vertex] == k)];
            MatrixView factor = Extract(whole, separator, separator, ref first);
            MatrixView weights = Extract(whole, separator, own, ref second);
            if (separator.Length > 0 && _algebra.BoostedCholesky(factor) >= 0)
            {
                _algebra.SolveLeft(factor, weights);
                _algebra.SolveLeft(factor.Transposed, weights);
                Extend(whole, separator, own, weights, [.. done.Where(vertex => Array.BinarySearch(separator, vertex) < 0)]);
            }

            done.AddRange(own);
        }

        return whole.Array;
    }

    private static MatrixView Extract(MatrixView whole, int[] rows, int[] columns, ref double[] buffer)
    {
        var part = MatrixView.Reuse(ref buffer, rows.Length, columns.Length);
        for (int j = 0; j < columns.Length; j++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                part[i, j] = whole[rows[i], columns[j]];
            }
        }

        return part;
    }

    private void Extend(MatrixView whole, int[] separator, int[] own, MatrixView weights, int[] others)
    {
        var sum = new double[whole.Rows];
        for (int j = 0; j < own.Length; j++)
        {
            Array.Clear(sum);
            for (int i = 0; i < separator.Length; i++)
            {
                DenseKernels.AddMultiple(sum, weights[i, j], whole.Column(separator[i]));
            }

            foreach (int other in others)
            {
                whole[other, own[j]] = whole[own[j], other] = sum[other];
            }
        }

        _algebra.Work += (long)own.Length * whole.Rows * (8 + separator.Length) / 2;
        if (_algebra.Deadline.Expired)
        {
            throw new DeadlineException();
        }
    }
}
