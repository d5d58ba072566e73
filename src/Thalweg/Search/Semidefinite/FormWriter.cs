using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// Adds up one affine function of the matrix Y of a frame. An entry's position is that in the lower triangle, by columns. The
/// diagonal has twice its weight, so that the weights are those of the symmetric M for which the function is tr(M Y) / 2.
/// </summary>
internal sealed class FormWriter
{
    /// <summary>The rounding error of a function anywhere in the box is less than this share of the size of its terms.</summary>
    private const double RoundingShare = 1e-13;

    private readonly List<int> _positions = [];
    private double[] _weights = [];
    private bool[] _isListed = [];
    private double _constant;
    private double _size;

    public Frame Frame { get; private set; } = null!;

    public double Constant => _constant;

    /// <summary>A bound on how far rounding has moved the function.</summary>
    public double Error => RoundingShare * _size;

    public IReadOnlyList<int> Positions => _positions;

    public double WeightAt(int position) => _weights[position];

    /// <summary>Starts a function at 0.</summary>
    public void Begin(Frame frame)
    {
        foreach (int position in _positions)
        {
            (_weights[position], _isListed[position]) = (0, false);
        }

        _positions.Clear();
        if (_weights.Length < frame.Order * frame.Order)
        {
            (_weights, _isListed) = (new double[frame.Order * frame.Order], new bool[frame.Order * frame.Order]);
        }

        (Frame, _constant, _size) = (frame, 0, 0);
    }

    /// <summary>Adds a multiple of the entry of Y at two places.</summary>
    public void Add(int first, int second, double weight)
    {
        _size += Math.Abs(weight);
        if (first == second && Frame.IsSign[first])
        {
            _constant += weight;
        }
        else if (weight != 0)
        {
            int position = Math.Max(first, second) + (Math.Min(first, second) * Frame.Order);
            _weights[position] += first == second ? 2 * weight : weight;
            if (!_isListed[position])
            {
                _isListed[position] = true;
                _positions.Add(position);
            }
        }
    }

    /// <summary>Adds a multiple of a quadratic function of the variables.</summary>
    public void Add(QuadraticEntry[] entries, double factor)
    {
        (double[] middle, double[] half, int[] places) = (Frame.Middle, Frame.Half, Frame.Places);
        foreach ((int a, int b, double entry) in entries)
        {
            double weight = factor * entry;
            Add(0, 0, weight * middle[a] * middle[b]);
            Add(places[a], 0, weight * half[a] * middle[b]);
            Add(0, places[b], weight * middle[a] * half[b]);
            Add(places[a], places[b], weight * half[a] * half[b]);
        }
    }
}
