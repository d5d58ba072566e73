namespace Thalweg.Energy.PowerFlow.Formulations;

/// <summary>The limits on the angle difference of a branch in the AC model, in radians: two, or none.</summary>
internal readonly record struct AngleRange(double Lower, double Upper)
{
    public double Width => Upper - Lower;

    public double Centre => double.IsFinite(Width) ? (Lower + Upper) / 2 : 0;

    /// <summary>A limit on one side has half a turn on the other, or else a whole turn more would always meet it.</summary>
    public static AngleRange Of(Branch branch)
    {
        (double lower, double upper) = (double.DegreesToRadians(branch.MinAngle), double.DegreesToRadians(branch.MaxAngle));
        return double.IsFinite(lower) == double.IsFinite(upper) ? new(lower, upper)
            : double.IsFinite(lower) ? new(lower, Math.Max(lower, Math.PI))
            : new(Math.Min(-Math.PI, upper), upper);
    }

    /// <summary>
    /// Adds whole turns to the phases of the buses, so that each difference along a spanning forest is as near as it can be to
    /// the middle of its range. The forest takes the narrowest ranges first.
    /// </summary>
    public static double[] Unwrap(PowerNetwork network, double[] phases)
    {
        ILookup<int, (int Bus, AngleRange Range, int Sign)> neighbours = network.Branches.Where(network.IsActive)
            .SelectMany(branch => ((int Near, int Far, AngleRange Range, int Sign)[])
                [(branch.From, branch.To, Of(branch), -1), (branch.To, branch.From, Of(branch), 1)])
            .ToLookup(end => network.IndexOf(end.Near), end => (network.IndexOf(end.Far), end.Range, end.Sign));
        double[] angles = [.. phases];
        bool[] isPlaced = new bool[phases.Length];
        PriorityQueue<(int Bus, double Target), double> frontier =
            new(network.Islands.Select(island => ((island.Reference, 0.0), 0.0)));
        while (frontier.TryDequeue(out (int Bus, double Target) next, out _))
        {
            if (!isPlaced[next.Bus])
            {
                isPlaced[next.Bus] = true;
                angles[next.Bus] += Math.Tau * Math.Round((next.Target - phases[next.Bus]) / Math.Tau);
                foreach ((int bus, AngleRange range, int sign) in neighbours[next.Bus])
                {
                    frontier.Enqueue((bus, angles[next.Bus] + (sign * range.Centre)), range.Width);
                }
            }
        }

        return angles;
    }
}
