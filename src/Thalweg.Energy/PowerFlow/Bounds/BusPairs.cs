using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Numerics;

namespace Thalweg.Energy.PowerFlow.Bounds;

/// <summary>
/// The range of the angle between each two connected buses, and the ranges of the buses' own angles that follow.
/// </summary>
/// <remarks>
/// Only narrow ranges tie angles together. So in each set of buses that those connect, one angle can be taken as 0, and any other
/// is within the sum of the ranges on a path from there.
/// </remarks>
internal sealed class BusPairs
{
    private readonly Dictionary<(int First, int Second), Interval> _ranges = [];
    private readonly Interval?[] _angles;

    public BusPairs(PowerNetwork network)
    {
        foreach (Branch branch in network.Branches.Where(network.IsActive))
        {
            (int from, int to) = (network.IndexOf(branch.From), network.IndexOf(branch.To));
            (double lower, double upper) = AngleRange.Of(branch);
            (int, int) pair = (Math.Min(from, to), Math.Max(from, to));
            Interval own = from < to ? new(lower, upper) : new(-upper, -lower);
            Interval common = _ranges.GetValueOrDefault(pair, own).Intersect(own);

            // Parallel branches that contradict each other leave no dispatch, so any range is valid for them.
            _ranges[pair] = common.IsEmpty ? own : common;
        }

        ILookup<int, (int Bus, Interval Rise)> steps = _ranges.Where(pair => IsNarrow(pair.Value))
            .SelectMany(pair => ((int From, int To, Interval Rise)[])
                [(pair.Key.First, pair.Key.Second, -pair.Value), (pair.Key.Second, pair.Key.First, pair.Value)])
            .ToLookup(step => step.From, step => (step.To, step.Rise));
        _angles = new Interval?[network.Buses.Count];
        Queue<(int Bus, Interval Angle)> reached = [];
        for (int root = 0; root < _angles.Length; root++)
        {
            for (reached.Enqueue((root, Interval.Point(0))); reached.TryDequeue(out (int Bus, Interval Angle) next);)
            {
                foreach ((int bus, Interval rise) in _angles[next.Bus] is null ? steps[next.Bus] : [])
                {
                    reached.Enqueue((bus, next.Angle + rise));
                }

                _angles[next.Bus] ??= next.Angle;
            }
        }
    }

    public static bool IsNarrow(Interval range) => range.Width <= Math.PI;

    /// <summary>The range of the first bus's angle less the second's, where the first has the earlier place.</summary>
    public Interval RangeOf(int first, int second) => _ranges[(first, second)];

    public Interval AngleOf(int bus) => _angles[bus]!.Value;
}
