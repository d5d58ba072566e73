using Thalweg.Expressions;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// A bounded variable that occurs only in the objective, or only in one inequality, and there concavely, can be taken at one
/// of its bounds (Hansen, Jaumard, Ruiz and Xiong 1993). It becomes a binary that chooses the bound.
/// </summary>
internal sealed class ConcaveVariables() : Reduction("concave", "Make binary the variables that are best at one of their bounds")
{
    private const double LargestBound = 1e4;

    /// <summary>Owners other than a row's index. Many also stands for any use that is not concave.</summary>
    private const int Nobody = -1, Many = -2, Objective = -3;

    public override void Apply(Workspace workspace)
    {
        ExpressionGraph graph = workspace.Graph;
        if (!workspace.Options.DualReductions || graph.Count == graph.VariableCount)
        {
            return;
        }

        // The one function in which each node is a term, and its coefficient there when that function is to be small.
        int[] owners = new int[graph.Count];
        double[] weights = new double[graph.Count];
        Array.Fill(owners, Nobody);
        Claim(workspace.Objective, Objective, 1, owners, weights);
        for (int i = 0; i < workspace.Rows.Count; i++)
        {
            int sense = workspace.Rows[i].Sense();
            Claim(workspace.Rows[i].Body, sense == 0 ? Many : i, sense, owners, weights);
        }

        Usage[] usages = workspace.Usages;
        for (int id = graph.VariableCount; id < graph.Count; id++)
        {
            Node node = graph[id];
            bool isConcave = usages[id] == Usage.None && (node.Kind == NodeKind.Product || (node.Operator is { } function
                && function.IsDefinedOn(workspace.Ranges[node.Children[0]])
                && function.CurvatureOn(workspace.Ranges[node.Children[0]]).Times(weights[id]).IsConcave()));
            foreach (int child in node.Children.Where(graph.IsVariable))
            {
                owners[child] = Joined(owners[child], isConcave ? owners[id] : Many);
            }
        }

        for (int j = 0; j < graph.VariableCount; j++)
        {
            if (owners[j] is not (Nobody or Many) && (usages[j] & ~Usage.NearDomainEdge) == Usage.Argument
                && workspace.Ranges[j] is { Magnitude: <= LargestBound, IsPoint: false } bounds
                && !(workspace.IsInteger[j] && bounds.Width == 1))
            {
                workspace.Binarize(j);
                workspace.DroppedPoints = true;
            }
        }
    }

    private static int Joined(int first, int second) => first == Nobody || first == second ? second : Many;

    private static void Claim(LinearForm form, int owner, int sense, int[] owners, double[] weights)
    {
        for (int k = 0; k < form.Count; k++)
        {
            owners[form.Nodes[k]] = Joined(owners[form.Nodes[k]], owner);
            weights[form.Nodes[k]] = sense * form.Coefficients[k];
        }
    }
}
