namespace Thalweg;

/// <summary>A list of variables of which at most one (type 1), or at most two neighbours (type 2), are not zero.</summary>
public sealed class SpecialOrderedSet
{
    internal SpecialOrderedSet(string name, int type, Variable[] variables)
    {
        Name = name;
        Type = type;
        Variables = variables.AsReadOnly();
    }

    /// <summary>The name given, or else s1, s2 and so on in the order of adding.</summary>
    public string Name { get; }

    /// <summary>1 or 2.</summary>
    public int Type { get; }

    /// <summary>The members, in order.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
