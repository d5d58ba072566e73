using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>The changes of variables that wait for a commit, and afterwards the step that undoes them.</summary>
internal sealed class Rewrite : UndoStep
{
    private readonly List<int> _fixed = [];
    private readonly List<(int Node, LinearForm Form)> _substitutions = [];
    private readonly List<(int Variable, Interval Bounds)> _rescalings = [];
    private int[] _kept = [];
    private double[] _fixedValues = [];
    private Interval[] _substitutedBounds = [];

    public bool IsEmpty => _fixed.Count + _substitutions.Count + _rescalings.Count == 0;

    public IReadOnlyList<(int Node, LinearForm Form)> Substitutions => _substitutions;

    /// <summary>Variables that now run from 0 to 1, with the bounds they had.</summary>
    public IReadOnlyList<(int Variable, Interval Bounds)> Rescalings => _rescalings;

    public void Fix(int variable) => _fixed.Add(variable);

    public void Substitute(int node, LinearForm form) => _substitutions.Add((node, form));

    public void Rescale(int variable, Interval bounds) => _rescalings.Add((variable, bounds));

    /// <summary>Records what the undo needs, and returns the variables that stay, ascending.</summary>
    public int[] Close(int variableCount, Interval[] bounds)
    {
        bool[] leaves = new bool[variableCount];
        _fixed.ForEach(variable => leaves[variable] = true);
        _fixedValues = [.. _fixed.Select(variable => bounds[variable].Lower)];
        _substitutedBounds = [.. _substitutions.Select(s => s.Node < variableCount ? bounds[s.Node] : Interval.Empty)];
        foreach ((int node, _) in _substitutions.Where(s => s.Node < variableCount))
        {
            leaves[node] = true;
        }

        return _kept = [.. Enumerable.Range(0, variableCount).Where(variable => !leaves[variable])];
    }

    public override void Undo(Span<double> values)
    {
        for (int k = _kept.Length - 1; k >= 0; k--)
        {
            values[_kept[k]] = values[k];
        }

        for (int k = 0; k < _fixed.Count; k++)
        {
            values[_fixed[k]] = _fixedValues[k];
        }

        foreach ((int variable, Interval bounds) in _rescalings)
        {
            values[variable] = double.Lerp(bounds.Lower, bounds.Upper, values[variable]);
        }

        for (int k = 0; k < _substitutions.Count; k++)
        {
            if (!_substitutedBounds[k].IsEmpty)
            {
                values[_substitutions[k].Node] = _substitutedBounds[k].Clamp(_substitutions[k].Form.At(values));
            }
        }
    }
}
