using Thalweg.Numerics;

namespace Thalweg.Expressions.Tapes;

/// <summary>The lower triangle, by columns, of the Hessian of a weighted sum of a tape's outputs.</summary>
/// <remarks>
/// H is the sum of w grad(a) grad(b)' over terms (a, b): ordered pairs of children of one slot, where w is the slot's adjoint
/// times its second derivative by a and b. A shared slot counts once, however many outputs use it. H is formed a column at a
/// time, so memory grows with the gradients and with H, not with the sum of the terms' squares. Entries that are not finite,
/// as for x^1.5 at 0, are reported as zero.
/// </remarks>
internal sealed class SparseHessian
{
    /// <summary>An entry costs about 100 bytes by the time it is factored.</summary>
    private const int EntryLimit = 20_000_000;

    private const int PollingWork = 1 << 20;

    private readonly Tape _tape;
    private readonly SparseGradients _gradients;
    private readonly Deadline _deadline;
    private readonly int[] _curvedSlots;
    private readonly double[] _termWeights, _dense;
    private readonly Contribution[] _contributions;
    private readonly int[] _contributionStart;

    private SparseHessian(Tape tape, SparseGradients gradients, int[] curvedSlots, List<(int A, int B)> terms, Deadline deadline)
    {
        (_tape, _gradients, _curvedSlots, _deadline) = (tape, gradients, curvedSlots, deadline);
        (_termWeights, _dense) = (new double[terms.Count], new double[tape.VariableCount]);
        ColumnStart = new int[tape.VariableCount + 1];
        List<Contribution> contributions = [];
        List<int> columns = [];
        int[] start = gradients.Start, variables = gradients.Variables;
        for (int term = 0; term < terms.Count; term++)
        {
            (int a, int b) = terms[term];
            for (int factor = start[a], first = start[b], end = start[b + 1]; factor < start[a + 1]; factor++)
            {
                while (first < end && variables[first] < variables[factor])
                {
                    first++;
                }

                if (first < end)
                {
                    contributions.Add(new(term, factor, first, end));
                    columns.Add(variables[factor]);
                    SweepWork += 4 + end - first;
                }
            }
        }

        var byColumn = Buckets.Of([.. columns], tape.VariableCount);
        (_contributionStart, _contributions) = (byColumn.Start, new Contribution[contributions.Count]);
        for (int k = 0; k < _contributions.Length; k++)
        {
            _contributions[k] = contributions[byColumn.Items[k]];
        }
    }

    public int[] ColumnStart { get; }

    public int[] Rows { get; private set; } = [];

    public double[] Entries { get; private set; } = [];

    public long SweepWork { get; }

    /// <summary>Finds the pattern. Null if it is too large or time runs out.</summary>
    public static SparseHessian? Analyse(Tape tape, SparseGradients gradients, Deadline deadline)
    {
        List<int> curvedSlots = [];
        List<(int, int)> terms = [];
        long contributions = 0;
        for (int slot = tape.VariableCount; slot < tape.FirstOutput; slot++)
        {
            if (tape.Kinds[slot] is not (NodeKind.Unary or NodeKind.Product))
            {
                continue;
            }

            curvedSlots.Add(slot);
            ReadOnlySpan<int> children = tape.ChildrenOf(slot);
            foreach (int child in children)
            {
                long entries = Math.Max(1, gradients.Start[child + 1] - gradients.Start[child]);
                contributions += entries * Math.Max(1, children.Length - 1);
            }

            if (contributions > EntryLimit)
            {
                return null;
            }

            if (tape.Kinds[slot] == NodeKind.Unary)
            {
                terms.Add((children[0], children[0]));
            }

            for (int i = 0; i < children.Length; i++)
            {
                for (int j = i + 1; j < children.Length; j++)
                {
                    terms.Add((children[i], children[j]));
                    terms.Add((children[j], children[i]));
                }
            }
        }

        SparseHessian? hessian = deadline.Expired ? null : new(tape, gradients, [.. curvedSlots], terms, deadline);
        return hessian is not null && hessian.TryFindPattern() ? hessian : null;
    }

