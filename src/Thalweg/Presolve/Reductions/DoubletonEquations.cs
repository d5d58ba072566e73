using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Solves an equation of two variables for one, x = slope y + offset, and substitutes it everywhere, also inside operations.
/// The bounds of x pass to y.
/// </summary>
internal sealed class DoubletonEquations() : Reduction("doubletons", "Substitute a variable from an equation of two")
{
    /// <summary>How far all the substitutions into one variable may scale it, either way.</summary>
    private const double LargestLeverage = 1e3;

    /// <summary>An integer carries no error to magnify.</summary>
    private const double LargestIntegerLeverage = 1e6;

    /// <summary>A larger offset would cost x its last digits.</summary>
    private const double LargestOffset = 1e7;

    public override void Apply(Workspace workspace)
    {
        Columns columns = workspace.Columns;
        (bool[] isGone, bool[] isTarget) = (new bool[workspace.VariableCount], new bool[workspace.VariableCount]);
        for (int i = 0; i < workspace.Rows.Count; i++)
        {
            Row row = workspace.Rows[i];
            if (!row.IsEquality || row.Body.Nodes is not [int first, int second] || !workspace.Graph.IsVariable(second)
                || isGone[first] || isGone[second])
            {
                continue;
            }

            // Rather keep the arguments of operations as they are; then divide by the larger pivot; then touch fewer rows.
            (bool, double, int) Rank(int k) =>
                (workspace.Usages[row.Body.Nodes[k]] != Usage.None, -Math.Abs(row.Body.Coefficients[k]),
                    columns[row.Body.Nodes[k]].Length);
            int preferred = Rank(0).CompareTo(Rank(1)) <= 0 ? 0 : 1;
            foreach (int k in (ReadOnlySpan<int>)[preferred, 1 - preferred])
            {
                if (CanSolveFor(workspace, row, k))
                {
                    if (!isTarget[row.Body.Nodes[k]])
                    {
                        isGone[row.Body.Nodes[k]] = isTarget[row.Body.Nodes[1 - k]] = true;
                        Substitute(workspace, i, k);
                    }

                    break;
                }
            }
        }
    }

    private static (int X, int Y, double Slope, double Offset) Solve(Row row, int k) => (
        row.Body.Nodes[k], row.Body.Nodes[1 - k], -row.Body.Coefficients[1 - k] / row.Body.Coefficients[k],
            row.Lower / row.Body.Coefficients[k]);

    private static bool CanSolveFor(Workspace workspace, Row row, int k)
    {
        (int x, int y, double slope, double offset) = Solve(row, k);
        bool isIntegral = workspace.IsInteger[y] && double.IsInteger(slope) && double.IsInteger(offset);
        bool isExact = isIntegral || (Math.Abs(slope) == 1 && offset == 0);
        Interval leverage = Math.Abs(slope) * workspace.History.Origins[x].Leverage;
        return (workspace.Usages[x] & (Usage.SetMember | Usage.Kept)) == 0
            && (isExact || (workspace.Usages[x] & Usage.NearDomainEdge) == 0)
            && (isIntegral || !workspace.IsInteger[x])
            && Math.Abs(offset) <= LargestOffset
            && leverage.Lower >= 1 / LargestLeverage
            && leverage.Upper <= (workspace.IsInteger[y] ? LargestIntegerLeverage : LargestLeverage);
    }

    private static void Substitute(Workspace workspace, int index, int k)
    {
        Row row = workspace.Rows[index];
        (int x, int y, double slope, double offset) = Solve(row, k);
        Row boundsOfX = new(row.Body, workspace.Ranges[x].Lower, workspace.Ranges[x].Upper);
        double weight = Math.Max(Math.Abs(row.Body.Coefficients[1 - k]) / workspace.RowScales[index], Math.Abs(slope));
        workspace.Tighten(y, boundsOfX.Solve(slope, offset), weight);

        Origin[] origins = workspace.History.Origins;
        origins[y] = origins[y] with { Leverage = origins[y].Leverage.Hull(Math.Abs(slope) * origins[x].Leverage) };
        workspace.Substitute(x, new([y], [slope], offset));
        workspace.RemoveRow(index);
    }
}
