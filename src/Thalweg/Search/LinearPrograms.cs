using Thalweg.Engines.Simplex;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search;

internal static class LinearPrograms
{
    /// <summary>
    /// A simplex solver that holds a linear problem, without the objective's constant and the discrete demands.
    /// </summary>
    public static SimplexSolver Load(Problem problem, Deadline deadline)
    {
        double[] costs = new double[problem.VariableCount];
        for (int k = 0; k < problem.Objective.Count; k++)
        {
            costs[problem.Objective.Nodes[k]] = problem.Objective.Coefficients[k];
        }

        var lp = new SimplexSolver(costs, problem.Lower, problem.Upper, deadline);
        foreach (Row row in problem.Rows)
        {
            lp.AddRow(row.Body.Nodes, row.Body.Coefficients, row.Lower, row.Upper);
        }

        return lp;
    }
}
