using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The context of <see cref="Extension.BranchingRule"/>.</summary>
public sealed class BranchingContext : RelaxationContext
{
    private readonly ModelSnapshot _model;

    internal BranchingContext(Extension extension, INodeView node, ModelSnapshot model)
        : base(extension, node) => _model = model;

    internal (int Variable, double At, bool UpFirst)? Choice { get; private set; }

    /// <summary>Splits the node in two parts that together hold all of it, so that no choice can lose a solution.</summary>
    /// <param name="variable">The variable whose range is split.</param>
    /// <param name="at">
    /// A continuous variable is at most this in one part and at least this in the other. An integer one is at most this in one
    /// part and above it in the other.
    /// </param>
    /// <param name="upFirst">Whether the upper part is searched first.</param>
    /// <exception cref="ArgumentOutOfRangeException">One part would be the whole node.</exception>
    /// <exception cref="InvalidOperationException">This call has branched already.</exception>
    public void Branch(Variable variable, double at, bool upFirst = false)
    {
        (double lower, double upper) = Node.Bounds(IndexOf(variable));
        if (Choice is not null)
        {
            throw new InvalidOperationException("A node can be split only once.");
        }

        if (!(double.IsFinite(at) && at < upper && (at > lower || (at == lower && _model.Variables[variable.Index].IsInteger))))
        {
            FormattableString message = $"The value does not split the range [{lower}, {upper}] of '{variable}'.";
            throw new ArgumentOutOfRangeException(nameof(at), at, FormattableString.Invariant(message));
        }

        Choice = (variable.Index, at, upFirst);
    }
}
