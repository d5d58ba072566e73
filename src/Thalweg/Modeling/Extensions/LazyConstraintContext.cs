using Thalweg.Modeling;

namespace Thalweg;

/// <summary>
/// The context of <see cref="Extension.LazyConstraint"/>: a candidate that meets the model. It is accepted unless the call
/// rejects
/// it or adds a constraint that it violates.
/// </summary>
public sealed class LazyConstraintContext : ExtensionContext
{
    private readonly double[] _point;
    private readonly Variable? _continuous;

    /// <summary>Takes a point of the model, and one of the declared variables that are continuous, if there is any.</summary>
    internal LazyConstraintContext(Extension extension, double[] point, Variable? continuous)
        : base(extension) => (_point, _continuous) = (point, continuous);

    internal List<LinearRelation> Violated { get; } = [];

    internal bool IsRejected { get; private set; }

    /// <summary>
    /// The variable's value in the candidate. It is within its bounds, and exactly whole if the variable is integer.
    /// </summary>
    public double this[Variable variable] => _point[IndexOf(variable)];

    /// <summary>
    /// States a constraint that all solutions must meet. If the candidate violates it by more than the tolerance of the model's
    /// own constraints, the candidate is refused and the constraint joins the relaxation. Otherwise it is not kept.
    /// </summary>
    /// <exception cref="ArgumentException">The constraint is not linear.</exception>
    public void Add(Relation constraint)
    {
        LinearRelation linear = Linearize(constraint);
        if (!linear.HoldsAt(_point))
        {
            Violated.Add(linear);
        }
    }

    /// <summary>
    /// Refuses these values of the declared variables, and no others. The search gets past them by branching, so prefer
    /// <see cref="Add"/> where you know a constraint.
    /// </summary>
    /// <exception cref="InvalidOperationException">A declared variable is continuous, so that no branching could get
    /// past.</exception>
    public void Reject()
    {
        RequireCurrent();
        if (_continuous is not null)
        {
            throw new InvalidOperationException(
                $"Reject needs integer variables, and '{_continuous}' is continuous; add a constraint.");
        }

        IsRejected = true;
    }
}
