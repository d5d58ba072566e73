using Thalweg.Modeling;
using Thalweg.Search;
using Thalweg.Search.Extensions;
using Thalweg.Verification;

namespace Thalweg.Solving;

/// <summary>The gate of the translated problem: the only place where a point becomes a solution.</summary>
internal sealed class ModelGate(ModelSnapshot model, Translator translator, ExtensionSet? extensions = null) : IGate
{
    private readonly PointChecker _checker = new(model);

    public Refusals? Refusals { get; } = extensions is { HasLazyConstraints: true } ? new() : null;

    public Solution? Check(ReadOnlySpan<double> point, string source)
    {
        double[] modelPoint = translator.Restrict(point);
        PointCheck check = _checker.Check(modelPoint, listLimit: 1);
        return check.IsFeasible && (Refusals is null || extensions!.Accepts(modelPoint, Refusals))
            ? new((model.Sign * check.Objective) + 0.0, point.ToArray(), modelPoint, check.MaxViolation, source)
            : null;
    }

    public IGate ForAnotherWorker() => new ModelGate(model, translator, extensions);
}
