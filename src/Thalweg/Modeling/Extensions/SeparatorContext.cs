using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The context of <see cref="Extension.Separator"/>.</summary>
public sealed class SeparatorContext : RelaxationContext
{
    internal SeparatorContext(Extension extension, INodeView node)
        : base(extension, node)
    {
    }

    internal List<LinearRelation> Cuts { get; } = [];

    /// <summary>
    /// Offers a cut that holds for every solution of the model, in this node or any other. It is used if the relaxation's point
    /// violates it, and solutions are not checked against it.
    /// </summary>
    /// <exception cref="ArgumentException">The cut is not linear.</exception>
    public void AddCut(Relation cut) => Cuts.Add(Linearize(cut));
}
