using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Thalweg.Numerics;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// The cuts g(Y) &gt;= 0 of a node with their multipliers m. Each adds (t^2 - m^2) / 2r to the augmented Lagrangian, where
/// t = max(0, m - r g) is its next multiplier, and r is the penalty over the squared norm of its weights.
/// </summary>
internal sealed class PenalizedCuts
{
    private readonly FormWriter _writer = new();
    private readonly List<MatrixCut> _cuts = [];
    private readonly HashSet<MatrixCut> _known = [];
    private readonly List<Slot> _slots = [];
    private readonly List<int> _positions = [];
    private readonly List<double> _weights = [];
    private double[] _curvatures = [];
    private Frame _frame = null!;

    public int Count => _cuts.Count;

    public int EntryCount => _positions.Count;

    public double Penalty { get; set; }

    /// <summary>The sum of t times the constant of g, as of the last evaluation.</summary>
    public double WeightedConstant { get; private set; }

    /// <summary>The sum of the sizes of the terms of t g.</summary>
    public double WeightedSize => _slots.Sum(slot => Math.Abs(slot.Next) * (Math.Abs(slot.Constant) + slot.Reach));

    public IEnumerable<(MatrixCut Cut, double Multiplier)> Active =>
        _cuts.Select((cut, k) => (cut, _slots[k].Multiplier)).Where(pair => pair.Multiplier != 0);

    public void Clear(Frame frame)
    {
        _frame = frame;
        _cuts.Clear();
        _known.Clear();
        _slots.Clear();
        _positions.Clear();
        _weights.Clear();
    }

    /// <summary>Adds a cut, and says whether it is new and can bind.</summary>
    public bool Add(MatrixCut cut, double multiplier = 0)
    {
        if (!_known.Add(cut))
        {
            return false;
        }

        _writer.Begin(_frame);
        cut.Write(_writer);
        int start = _positions.Count;
        double squares = 0, reach = 0;
        for (int k = 0; k < _writer.Positions.Count; k++)
        {
            int position = _writer.Positions[k];
            double weight = _writer.WeightAt(position);
            if (weight != 0)
            {
                _positions.Add(position);
                _weights.Add(weight);
                squares += weight * weight;
                reach += Math.Abs(weight);
            }
        }

        if (reach <= 1e6 * _writer.Error || (!cut.IsEquality && _writer.Constant >= reach))
        {
            CollectionsMarshal.SetCount(_positions, start);
            CollectionsMarshal.SetCount(_weights, start);
            return false;
        }

        _cuts.Add(cut);
        _slots.Add(new()
        {
            Length = _positions.Count - start,
            Constant = _writer.Constant,
            Reach = reach + (1e13 * _writer.Error),
            Squares = squares,
            InverseSquares = 1 / squares,
            Least = cut.IsEquality ? double.NegativeInfinity : 0,
            Multiplier = multiplier,
            Next = multiplier,
        });
        return true;
    }

    /// <summary>
    /// Subtracts t times the weights of each cut from the lower triangle of M. Returns what the cuts add to the augmented
    /// Lagrangian beyond -t g, which is the sum of t g + (t^2 - m^2) / 2r.
    /// </summary>
    /// <param name="matrix">The lower triangle of Y, with its diagonal halved.</param>
    /// <param name="gradient">M.</param>
    public double Evaluate(double[] matrix, double[] gradient)
    {
        ref double y = ref MemoryMarshal.GetArrayDataReference(matrix);
        ref double m = ref MemoryMarshal.GetArrayDataReference(gradient);
        ref int position = ref MemoryMarshal.GetReference(CollectionsMarshal.AsSpan(_positions));
        ref double weight = ref MemoryMarshal.GetReference(CollectionsMarshal.AsSpan(_weights));
        double penalty = Penalty, products = 0, squares = 0, constant = 0;
        foreach (ref Slot slot in CollectionsMarshal.AsSpan(_slots))
        {
            nint length = slot.Length;
            double value = slot.Constant;
            for (nint k = 0; k < length; k++)
            {
                value += Unsafe.Add(ref weight, k) * Unsafe.Add(ref y, Unsafe.Add(ref position, k));
            }

            double next = slot.Next = double.MaxNative(slot.Least, slot.Multiplier - (penalty * slot.InverseSquares * value));
            squares += (next - slot.Multiplier) * (next + slot.Multiplier) * slot.Squares;
            products += next * value;
            constant += next * slot.Constant;
            if (next != 0)
            {
                for (nint k = 0; k < length; k++)
                {
                    Unsafe.Add(ref m, Unsafe.Add(ref position, k)) -= next * Unsafe.Add(ref weight, k);
                }
            }

            position = ref Unsafe.Add(ref position, length);
            weight = ref Unsafe.Add(ref weight, length);
        }

        WeightedConstant = constant;
        return products + (squares / (2 * penalty));
    }

