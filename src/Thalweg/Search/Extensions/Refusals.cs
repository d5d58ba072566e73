using Thalweg.Modeling;

namespace Thalweg.Search.Extensions;

/// <summary>Why the lazy constraints have refused points at one worker's gate, in the model's variables.</summary>
internal sealed class Refusals
{
    /// <summary>A rejection that is forgotten is made again when its point comes up.</summary>
    private const int MostRejections = 10_000;

    private readonly Dictionary<Extension, (int[] Variables, HashSet<double[]> Assignments)> _rejections = [];

    /// <summary>The violated constraints that the relaxation has not been given yet.</summary>
    public List<(LinearRelation Constraint, string Source)> Pending { get; } = [];

    /// <summary>For each lazy constraint that has rejected any, its variables and their rejected values.</summary>
    public IEnumerable<(int[] Variables, HashSet<double[]> Assignments)> Rejections => _rejections.Values;

    public void Reject(Extension extension, double[] modelPoint)
    {
        if (!_rejections.TryGetValue(extension, out (int[] Variables, HashSet<double[]> Assignments) rejected)
            || rejected.Assignments.Count == MostRejections)
        {
            _rejections[extension] = rejected =
                ([.. extension.Variables.Select(variable => variable.Index)], new(Assignments.Comparer));
        }

        rejected.Assignments.Add(Array.ConvertAll(rejected.Variables, variable => modelPoint[variable]));
    }
}
