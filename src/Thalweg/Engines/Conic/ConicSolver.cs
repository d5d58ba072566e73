using Thalweg.Engines.Conic.Cones;
using Thalweg.Engines.Conic.Newton;
using Thalweg.Engines.Conic.Reformulations;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;

namespace Thalweg.Engines.Conic;

/// <summary>
/// The conic interior-point solver. One instance serves one thread. It keeps the ordering and analysis of its last Newton system,
/// and uses them again for a problem of the same pattern, whether that is the same object with other numbers or a new one.
/// </summary>
internal sealed class ConicSolver
{
    /// <summary>The work and the bytes that each nonzero of a problem takes on the way to the first iteration.</summary>
    private const int WorkPerEntry = 150, BytesPerEntry = 120;

    /// <summary>The matrices of a block's order that recovering and checking its duals takes.</summary>
    private const int RecoveryMatrices = 4;

    private MatrixWorkspace? _workspace;
    private MatrixFactory? _factory;

    /// <summary>The work of all solves so far.</summary>
    public long Work { get; private set; }

    /// <summary>How many patterns have been analysed.</summary>
    public int Analyses => _factory?.Analyses ?? 0;

    public static long WorkToPrepare(ConicProblem problem) => WorkPerEntry * EntryCount(problem);

    public ConicSolution Solve(ConicProblem problem, ConicOptions options)
    {
        if (_workspace?.Algebra.Threads != options.Threads)
        {
            _workspace = new(new(options.Threads, options.Deadline));
            _factory = new(_workspace.Algebra);
        }

        DenseAlgebra algebra = _workspace.Algebra;
        (algebra.Deadline, algebra.Work) = (options.Deadline, WorkToPrepare(problem));
        ConicSolution solution;
        try
        {
            solution = HasEmptyRange(problem)
                ? new(ConicStatus.Infeasible) { Bound = double.PositiveInfinity }
                : Solve(problem, options, _workspace, _factory!);
        }
        catch (DeadlineException)
        {
            solution = new(ConicStatus.Interrupted);
        }

        Work += algebra.Work;
        return solution with { Work = algebra.Work };
    }

    private static ConicSolution Solve(
        ConicProblem problem, ConicOptions options, MatrixWorkspace workspace, MatrixFactory factory)
    {
        double bytes = (BytesPerEntry * EntryCount(problem)) + (RecoveryMatrices * problem.Cones.Sum(MatrixBytes));
        if (bytes > options.MemoryLimit || problem.Cones.Exists(block => MatrixBytes(block) / sizeof(double) > Array.MaxLength))
        {
            return TooLarge(bytes);
        }

        List<IReformulation> reformulations = Reformulate(problem, options, workspace.Algebra);
        ConicProblem solved = reformulations.Count > 0 ? reformulations[^1].Problem : problem;
        bytes += solved.Cones.Sum(ConeRange.BytesFor)
            + (MatrixWorkspace.ScratchCount * solved.Cones.Select(MatrixBytes).Append(0).Max());
        if (bytes > options.MemoryLimit)
        {
            return TooLarge(bytes);
        }

        var form = new StandardForm(solved, options.Deadline);
        var assembly = new NewtonAssembly(form, options.Deadline);
        if (factory.For(assembly.Pattern, options.DenseSystem, options.MemoryLimit - bytes) is not { } matrix)
        {
            return TooLarge(bytes + factory.Bytes);
        }

        var run = new ConicRun(problem, options, reformulations, form, workspace.Algebra);
        ConicSolution solution = run.Run(new(form, assembly, matrix, workspace), options.WorkLimit);
        return solution with
        {
            Iterations = run.Iterations,
            Bytes = (long)(bytes + factory.Bytes),
            IsDualized = reformulations.Exists(step => step is Dualization),
            IsDecomposed = reformulations.Exists(step => step is ChordalDecomposition),
        };
    }

    private static List<IReformulation> Reformulate(ConicProblem problem, ConicOptions options, DenseAlgebra algebra)
    {
        List<IReformulation> steps = [];
        if (HermitianFolding.Of(problem) is { } folded)
        {
            steps.Add(folded);
            problem = folded.Problem;
        }

        if (Dualization.Of(problem, options.Dualization, options.Deadline) is { } dual)
        {
            steps.Add(dual);
            problem = dual.Problem;
            algebra.Work += WorkToPrepare(problem);
        }

        if (ChordalDecomposition.Of(problem, options.Decomposition, algebra) is { } cliques)
        {
            steps.Add(cliques);
        }

        return steps;
    }

    private static ConicSolution TooLarge(double bytes) => new(ConicStatus.TooLarge) { Bytes = (long)bytes };

    private static double MatrixBytes(ConicBlock block) =>
        block.IsMatrix ? sizeof(double) * Math.Pow(ConeRange.RealOrder(block), 2) : 0;

    private static long EntryCount(ConicProblem problem) =>
        (3L * problem.VariableCount) + problem.Quadratic.Count + problem.Rows.Sum(row => 2L + row.Variables.Length)
        + problem.Cones.Sum(block => (long)block.Size + block.Entries.Length);

    private static bool HasEmptyRange(ConicProblem problem) =>
        problem.Lower.Zip(problem.Upper).Concat(problem.RowLower.Zip(problem.RowUpper)).Any(range =>
            range.First > range.Second || double.IsPositiveInfinity(range.First) || double.IsNegativeInfinity(range.Second));
}