    /// <summary>Computes the given columns from the tape's partials and gradients. False if time runs out.</summary>
    public bool Update(ReadOnlySpan<double> weights, ReadOnlySpan<int> columns)
    {
        if (_termWeights.Length == 0)
        {
            return true;
        }

        _tape.Reverse(weights, finiteOnly: true);
        WeighTerms();
        double[] dense = _dense, gradients = _gradients.Entries;
        int[] variables = _gradients.Variables;
        long work = 0;
        foreach (int column in columns)
        {
            foreach ((int term, int factor, int first, int end) in ContributionsTo(column))
            {
                double weight = _termWeights[term] * gradients[factor];
                if (weight == 0 || !double.IsFinite(weight))
                {
                    continue;
                }

                work += end - first;
                if (end - first >= 8 && variables[end - 1] - variables[first] == end - 1 - first)
                {
                    DenseKernels.AddMultiple(dense.AsSpan(variables[first]), weight, gradients.AsSpan(first..end));
                    continue;
                }

                for (int k = first; k < end; k++)
                {
                    dense[variables[k]] += weight * gradients[k];
                }
            }

            for (int k = ColumnStart[column], end = ColumnStart[column + 1]; k < end; k++)
            {
                Entries[k] = double.IsFinite(dense[Rows[k]]) ? dense[Rows[k]] : 0;
                dense[Rows[k]] = 0;
            }

            if (OutOfTime(ref work))
            {
                return false;
            }
        }

        return true;
    }

    private ReadOnlySpan<Contribution> ContributionsTo(int column) =>
        _contributions.AsSpan(_contributionStart[column].._contributionStart[column + 1]);

    private bool OutOfTime(ref long workSincePoll)
    {
        if (workSincePoll < PollingWork)
        {
            return false;
        }

        workSincePoll = 0;
        return _deadline.Expired;
    }

    private bool TryFindPattern()
    {
        List<int> rows = [];
        var seenBy = new int[_tape.VariableCount];
        long work = 0;
        for (int column = 0; column < seenBy.Length; column++)
        {
            foreach (Contribution contribution in ContributionsTo(column))
            {
                work += contribution.End - contribution.First;
                foreach (int row in _gradients.Variables.AsSpan(contribution.First..contribution.End))
                {
                    if (seenBy[row] != column + 1)
                    {
                        seenBy[row] = column + 1;
                        rows.Add(row);
                    }
                }
            }

            ColumnStart[column + 1] = rows.Count;
            if (rows.Count > EntryLimit || OutOfTime(ref work))
            {
                return false;
            }
        }

        (Rows, Entries) = ([.. rows], new double[rows.Count]);
        return true;
    }

    private void WeighTerms()
    {
        double[] values = _tape.Values, weights = _termWeights;
        int term = 0;
        foreach (int slot in _curvedSlots)
        {
            double adjoint = _tape.Adjoints[slot];
            ReadOnlySpan<int> children = _tape.ChildrenOf(slot);
            if (_tape.Kinds[slot] == NodeKind.Unary)
            {
                weights[term++] = adjoint == 0 ? 0 : adjoint * _tape.Operators[slot]!.SecondDerivative(values[children[0]]);
                continue;
            }

            // The second derivative by children i < j is the product of those before i, between the two, and after j.
            double before = adjoint;
            for (int i = 0; i < children.Length - 1; i++)
            {
                double between = before, after = 1;
                for (int j = i + 1; j < children.Length; j++, term += 2)
                {
                    weights[term] = between;
                    between *= values[children[j]];
                }

                for (int j = children.Length - 1, back = term - 2; j > i; j--, back -= 2)
                {
                    weights[back + 1] = weights[back] *= after;
                    after *= values[children[j]];
                }

                before *= values[children[i]];
            }
        }
    }

    /// <summary>
    /// A column gains the term's weight x the gradient entry Factor x the gradient entries from First up to End.
    /// </summary>
    private readonly record struct Contribution(int Term, int Factor, int First, int End);
}
