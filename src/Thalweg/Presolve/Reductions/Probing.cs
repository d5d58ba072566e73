using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve.Reductions;

/// <summary>
/// Propagates both values of each binary (Savelsbergh 1994). A value that fails fixes the binary at the other; what both
/// imply holds always; and a variable that both fix is a linear function of the binary, which is added as an equation.
/// </summary>
internal sealed class Probing() : Reduction("probing", "Try both values of each binary")
{
    /// <summary>The budget in passes over the problem, at the start and at most, and the most work in all.</summary>
    private const long FirstPasses = 60, MostPasses = 600, MostWork = 10_000_000;

    private const long WorkPerProbe = 20_000;

    public override void Apply(Workspace workspace)
    {
        if (workspace.IsInteger.Contains(true))
        {
            new Pass(workspace).Run();
        }
    }

    private sealed class Pass(Workspace workspace)
    {
        private readonly Propagator _propagator = new(workspace, Conflicts.Certain);

        /// <summary>The range of each variable under the lower value of the binary that is noted with it.</summary>
        private readonly (int Binary, Interval Range)[] _whenLow =
            [.. Enumerable.Repeat((-1, Interval.Entire), workspace.VariableCount)];

        private readonly List<(int Variable, Interval Low, Interval High)> _implied = [];
        private readonly bool[] _isLinked = new bool[workspace.VariableCount];
        private readonly List<Row> _links = [];

        public void Run()
        {
            workspace.Report(_propagator.PropagateAll());
            _propagator.Keep();
            long last = workspace.Work + Math.Min(MostWork, (MostPasses * workspace.Size) + WorkPerProbe);
            long allowance = Math.Min(MostWork / 4, (FirstPasses * workspace.Size) + WorkPerProbe);
            long end = workspace.Work + allowance;
            foreach (int binary in Enumerable.Range(0, workspace.VariableCount).Where(IsOpen)
                .OrderByDescending(_propagator.OccurrencesOf))
            {
                if (workspace.Work >= end || workspace.HasConflict || workspace.Deadline.Expired)
                {
                    break;
                }

                if (IsOpen(binary) && Probe(binary))
                {
                    end = Math.Min(last, workspace.Work + allowance);
                }
            }

            BoundPropagation.Adopt(workspace, _propagator.Ranges, keepsContinuous: true);
            _links.ForEach(workspace.AddRow);
        }

        private bool IsOpen(int j) => workspace.IsInteger[j] && _propagator.Ranges[j].Width == 1 && !_isLinked[j];

        /// <summary>Tells whether a variable was fixed or linked.</summary>
        private bool Probe(int binary)
        {
            (double low, double high) = _propagator.Ranges[binary];
            if (Assume(binary, low) > 0)
            {
                return Fix(binary, high);
            }

            foreach ((int node, _) in _propagator.Trail)
            {
                if (node < _whenLow.Length && node != binary)
                {
                    _whenLow[node] = (binary, _propagator.Ranges[node]);
                }
            }

            _propagator.TakeBack();
            if (Assume(binary, high) > 0)
            {
                return Fix(binary, low);
            }

            _implied.Clear();
            foreach ((int node, _) in _propagator.Trail)
            {
                if (node < _whenLow.Length && _whenLow[node].Binary == binary)
                {
                    _implied.Add((node, _whenLow[node].Range, _propagator.Ranges[node]));
                    _whenLow[node].Binary = -1;
                }
            }

            _propagator.TakeBack();
            return Conclude(binary, low);
        }

        private double Assume(int binary, double value)
        {
            _propagator.Narrow(binary, Interval.Point(value));
            return _propagator.Propagate(WorkPerProbe);
        }

        private bool Fix(int binary, double value)
        {
            _propagator.TakeBack();
            workspace.Report(Assume(binary, value));
            _propagator.Keep();
            return true;
        }

        private bool Conclude(int binary, double lowValue)
        {
            bool succeeded = false;
            foreach ((int variable, Interval low, Interval high) in _implied)
            {
                _propagator.Narrow(variable, low.Hull(high));
                double slope = high.Lower - low.Lower;
                bool isDetermined = Math.Max(low.Width, high.Width) <= Workspace.FixedWidth;
                if (isDetermined && !_isLinked[variable] && Math.Abs(slope) > Conflicts.Certain)
                {
                    _isLinked[variable] = true;
                    double side = low.Lower - (slope * lowValue);
                    LinearForm body = variable < binary ? new([variable, binary], [1, -slope], 0)
                        : new([binary, variable], [-slope, 1], 0);
                    _links.Add(new(body, side, side));
                }

                succeeded |= isDetermined;
            }

            workspace.Report(_propagator.Propagate(WorkPerProbe));
            _propagator.Keep();
            return succeeded;
        }
    }
}
