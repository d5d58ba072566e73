using System.Runtime.InteropServices;
using Thalweg.Expressions;

namespace Thalweg.Presolve;

/// <summary>The rows by node: where each variable or operation is a term, and with what coefficient.</summary>
internal sealed class Columns
{
    private readonly int[] _starts;
    private readonly Entry[] _entries;

    public Columns(int nodeCount, List<Row> rows)
    {
        _starts = new int[nodeCount + 2];
        foreach (Row row in rows)
        {
            foreach (int node in row.Body.Nodes)
            {
                _starts[node + 2]++;
            }
        }

        for (int k = 2; k < _starts.Length; k++)
        {
            _starts[k] += _starts[k - 1];
        }

        _entries = GC.AllocateUninitializedArray<Entry>(_starts[^1]);
        for (int i = 0; i < rows.Count; i++)
        {
            LinearForm body = rows[i].Body;
            for (int k = 0; k < body.Count; k++)
            {
                _entries[_starts[body.Nodes[k] + 1]++] = new(i, body.Coefficients[k]);
            }
        }
    }

    public ReadOnlySpan<Entry> this[int node] => _entries.AsSpan(_starts[node], _starts[node + 1] - _starts[node]);

    /// <summary>The parents of each node, numbered from the first operation. The coefficients mean nothing.</summary>
    public static Columns OfOperations(ExpressionGraph graph)
    {
        List<Row> rows = new(graph.Count - graph.VariableCount);
        double[] zeros = [];
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            int[] children = graph[id].Children;
            zeros = zeros.Length < children.Length ? new double[2 * children.Length] : zeros;
            rows.Add(new(new(children, zeros, 0), 0, 0));
        }

        return new(graph.Count, rows);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    internal readonly record struct Entry(int Row, double Coefficient);
}
