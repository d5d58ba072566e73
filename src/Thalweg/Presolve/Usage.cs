using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>Where a node occurs, other than as a term of a row or the objective.</summary>
[Flags]
internal enum Usage : byte
{
    None = 0,

    /// <summary>It is the child of an operation.</summary>
    Argument = 1,

    SetMember = 2,

    /// <summary>An operation above it reaches the edge of its domain, where a rounding error could leave it undefined.</summary>
    NearDomainEdge = 4,

    /// <summary>It is looked at from outside the problem; see <see cref="PresolveOptions.Kept"/>.</summary>
    Kept = 8,

    /// <summary>It is a term of an entry of a cone.</summary>
    ConeMember = 16,
}

internal static class Usages
{
    private const double EdgeWidth = 1e-9;

    public static Usage[] Find(ExpressionGraph graph, Interval[] ranges, List<OrderedSet> sets, List<ConeRow> cones)
    {
        var usages = new Usage[graph.Count];
        for (int id = graph.Count - 1; id >= graph.VariableCount; id--)
        {
            Node node = graph[id];
            bool isAtEdge = node.Operator is { } function
                && !function.IsDefinedOn(ranges[node.Children[0]].Widened(EdgeWidth) + new Interval(-EdgeWidth, EdgeWidth));
            foreach (int child in node.Children)
            {
                usages[child] |= Usage.Argument | usages[id] | (isAtEdge ? Usage.NearDomainEdge : 0);
            }
        }

        foreach (OrderedSet set in sets)
        {
            foreach (int member in set.Variables)
            {
                usages[member] |= Usage.SetMember;
            }
        }

        foreach (int member in cones.SelectMany(cone => cone.Variables))
        {
            usages[member] |= Usage.ConeMember;
        }

        return usages;
    }
}
