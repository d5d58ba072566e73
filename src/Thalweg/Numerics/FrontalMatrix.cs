namespace Thalweg.Numerics;

/// <summary>
/// A dense symmetric matrix, lower triangle by columns, whose leading columns are eliminated with threshold pivoting.
/// </summary>
/// <remarks>
/// A 1x1 or 2x2 pivot is accepted if no entry of L exceeds 1 / threshold (Duff and Reid 1983); columns without one are left for
/// the parent front. The updates of the latest pivots, the panel, are held back as W = L D and applied in one product.
/// </remarks>
internal sealed class FrontalMatrix(Deadline deadline)
{
    /// <summary>A column with no entry above this is zero. The caller scales the matrix to entries of about 1.</summary>
    private const double Negligible = 1e-20;

    private const int PanelWidth = 32;
    private const int PolledSize = 200;

    private double[] _entries = [], _panel = [], _inverseDiagonal = [], _inverseCoupling = [];
    private int[] _labels = [];
    private int _stride, _panelStart;

    public Deadline Deadline { get; set; } = deadline;

    public int Size { get; private set; }

    public int Eliminated { get; private set; }

    public int NegativePivots { get; private set; }

    public int ZeroPivots { get; private set; }

    /// <summary>What the caller calls each row; permuted with the rows.</summary>
    public Span<int> Labels => _labels.AsSpan(0, Size);

    /// <summary>The diagonal of the inverse of D, with 0 for a zero pivot.</summary>
    public ReadOnlySpan<double> InverseDiagonal => _inverseDiagonal.AsSpan(0, Eliminated);

    /// <summary>The subdiagonal of the inverse of D, which is nonzero at the first column of a 2x2 pivot.</summary>
    public ReadOnlySpan<double> InverseCoupling => _inverseCoupling.AsSpan(0, Eliminated);

    /// <summary>A whole column, meaningful from the diagonal down. An eliminated one holds L below the diagonal.</summary>
    public Span<double> Column(int column) => _entries.AsSpan(column * _stride, Size);

    public void Add(int row, int column, double value) => _entries[(column * _stride) + row] += value;

    /// <summary>Becomes the zero matrix of the given size.</summary>
    public void Reset(int size)
    {
        (Size, Eliminated, NegativePivots, ZeroPivots, _panelStart) = (size, 0, 0, 0, 0);

        // An odd stride keeps the columns of a panel in different cache sets.
        _stride = (size + DenseKernels.Padding) | 1;
        if (_labels.Length < size)
        {
            int capacity = _stride + Math.Min(_stride / 2, 64);
            (_entries, _panel) = (new double[capacity * capacity], new double[capacity * (PanelWidth + 1)]);
            (_inverseDiagonal, _inverseCoupling) = (new double[capacity], new double[capacity]);
            _labels = new int[capacity - DenseKernels.Padding - 1];
        }

        _entries.AsSpan(0, _stride * (size + DenseKernels.Padding)).Clear();
    }

    /// <summary>
    /// Eliminates as many of the leading columns as is stable, and all if they are the whole matrix. False if out of time.
    /// </summary>
    public bool Eliminate(int candidates, double threshold)
    {
        for (int before = -1; Eliminated > before && Eliminated < candidates;)
        {
            before = Eliminated;
            for (int next = Eliminated; next < candidates; next = Math.Max(next + 1, Eliminated))
            {
                Swap(Eliminated, next);
                TryPivot(candidates, threshold);
                if (Eliminated - _panelStart >= PanelWidth)
                {
                    ApplyPanel();
                }

                if (Size >= PolledSize && Deadline.Expired)
                {
                    return false;
                }
            }
        }

        ApplyPanel();

        // A whole matrix of finite numbers always has a stable pivot, so these columns have overflowed.
        while (candidates == Size && Eliminated < Size)
        {
            AcceptZero();
        }

        return true;
    }

