using Thalweg.Modeling;
using Thalweg.Numerics;

namespace Thalweg.Solving;

/// <summary>One solve of one model.</summary>
internal sealed class ModelSolver(ModelSnapshot model, SolveOptions options, Deadline deadline)
{
    public SolveResult Run() => new(model.Model, null)
    {
        Status = SolveStatus.Unproven,
        Message = $"No method for the algorithm {options.Algorithm} is wired in.",
        Bound = -model.Sign * double.PositiveInfinity,
        RootBound = -model.Sign * double.PositiveInfinity,
        Elapsed = deadline.Elapsed,
    };
}