    /// <summary>
    /// Takes the multipliers of the last evaluation, and drops the cuts that have had none twice running. Returns the sum of the
    /// squared residuals, (t - m) / r, of the cuts scaled to length 1.
    /// </summary>
    public double Advance()
    {
        Span<Slot> slots = CollectionsMarshal.AsSpan(_slots);
        Span<int> positions = CollectionsMarshal.AsSpan(_positions);
        Span<double> weights = CollectionsMarshal.AsSpan(_weights);
        double squares = 0;
        int kept = 0, read = 0, written = 0;
        for (int k = 0; k < slots.Length; read += slots[k++].Length)
        {
            Slot slot = slots[k];
            squares += (slot.Next - slot.Multiplier) * (slot.Next - slot.Multiplier) * slot.Squares;
            (slot.Multiplier, slot.Age) = (slot.Next, slot.Next == 0 ? slot.Age + 1 : 0);
            if (slot.Age >= 2 && !_cuts[k].IsPermanent)
            {
                _known.Remove(_cuts[k]);
                continue;
            }

            positions.Slice(read, slot.Length).CopyTo(positions[written..]);
            weights.Slice(read, slot.Length).CopyTo(weights[written..]);
            written += slot.Length;
            (slots[kept], _cuts[kept]) = (slot, _cuts[k]);
            kept++;
        }

        CollectionsMarshal.SetCount(_slots, kept);
        CollectionsMarshal.SetCount(_cuts, kept);
        CollectionsMarshal.SetCount(_positions, written);
        CollectionsMarshal.SetCount(_weights, written);
        return squares / (Penalty * Penalty);
    }

    /// <summary>Adds to each place the penalty's curvature along the entries of its row of Y.</summary>
    public void AddCurvature(Span<double> curvature, double factor)
    {
        int entry = 0, order = _frame.Order;
        Buffers.Grow(ref _curvatures, order * order);
        Span<double> matrix = _curvatures.AsSpan(0, order * order), weights = CollectionsMarshal.AsSpan(_weights);
        Span<int> positions = CollectionsMarshal.AsSpan(_positions);
        matrix.Clear();
        foreach (ref Slot slot in CollectionsMarshal.AsSpan(_slots))
        {
            double scale = factor * Penalty * slot.InverseSquares;
            for (int k = entry, end = slot.Age == 0 ? entry + slot.Length : 0; k < end; k++)
            {
                matrix[positions[k]] += scale * weights[k] * weights[k];
            }

            entry += slot.Length;
        }

        for (int column = 0; column < order; column++)
        {
            DenseKernels.AddMultiple(curvature, 1, matrix.Slice(column * order, order));
            curvature[column] += DenseKernels.SumNorm(matrix.Slice(column * order, order));
        }
    }

    private struct Slot
    {
        public int Length;
        public int Age;
        public double Constant;

        /// <summary>The sum of the sizes of the weights, and of the terms that were rounded to get them.</summary>
        public double Reach;
        public double Squares;
        public double InverseSquares;

        /// <summary>The least multiplier allowed.</summary>
        public double Least;
        public double Multiplier;
        public double Next;
    }
}