    private void TryPivot(int candidates, double threshold)
    {
        int k = Eliminated;
        Span<double> first = UpdatedColumn(k);
        double a = first[k], largest = DenseKernels.MaxNorm(first[(k + 1)..]);
        if (Math.Abs(a) <= Negligible && largest <= Negligible)
        {
            first[k..].Clear();
            AcceptZero();
            return;
        }

        if (Math.Abs(a) > Negligible && Math.Abs(a) >= threshold * largest)
        {
            AcceptSingle(first);
            return;
        }

        int partner = k + 1;
        for (int i = k + 2; i < candidates; i++)
        {
            partner = Math.Abs(first[i]) > Math.Abs(first[partner]) ? i : partner;
        }

        if (partner >= candidates || first[partner] == 0)
        {
            return;
        }

        Swap(k + 1, partner);
        (first[k + 1], first[partner]) = (first[partner], first[k + 1]);
        Span<double> second = UpdatedColumn(k + 1);
        double b = first[k + 1], c = second[k + 1], determinant = (a * c) - (b * b);
        double restOfFirst = DenseKernels.MaxNorm(first[(k + 2)..]), restOfSecond = DenseKernels.MaxNorm(second[(k + 2)..]);
        double growth = Math.Max(
            (Math.Abs(c) * restOfFirst) + (Math.Abs(b) * restOfSecond),
            (Math.Abs(b) * restOfFirst) + (Math.Abs(a) * restOfSecond));
        if (Math.Abs(determinant) > Math.Max(0.5 * b * b, Negligible * Negligible) && Math.Abs(determinant) >= threshold * growth)
        {
            AcceptPair(first, second, determinant);
        }
        else
        {
            Swap(k + 1, partner);
        }
    }

    /// <summary>Copies a column to its place in W and applies the panel's updates to the copy.</summary>
    private Span<double> UpdatedColumn(int column)
    {
        Span<double> copy = _panel.AsSpan((column - _panelStart) * _stride, Size), lower = copy[column..];
        Column(column)[column..].CopyTo(lower);
        for (int j = _panelStart; j < Eliminated; j++)
        {
            double factor = _panel[((j - _panelStart) * _stride) + column];
            if (factor != 0)
            {
                DenseKernels.AddMultiple(lower, -factor, _entries.AsSpan((j * _stride) + column, lower.Length));
            }
        }

        return copy;
    }

    private void AcceptZero()
    {
        int k = Eliminated++;
        Column(k)[k..].Clear();
        (_inverseDiagonal[k], _inverseCoupling[k]) = (0, 0);
        ZeroPivots++;
    }

    private void AcceptSingle(ReadOnlySpan<double> updated)
    {
        int k = Eliminated++;
        double inverse = 1 / updated[k];
        Span<double> column = Column(k);
        for (int i = k + 1; i < column.Length; i++)
        {
            column[i] = updated[i] * inverse;
        }

        (_inverseDiagonal[k], _inverseCoupling[k]) = (inverse, 0);
        NegativePivots += inverse < 0 ? 1 : 0;
    }

    private void AcceptPair(ReadOnlySpan<double> first, ReadOnlySpan<double> second, double determinant)
    {
        int k = Eliminated;
        double a = second[k + 1] / determinant, b = -first[k + 1] / determinant, c = first[k] / determinant;
        Span<double> left = Column(k), right = Column(k + 1);
        left[k + 1] = 0;
        for (int i = k + 2; i < left.Length; i++)
        {
            left[i] = (a * first[i]) + (b * second[i]);
            right[i] = (b * first[i]) + (c * second[i]);
        }

        (_inverseDiagonal[k], _inverseCoupling[k], _inverseDiagonal[k + 1], _inverseCoupling[k + 1]) = (a, b, c, 0);
        NegativePivots += determinant < 0 ? 1 : a < 0 ? 2 : 0;
        Eliminated += 2;
    }

    private void ApplyPanel()
    {
        int k = Eliminated;
        if (k > _panelStart && k < Size)
        {
            DenseKernels.SubtractLowerProduct(
                _entries.AsSpan((k * _stride) + k), _entries.AsSpan((_panelStart * _stride) + k), _panel.AsSpan(k),
                Size - k, k - _panelStart, _stride);
        }

        _panelStart = k;
    }

    /// <summary>Exchanges rows and columns p &lt;= q, neither yet eliminated.</summary>
    private void Swap(int p, int q)
    {
        if (p == q)
        {
            return;
        }

        (_labels[p], _labels[q]) = (_labels[q], _labels[p]);
        for (int j = 0; j < Eliminated - _panelStart; j++)
        {
            Exchange(_panel, (j * _stride) + p, (j * _stride) + q);
        }

        for (int j = 0; j < p; j++)
        {
            Exchange(_entries, (j * _stride) + p, (j * _stride) + q);
        }

        Exchange(_entries, (p * _stride) + p, (q * _stride) + q);
        for (int i = p + 1; i < q; i++)
        {
            Exchange(_entries, (p * _stride) + i, (i * _stride) + q);
        }

        for (int i = q + 1; i < Size; i++)
        {
            Exchange(_entries, (p * _stride) + i, (q * _stride) + i);
        }
    }

    private static void Exchange(double[] values, int i, int j) => (values[i], values[j]) = (values[j], values[i]);
}
