using Thalweg.Numerics;

namespace Thalweg.Modeling;

/// <summary>A variable as it stood. Start is NaN where none was given.</summary>
internal readonly record struct VariableState(Variable Variable, double Lower, double Upper, bool IsInteger, double Start);

/// <summary>A constraint as it stood.</summary>
internal readonly record struct ConstraintState(Constraint Constraint, double Lower, double Upper);

/// <summary>
/// A model at one moment, unaffected by later changes. The program's roots are the constraints' bodies, then the objective,
/// then the entries of the cones.
/// </summary>
internal sealed class ModelSnapshot(Model model, Deadline? deadline = null)
{
    public Model Model { get; } = model;

    public VariableState[] Variables { get; } =
        [.. model.Variables.Select(v => new VariableState(v, v.Lower, v.Upper, v.IsInteger, v.Start ?? double.NaN))];

    public ConstraintState[] Constraints { get; } = [.. model.Constraints.Select(c => new ConstraintState(c, c.Lower, c.Upper))];

    public SpecialOrderedSet[] Sets { get; } = [.. model.SpecialOrderedSets];

    public ConeConstraint[] Cones { get; } = [.. model.Cones];

    /// <summary>Stops the work on this model that can take long, such as the check of a large matrix.</summary>
    public Deadline Deadline { get; } = deadline ?? Deadline.None;

    public ObjectiveSense Sense { get; } = model.Sense;

    public ExprProgram Program { get; } = new(
        model.Constraints.Select(c => c.Body).Append(model.Objective).Concat(model.Cones.SelectMany(cone => cone.Entries)),
        deadline);

    public int ObjectiveRoot => Constraints.Length;

    /// <summary>The factor that turns the objective into one to minimise, and back.</summary>
    public double Sign => Sense == ObjectiveSense.Minimize ? 1 : -1;
}
