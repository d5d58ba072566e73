using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// How presolve weighs a contradiction, by its size on the scale of the feasibility tolerance. Within the tolerance it is
/// none. Up to <see cref="Certain"/> it could be rounded data that the reductions magnified, and needs a second proof.
/// </summary>
internal static class Conflicts
{
    public const double Certain = 1000 * Tolerances.Feasibility;

    /// <summary>The size of the conflict when a function is defined nowhere on its argument's range.</summary>
    public static double OutsideDomain(UnaryOperator function, Interval argument)
    {
        // An open domain has been closed at a distance from its edge, which leaves no doubt about points beyond.
        double edge = function.Domain.Clamp(argument.Lower);
        double distance = Math.Abs(edge - argument.Clamp(edge));
        return distance > 0 && double.IsInteger(edge) ? Math.Max(distance, 2 * Tolerances.Feasibility) : double.PositiveInfinity;
    }

    /// <summary>
    /// Whether the second proof succeeds: propagation on the original problem, with each side relaxed by its tolerance.
    /// </summary>
    public static bool Confirm(Problem problem, PresolveOptions options, Deadline deadline)
    {
        static double Slack(double side) => Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * Math.Abs(side));

        Row[] relaxed =
            Array.ConvertAll(problem.Rows, row => new Row(row.Body, row.Lower - Slack(row.Lower), row.Upper + Slack(row.Upper)));
        var workspace = new Workspace(problem with { Rows = relaxed }, options, deadline);
        return workspace.HasConflict || new Propagator(workspace, Tolerances.Feasibility).PropagateAll() > 0;
    }
}
