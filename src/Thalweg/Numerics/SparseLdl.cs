namespace Thalweg.Numerics;

internal enum LdlStatus
{
    Factored,

    /// <summary>Stopped early, with more negative pivots than the caller allows.</summary>
    TooManyNegative,

    TooLarge,
    Interrupted,
}

/// <summary>P A P' = L D L' for a sparse symmetric indefinite A, by the multifrontal method (Duff and Reid 1983).</summary>
/// <remarks>
/// D has 1x1 and 2x2 blocks and the inertia of A. A column with no stable pivot in its front is delayed to the parent, where it
/// comes first. What a front leaves for its parent waits on a stack, as a packed lower triangle.
/// </remarks>
internal sealed class SparseLdl
{
    private const int PollingWork = 1 << 20;

    private readonly AssemblyTree _tree;
    private readonly FrontalMatrix _front;
    private readonly int[] _labelStart, _eliminated, _delayed, _places;
    private readonly double[] _inverseDiagonal, _inverseCoupling, _permuted, _gathered;
    private double[] _factor, _stack = [];
    private int[] _labels;
    private int _factorSize, _stackSize, _pivotCount;

    private SparseLdl(AssemblyTree tree, Deadline deadline)
    {
        int size = tree.Order.Length;
        (_tree, _front) = (tree, new(deadline));
        (_labelStart, _eliminated, _delayed) = (new int[tree.FrontCount + 1], new int[tree.FrontCount], new int[tree.FrontCount]);
        (_inverseDiagonal, _inverseCoupling) = (new double[size], new double[size]);
        (_permuted, _gathered, _places) = (new double[size], new double[size], new int[size]);
        (_factor, _labels) = (new double[tree.FactorSize], new int[size + tree.Border.Length]);
        Work = 500 + (150L * size) + (40L * tree.EntryRow.Length) + tree.FactorSize;
    }

    public Deadline Deadline { get => _front.Deadline; set => _front.Deadline = value; }

    public int NegativePivots { get; private set; }

    public int ZeroPivots { get; private set; }

    /// <summary>The work of the analysis and of all factorisations and solves so far.</summary>
    public long Work { get; private set; }

    /// <summary>
    /// Analyses the entries of one triangle, each given once. Null if the factor is too large or time runs out.
    /// </summary>
    public static SparseLdl? Analyse(int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Deadline deadline) =>
        AssemblyTree.Analyse(size, rows, columns, deadline) is { } tree ? new(tree, deadline) : null;

    /// <summary>Allocates the factors for an analysis whose size the caller has accepted.</summary>
    public static SparseLdl Of(AssemblyTree tree, Deadline deadline) => new(tree, deadline);

    /// <summary>
    /// Factors the matrix with these entries, scaled to about 1. A threshold nearer 0.5 is more stable and less sparse.
    /// </summary>
    public LdlStatus Factor(ReadOnlySpan<double> values, double threshold, int negativeLimit = int.MaxValue)
    {
        (NegativePivots, ZeroPivots, _factorSize, _stackSize, _pivotCount) = (0, 0, 0, 0, 0);
        long nextPoll = Work + PollingWork;
        for (int front = 0; front < _tree.FrontCount; front++)
        {
            int delayed = 0;
            foreach (int child in _tree.Children[front])
            {
                delayed += _delayed[child];
            }

            int candidates = delayed + _tree.PivotStart[front + 1] - _tree.PivotStart[front];
            long size = candidates + _tree.BorderStart[front + 1] - _tree.BorderStart[front];
            if (_factorSize + _stackSize + (size * size * 3 / 2) > AssemblyTree.EntryLimit)
            {
                return LdlStatus.TooLarge;
            }

            _front.Reset((int)size);
            Assemble(front, delayed, values);
            if (!_front.Eliminate(candidates, threshold) || (Work >= nextPoll && Deadline.Expired))
            {
                return LdlStatus.Interrupted;
            }

            nextPoll = Work >= nextPoll ? Work + PollingWork : nextPoll;
            Work += 60 + (candidates * (25 + (4 * size))) + (size * size * (24 + _front.Eliminated) / 32);
            NegativePivots += _front.NegativePivots;
            ZeroPivots += _front.ZeroPivots;
            if (NegativePivots > negativeLimit)
            {
                return LdlStatus.TooManyNegative;
            }

            _delayed[front] = candidates - _front.Eliminated;
            Store(front);
        }

        Work += values.Length;
        return LdlStatus.Factored;
    }

    /// <summary>Replaces b by the solution of A x = b. The components of zero pivots are set to zero.</summary>
    public void Solve(Span<double> vector)
    {
        int[] order = _tree.Order;
        for (int k = 0; k < order.Length; k++)
        {
            _permuted[k] = vector[order[k]];
        }

        SolveLowerAndDiagonal();
        SolveUpper();
        for (int k = 0; k < order.Length; k++)
        {
            vector[order[k]] = _permuted[k];
        }

        Work += (10L * order.Length) + (3L * _labelStart[^1]) + (_factorSize / 2);
    }

