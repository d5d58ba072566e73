using Thalweg.Modeling;
using Thalweg.Numerics;
using Thalweg.Solving;

namespace Thalweg;

/// <summary>Solves models.</summary>
public static class ModelSolving
{
    /// <summary>
    /// Solves the model. Cancelling does not throw: it ends the solve with <see cref="SolveStatus.Interrupted"/>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A setting is unknown, an indicator is no longer binary, an extension is of another model, or the algorithm cannot honour
    /// the
    /// extensions or the solution count.
    /// </exception>
    /// <exception cref="NotSupportedException">The model holds a construct that the algorithm cannot treat. The message names
    /// it.</exception>
    public static SolveResult Solve(
        this Model model, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Prepare(model, options, cancellationToken).Invoke();

    /// <summary>
    /// Solves the model on another thread. The model is copied before this returns, and can be changed at once.
    /// </summary>
    /// <inheritdoc cref="Solve" path="/exception"/>
    public static Task<SolveResult> SolveAsync(
        this Model model, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Task.Factory.StartNew(
            Prepare(model, options, cancellationToken), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

    private static Func<SolveResult> Prepare(Model model, SolveOptions? options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new();
        var deadline = new Deadline(options.TimeLimit, cancellationToken);
        try
        {
            return new ModelSolver(new ModelSnapshot(model, deadline), options, deadline).Run;
        }
        catch (DeadlineException)
        {
            SolveResult result = ModelSolver.Unstarted(model, model.Sense, deadline);
            return () => result;
        }
    }
}
