using Thalweg.Energy;
using Thalweg.Energy.PowerFlow;

namespace Thalweg.Reports.Power;

/// <summary>A branch or a DC line between buses by number. Its flows enter at the from end, and are null if unknown.</summary>
internal sealed record Link(string Label, string? Name, int From, int To, bool IsActive, double Rating)
{
    public double? Real { get; private init; }

    public double? Reactive { get; private init; }

    public double? Loss { get; private init; }

    /// <summary>1 at the limit; null without one.</summary>
    public double? Loading { get; private init; }

    public static IEnumerable<Link> All(PowerNetwork network, SolvedNetwork? solved)
    {
        foreach ((int k, Branch branch) in network.Branches.Index())
        {
            var link = new Link(
                PowerTables.Text(k + 1), branch.Name, branch.From, branch.To, network.IsActive(branch), branch.Rating);
            yield return !link.IsActive || solved?.Check.Flows[k] is not { } flow ? link : link with
            {
                Real = flow.FromReal,
                Reactive = flow.FromReactive,
                Loss = flow.FromReal + flow.ToReal,
                Loading = double.IsFinite(branch.Rating) ? flow.Loading : null,
            };
        }

        foreach ((int k, DcLine line) in network.DcLines.Index())
        {
            // The rating of a DC line is its limit in the direction of its flow.
            DcLineState? state = network.IsActive(line) ? solved?.Point.DcLines[k] : null;
            double rating = state?.Flow < 0 ? -line.MinFlow : line.MaxFlow;
            yield return new($"DC {PowerTables.Text(k + 1)}", null, line.From, line.To, network.IsActive(line), rating)
            {
                Real = state?.Flow,
                Reactive = -state?.FromReactive,
                Loss = line.FixedLoss + (line.LossFactor * state?.Flow),
                Loading = double.IsFinite(rating) && rating > 0 && state is { Flow: var flow } ? Math.Abs(flow) / rating : null,
            };
        }
    }
}
