using System.Runtime.InteropServices;
using Thalweg.Numerics;

namespace Thalweg.Expressions.Tapes;

/// <summary>
/// The gradient of every slot of a tape by the variables, in forward mode. Those of the outputs form the Jacobian.
/// </summary>
/// <remarks>
/// The gradient of a slot is the sum of partial x gradient over its children, where zero times anything is zero: a branch not
/// taken does not count, and sqrt(x y) has derivative 0 by x where y is 0.
/// </remarks>
internal sealed class SparseGradients
{
    private const int EntryLimit = 80_000_000;
    private const int PollingWork = 1 << 20;

    private readonly Tape _tape;
    private readonly int[] _varying;
    private readonly double[] _dense;

    private SparseGradients(Tape tape, int[] start, int[] variables, long work)
    {
        (_tape, Start, Variables, SweepWork) = (tape, start, variables, work);
        (Entries, _dense) = (new double[variables.Length], new double[tape.VariableCount]);
        Entries.AsSpan(0, tape.VariableCount).Fill(1);
        List<int> varying = [];
        for (int slot = tape.VariableCount; slot < tape.Count; slot++)
        {
            if (tape.Kinds[slot] == NodeKind.Sum && !tape.ChildrenOf(slot).ContainsAnyInRange(tape.VariableCount, int.MaxValue))
            {
                Combine(slot);
                SweepWork -= 3 * tape.ChildrenOf(slot).Length;
            }
            else
            {
                varying.Add(slot);
            }
        }

        _varying = [.. varying];
    }

    /// <summary>Where each slot's gradient begins in <see cref="Variables"/> and <see cref="Entries"/>.</summary>
    public int[] Start { get; }

    /// <summary>The variable of each entry, ascending within a slot.</summary>
    public int[] Variables { get; }

    public double[] Entries { get; }

    public long SweepWork { get; }

    /// <summary>Finds the patterns. Null if they are too large or time runs out.</summary>
    public static SparseGradients? Analyse(Tape tape, Deadline deadline)
    {
        int[] start = new int[tape.Count + 1], seenBy = new int[tape.VariableCount];
        List<int> variables = new(tape.VariableCount + tape.Children.Length);
        long work = 0, nextPoll = PollingWork;
        for (int slot = 0; slot < tape.VariableCount; slot++)
        {
            variables.Add(slot);
            start[slot + 1] = slot + 1;
        }

        for (int slot = tape.VariableCount; slot < tape.Count; slot++)
        {
            foreach (int child in tape.ChildrenOf(slot))
            {
                work += 3 * (start[child + 1] - start[child]);
                for (int k = start[child]; k < start[child + 1]; k++)
                {
                    if (seenBy[variables[k]] != slot)
                    {
                        seenBy[variables[k]] = slot;
                        variables.Add(variables[k]);
                    }
                }
            }

            CollectionsMarshal.AsSpan(variables)[start[slot]..].Sort();
            start[slot + 1] = variables.Count;
            if (variables.Count > EntryLimit || (work >= nextPoll && deadline.Expired))
            {
                return null;
            }

            nextPoll = work >= nextPoll ? work + PollingWork : nextPoll;
        }

        return new(tape, start, [.. variables], work);
    }

    /// <summary>Computes the gradients from the tape's partials.</summary>
    public void Update()
    {
        double[] entries = Entries;
        foreach (int slot in _varying)
        {
            if (_tape.Kinds[slot] != NodeKind.Unary)
            {
                Combine(slot);
                continue;
            }

            int edge = _tape.EdgeStart[slot];
            double partial = _tape.Partials[edge];
            for (int k = Start[slot], end = Start[slot + 1], source = Start[_tape.Children[edge]]; k < end; k++, source++)
            {
                entries[k] = partial == 0 || entries[source] == 0 ? 0 : partial * entries[source];
            }
        }
    }

    private void Combine(int slot)
    {
        double[] entries = Entries, dense = _dense;
        int[] variables = Variables, start = Start;
        for (int edge = _tape.EdgeStart[slot], lastEdge = _tape.EdgeStart[slot + 1]; edge < lastEdge; edge++)
        {
            double partial = _tape.Partials[edge];
            if (partial != 0)
            {
                int child = _tape.Children[edge];
                for (int k = start[child], end = start[child + 1]; k < end; k++)
                {
                    dense[variables[k]] += entries[k] == 0 ? 0 : partial * entries[k];
                }
            }
        }

        for (int k = start[slot], end = start[slot + 1]; k < end; k++)
        {
            entries[k] = dense[variables[k]];
            dense[variables[k]] = 0;
        }
    }
}
