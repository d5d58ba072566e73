using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>One pass over the workspace, in time near linear in its size. It holds no state between passes.</summary>
internal abstract class Reduction(string name, string description)
{
    public MethodSwitch Switch { get; } = new($"presolve.{name}", description);

    public virtual bool Applies(Workspace workspace) => true;

    public abstract void Apply(Workspace workspace);
}
