using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// The directions in which moving a node could make the objective worse, a row violated or an operation undefined.
/// </summary>
[Flags]
internal enum Blocked : byte
{
    None = 0,
    Down = 1,
    Up = 2,
    Both = Down | Up,
}

internal static class Locks
{
    /// <summary>
    /// The locks of each variable from the objective and the cones and through operations, but not from rows that it is a term
    /// of.
    /// </summary>
    public static Blocked[] Find(Workspace workspace)
    {
        (ExpressionGraph graph, Interval[] ranges) = (workspace.Graph, workspace.Ranges);
        var locks = new Blocked[graph.Count];
        Spread(workspace.Objective, Blocked.Up, locks);
        foreach (ConeRow cone in workspace.Cones)
        {
            for (int k = 0; k < cone.Entries.Length; k++)
            {
                int free = cone.Shape.FreeDirection(k);
                Spread(cone.Entries[k], free > 0 ? Blocked.Down : free < 0 ? Blocked.Up : Blocked.Both, locks);
            }
        }

        for (int id = graph.Count - 1; id >= graph.VariableCount; id--)
        {
            foreach ((int index, double coefficient) in workspace.Columns[id])
            {
                Row row = workspace.Rows[index];
                locks[id] |= double.IsFinite(row.SideAhead(coefficient)) ? Blocked.Up : 0;
                locks[id] |= double.IsFinite(row.SideAhead(-coefficient)) ? Blocked.Down : 0;
            }

            Node node = graph[id];
            if (node.Form is { } form)
            {
                Spread(form, locks[id], locks);
            }
            else if (node.Operator is { } function)
            {
                locks[node.Children[0]] |= Through(function, ranges[node.Children[0]], locks[id]);
            }
            else
            {
                Spread(node, locks[id], ranges, locks);
            }
        }

        return locks;
    }

    private static Blocked Reversed(Blocked held) => held is Blocked.Down or Blocked.Up ? held ^ Blocked.Both : held;

    private static void Spread(LinearForm form, Blocked held, Blocked[] locks)
    {
        for (int k = 0; k < form.Count; k++)
        {
            locks[form.Nodes[k]] |= form.Coefficients[k] > 0 ? held : Reversed(held);
        }
    }

    /// <summary>A maximum rises with each child, and a product as the signs of the other factors say.</summary>
    private static void Spread(in Node node, Blocked held, Interval[] ranges, Blocked[] locks)
    {
        static int Sign(Interval range) => range.Lower >= 0 ? 1 : range.Upper <= 0 ? -1 : 0;

        (int unsigned, int negative) = (0, 0);
        foreach (int child in node.Children)
        {
            unsigned += Sign(ranges[child]) == 0 ? 1 : 0;
            negative += Sign(ranges[child]) < 0 ? 1 : 0;
        }

        foreach (int child in node.Children)
        {
            int sign = Sign(ranges[child]);
            locks[child] |= node.Kind == NodeKind.Maximum ? held
                : unsigned > (sign == 0 ? 1 : 0) ? held | Reversed(held)
                : (negative - (sign < 0 ? 1 : 0)) % 2 == 0 ? held : Reversed(held);
        }
    }

    private static Blocked Through(UnaryOperator function, Interval argument, Blocked held)
    {
        Interval domain = function.Domain;
        if (!function.IsDefinedOn(argument.Intersect(domain)))
        {
            return Blocked.Both;
        }

        Monotonicity direction = function.MonotonicityOn(argument);
        return (direction.IsDecreasing() ? 0 : held) | (direction.IsIncreasing() ? 0 : Reversed(held))
            | (argument.Lower < domain.Lower ? Blocked.Down : 0) | (argument.Upper > domain.Upper ? Blocked.Up : 0);
    }
}
