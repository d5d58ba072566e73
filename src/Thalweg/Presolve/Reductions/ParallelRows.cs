using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>Merges rows whose bodies are multiples of each other into the larger one, whose tolerance is the stricter.</summary>
internal sealed class ParallelRows() : Reduction("parallel-rows", "Merge rows that are multiples of each other")
{
    private const double RatioError = 1e-13;

    /// <summary>Sides that are this close make an equation.</summary>
    private const double EqualSides = 1e-10;

    public override void Apply(Workspace workspace)
    {
        Dictionary<ulong, int> rowByHash = new(workspace.Rows.Count);
        for (int i = 0; i < workspace.Rows.Count; i++)
        {
            LinearForm body = workspace.Rows[i].Body;
            ulong hash = Hash(body);
            if (!body.IsConstant && !rowByHash.TryAdd(hash, i) && rowByHash[hash] is var first
                && AreParallel(workspace.Rows[first].Body, body))
            {
                bool keepsFirst = Math.Abs(workspace.Rows[first].Body.Coefficients[0]) >= Math.Abs(body.Coefficients[0]);
                Merge(workspace, rowByHash[hash] = keepsFirst ? first : i, keepsFirst ? i : first);
            }
        }
    }

    /// <summary>Hashes the nodes and, in single precision, the coefficients' ratios to the first.</summary>
    private static ulong Hash(LinearForm body)
    {
        ulong hash = 0;
        for (int k = 0; k < body.Count; k++)
        {
            uint ratio = BitConverter.SingleToUInt32Bits((float)(body.Coefficients[k] / body.Coefficients[0]));
            hash = (hash ^ (((ulong)body.Nodes[k] << 32) | ratio)) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        return hash;
    }

    private static bool AreParallel(LinearForm first, LinearForm second)
    {
        bool parallel = first.Nodes.AsSpan().SequenceEqual(second.Nodes);
        for (int k = 1; k < first.Count && parallel; k++)
        {
            double expected = first.Coefficients[k] * (second.Coefficients[0] / first.Coefficients[0]);
            parallel = Math.Abs(second.Coefficients[k] - expected) <= RatioError * Math.Abs(expected);
        }

        return parallel;
    }

    private static void Merge(Workspace workspace, int larger, int smaller)
    {
        Row row = workspace.Rows[larger];
        double ratio = workspace.Rows[smaller].Body.Coefficients[0] / row.Body.Coefficients[0];
        Interval other = workspace.Rows[smaller].Solve(ratio, 0);
        Interval common = row.Sides().Intersect(other);
        if (common.IsEmpty)
        {
            double scale = Math.Max(workspace.RowScales[smaller], Tolerances.SummandScale * Math.Abs(ratio * common.Lower));
            workspace.Report((common.Lower - common.Upper) * Math.Abs(ratio) / scale);
        }

        (double lower, double upper) = (row.Sides().Clamp(other.Lower), row.Sides().Clamp(other.Upper));
        workspace.SetRow(larger, new(row.Body, lower, upper - lower <= EqualSides ? lower : upper));
        workspace.RemoveRow(smaller);
    }
}