    private static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, length + (length / 4));
        }
    }

    private void Assemble(int front, int delayed, ReadOnlySpan<double> values)
    {
        Span<int> labels = _front.Labels;
        int count = delayed;
        for (int position = _tree.PivotStart[front]; position < _tree.PivotStart[front + 1]; position++)
        {
            labels[count++] = position;
        }

        _tree.Border.AsSpan(_tree.BorderStart[front], labels.Length - count).CopyTo(labels[count..]);
        int[] rows = _tree.EntryRow, columns = _tree.EntryColumn, entries = _tree.Entries.Items;
        for (int k = _tree.Entries.Start[front], end = _tree.Entries.Start[front + 1]; k < end; k++)
        {
            _front.Add(delayed + rows[k], delayed + columns[k], values[entries[k]]);
        }

        ReadOnlySpan<int> children = _tree.Children[front];
        for (int c = children.Length - 1, firstDelayed = delayed; c >= 0; c--)
        {
            int child = children[c], left = _labelStart[child] + _eliminated[child], own = _delayed[child];
            Span<int> places = _places.AsSpan(0, _labelStart[child + 1] - left);
            firstDelayed -= own;
            for (int k = 0; k < own; k++)
            {
                places[k] = firstDelayed + k;
                labels[firstDelayed + k] = _labels[left + k];
            }

            for (int k = own, border = _tree.BorderStart[child]; k < places.Length; k++)
            {
                places[k] = delayed + _tree.PlaceInParent[border++];
            }

            PopInto(places);
        }
    }

    /// <summary>Adds the top of the stack to the front, at the given ascending places.</summary>
    private void PopInto(ReadOnlySpan<int> places)
    {
        _stackSize -= places.Length * (places.Length + 1) / 2;
        double[] stack = _stack;
        for (int j = 0, at = _stackSize; j < places.Length; j++)
        {
            Span<double> column = _front.Column(places[j]);
            foreach (int place in places[j..])
            {
                column[place] += stack[at++];
            }
        }
    }

    private void Store(int front)
    {
        int size = _front.Size, pivots = _front.Eliminated, rest = size - pivots;
        _eliminated[front] = pivots;
        _labelStart[front + 1] = _labelStart[front] + size;
        Reserve(ref _labels, _labelStart[front + 1]);
        Reserve(ref _factor, _factorSize + (pivots * (size + rest - 1) / 2));
        Reserve(ref _stack, _stackSize + (rest * (rest + 1) / 2));
        _front.Labels.CopyTo(_labels.AsSpan(_labelStart[front]));
        for (int k = 0; k < pivots; k++, _pivotCount++)
        {
            (_inverseDiagonal[_pivotCount], _inverseCoupling[_pivotCount]) =
                (_front.InverseDiagonal[k], _front.InverseCoupling[k]);
            _front.Column(k)[(k + 1)..].CopyTo(_factor.AsSpan(_factorSize));
            _factorSize += size - k - 1;
        }

        for (int k = pivots; k < size; k++)
        {
            _front.Column(k)[k..].CopyTo(_stack.AsSpan(_stackSize));
            _stackSize += size - k;
        }
    }

    private void SolveLowerAndDiagonal()
    {
        for (int front = 0, at = 0, pivot = 0; front < _eliminated.Length; front++)
        {
            Span<double> x = Gather(front);
            int pivots = _eliminated[front];
            for (int k = 0; k < pivots; k++)
            {
                DenseKernels.AddMultiple(x[(k + 1)..], -x[k], _factor.AsSpan(at, x.Length - k - 1));
                at += x.Length - k - 1;
            }

            double carried = 0;
            for (int k = 0; k < pivots; k++, pivot++)
            {
                double value = x[k], coupling = _inverseCoupling[pivot];
                x[k] = (_inverseDiagonal[pivot] * value) + (coupling == 0 ? carried : coupling * x[k + 1]);
                carried = coupling * value;
            }

            Scatter(front, x);
        }
    }

    private void SolveUpper()
    {
        for (int front = _eliminated.Length - 1, at = _factorSize; front >= 0; front--)
        {
            Span<double> x = Gather(front);
            for (int k = _eliminated[front] - 1; k >= 0; k--)
            {
                at -= x.Length - k - 1;
                x[k] -= DenseKernels.Dot(x[(k + 1)..], _factor.AsSpan(at));
            }

            Scatter(front, x[.._eliminated[front]]);
        }
    }

    private Span<double> Gather(int front)
    {
        ReadOnlySpan<int> labels = _labels.AsSpan(_labelStart[front].._labelStart[front + 1]);
        Span<double> x = _gathered.AsSpan(0, labels.Length), permuted = _permuted;
        for (int k = 0; k < x.Length; k++)
        {
            x[k] = permuted[labels[k]];
        }

        return x;
    }

    private void Scatter(int front, ReadOnlySpan<double> x)
    {
        ReadOnlySpan<int> labels = _labels.AsSpan(_labelStart[front], x.Length);
        Span<double> permuted = _permuted;
        for (int k = 0; k < x.Length; k++)
        {
            permuted[labels[k]] = x[k];
        }
    }
}
