using Thalweg.Cli.Output;
using Thalweg.Formats;
using Thalweg.Modeling;
using Thalweg.Solving;
using Thalweg.Verification;

namespace Thalweg.Cli;

/// <summary>Reads a model and solves it.</summary>
internal sealed class SolveRun(string path, SolveRequest request, Host host)
{
    private double[]? _debugSolution;

    /// <summary>The model, once it is read.</summary>
    public LoadedModel? Input { get; private set; }

    public Answer Run()
    {
        var supervisor = new Supervisor(path, request, host);
        if (!supervisor.TryRead(Read) || Input?.Model is not { } model)
        {
            return new(supervisor.StopStatus, Input, null);
        }

        SolveResult result =
            supervisor.Solve(SizeOf(model), options => Start(model, options with { DebugSolution = _debugSolution }));
        return new(result.Status, Input, result);
    }

    private static string SizeOf(Model model)
    {
        int integers = model.Variables.Count(variable => variable.IsInteger);
        return $"{Display.Count(model.Variables.Count, "variable")}{(integers > 0 ? $" ({integers:N0} integer)" : "")}, " +
            Display.Count(model.Constraints.Count, "constraint");
    }

    private void Read(CancellationToken cancellation)
    {
        Input = Inputs.ReadModel(path, host, cancellation);
        SetStart(Input.Model, cancellation);
        _debugSolution = request.DebugSolutionPath is { } known ? ReadFeasible(known, Input.Model, cancellation) : null;
    }

    private void SetStart(Model model, CancellationToken cancellation)
    {
        double[] values = request.StartPath is { } start ? Inputs.ReadValues(start, model, cancellation) : [];
        for (int j = 0; j < values.Length; j++)
        {
            if (double.IsFinite(values[j]))
            {
                model.Variables[j].Start = values[j];
            }
        }
    }

    private double[] ReadFeasible(string pointPath, Model model, CancellationToken cancellation)
    {
        double[] point = Inputs.ReadPoint(pointPath, model, host, cancellation);
        return new PointChecker(new ModelSnapshot(model)).Check(point, listLimit: 1).Violations is [var violation]
            ? throw new InputException($"{pointPath}: the debug solution is infeasible at '{violation.Name}'.")
            : point;
    }

    private Task<SolveResult> Start(Model model, SolveOptions options)
    {
        if (request.Relaxation is { } relaxation)
        {
            var bounds = new RootBounds(model, options, host.Interruption);
            return Task.Run(() => bounds.Compute(relaxation));
        }

        return model.SolveAsync(options, host.Interruption);
    }
}
