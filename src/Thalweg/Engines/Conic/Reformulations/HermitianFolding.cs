namespace Thalweg.Engines.Conic.Reformulations;

/// <summary>Replaces each real block [A -B; B A] by the Hermitian block A + iB, in which no element appears twice.</summary>
internal sealed class HermitianFolding : IReformulation
{
    private readonly ConicProblem _original;

    private HermitianFolding(ConicProblem original, ConicBlock?[] folded)
    {
        (_original, Problem) = (original, original.WithoutCones());
        Problem.Cones.AddRange(folded.Select((block, c) => block ?? original.Cones[c]));
    }

    public ConicProblem Problem { get; }

    /// <summary>Null if no block has that form.</summary>
    public static HermitianFolding? Of(ConicProblem problem)
    {
        ConicBlock?[] folded = [.. problem.Cones.Select(Fold)];
        return Array.TrueForAll(folded, block => block is null) ? null : new(problem, folded);
    }

    public PrimalDual Recover(PrimalDual solution, bool isRay) => solution with
    {
        ConeDuals = [.. solution.ConeDuals.Select((dual, c) =>
            Problem.Cones[c].Kind == _original.Cones[c].Kind ? dual : Unfold(dual, Problem.Cones[c].Size))],
    };

    private static ConicBlock? Fold(ConicBlock block)
    {
        if (block.Kind != ConicKind.Semidefinite || block.Size % 2 != 0 || block.Size < 4)
        {
            return null;
        }

        // Each entry is either kept or the copy of one that is kept, and they must match one to one.
        (int half, List<ConicEntry> kept, List<ConicEntry> copies) = (block.Size / 2, [], []);
        foreach (ConicEntry entry in block.Entries)
        {
            (int row, int column) = (Math.Max(entry.Row, entry.Column), Math.Min(entry.Row, entry.Column));
            bool isImaginary = row >= half && column < half, isCopy = row >= half && row - half <= column;
            (row, column) = (row % half, column % half);
            (isCopy ? copies : kept).Add(new(
                Math.Max(row, column), Math.Min(row, column), entry.Variable,
                isImaginary && isCopy ? -entry.Coefficient : entry.Coefficient, isImaginary));
        }

        bool isHermitian = kept.Count == copies.Count && kept.Exists(entry => entry.Imaginary)
            && kept.ToHashSet() is var distinct && distinct.Count == kept.Count && distinct.SetEquals(copies);
        return isHermitian ? new(ConicKind.Hermitian, half, [.. kept]) : null;
    }

    private static double[] Unfold(double[] dual, int n)
    {
        var real = new double[4 * n * n];
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                real[(2 * n * i) + j] = real[(2 * n * (n + i)) + n + j] = dual[(i * n) + j] / 2;
                real[(2 * n * (n + i)) + j] = real[(2 * n * j) + n + i] = dual[((n + i) * n) + j] / 2;
            }
        }

        return real;
    }
}
