using Thalweg.Expressions;
using Thalweg.Modeling;

namespace Thalweg.Solving;

/// <summary>Looks for the parts of a model that global search must refuse, or that the user should know how it reads.</summary>
internal static class Constructs
{
    /// <exception cref="NotSupportedException">The model holds an operation that cannot be relaxed.</exception>
    public static void RequireRelaxable(ModelSnapshot model)
    {
        string? found = null;
        for (int step = 0; step < model.Program.Count; step++)
        {
            found = model.Program[step] switch
            {
                { Owner: null } => found,
                { Opcode: Opcode.IfThenElse } => "if-then-else",
                { Opcode: Opcode.Less or Opcode.LessOrEqual or Opcode.Equal } => found ?? "a comparison inside an expression",
                { Opcode: Opcode.Not or Opcode.And or Opcode.Or } => found ?? "a logical operator",
                { Opcode: Opcode.Floor } => found ?? "floor",
                { Opcode: Opcode.Ceiling } => found ?? "ceil",
                { Opcode: Opcode.Atan2 } => found ?? "atan2",
                _ => found,
            };
        }

        if (found is not null)
        {
            throw new NotSupportedException(
                $"Global search does not support {found}; the local algorithm (--algorithm local) does.");
        }
    }

    /// <exception cref="NotSupportedException">Multiplying the model's numbers out has overflowed.</exception>
    public static void RequireFinite(Problem problem)
    {
        IEnumerable<LinearForm?> inner = Enumerable.Range(0, problem.Graph.Count).Select(node => problem.Graph[node].Form);
        if (!problem.Rows.Select(row => row.Body).Append(problem.Objective).Concat(inner.OfType<LinearForm>())
            .Concat(problem.Cones.SelectMany(cone => cone.Entries))
            .All(form => double.IsFinite(form.Constant) && Array.TrueForAll(form.Coefficients, double.IsFinite))
            || problem.Rows.Any(row => !(row.Lower < double.PositiveInfinity && row.Upper > double.NegativeInfinity)))
        {
            throw new NotSupportedException("A coefficient of the model overflows; rescale it.");
        }
    }

    /// <exception cref="NotSupportedException">The algorithm cannot take the model's cones.</exception>
    public static void RequireConesSupported(ModelSnapshot model, Algorithm algorithm)
    {
        if (algorithm is Algorithm.NlpBb or Algorithm.Ecp or Algorithm.ScMinlp && model.Cones is [var cone, ..])
        {
            throw new NotSupportedException(
                $"The algorithm {algorithm} does not support cones, such as '{cone.Name}'; the default algorithm does.");
        }

        if (algorithm == Algorithm.Local && Array.Find(model.Cones, c => c.Shape.Order > ConeSmoothing.LargestOrder) is { } large)
        {
            throw new NotSupportedException("The local algorithm supports semidefinite matrices up to order "
                + $"{ConeSmoothing.LargestOrder}, and '{large.Name}' has order {large.Shape.Order}; use the default algorithm.");
        }
    }

    /// <exception cref="ArgumentException">An indicator has been changed so that it is no longer binary.</exception>
    public static void RequireBinaryIndicators(ModelSnapshot model)
    {
        foreach (Variable indicator in model.Constraints.Select(state => state.Constraint.Indicator).OfType<Variable>())
        {
            if (model.Variables[indicator.Index] is not { IsInteger: true, Lower: >= 0, Upper: <= 1 })
            {
                throw new ArgumentException($"The indicator '{indicator.Name}' is no longer binary.");
            }
        }
    }

    /// <summary>A caveat if some power has a variable exponent and a base that is not a positive number or variable.</summary>
    public static string? Caveat(ModelSnapshot model)
    {
        bool IsPositive(Expr x) =>
            x is ConstantExpr { Value: > 0 } || (x is Variable variable && model.Variables[variable.Index].Lower > 0);
        return Enumerable.Range(0, model.Program.Count).Any(step =>
            model.Program[step] is OperationExpr { Opcode: Opcode.Power, Operands: [var x, { Owner: not null }] }
                && !IsPositive(x))
            ? "A power with a variable exponent counts as defined only where its base is positive."
            : null;
    }
}
