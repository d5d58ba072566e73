namespace Thalweg.Search.Extensions;

/// <summary>Runs a user's propagator.</summary>
internal sealed class UserPropagator(Extension extension, Lock turn) : UserMethod(extension, turn), IPropagator
{
    public bool IsDue(SearchState search) => true;

    public bool Tighten(SearchState search) =>
        !Call(search, new PropagatorContext(Extension, new NodeView(search))).IsPruned || search.Domain.Refute();
}
