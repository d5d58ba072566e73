using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Moves a start inside the bounds, to where the functions and their derivatives are defined.</summary>
/// <remarks>
/// Each operator that fails on a well-defined argument has that argument moved towards its domain, by a Newton step on the
/// variables. Where that does not help, the variables concerned are shaken, ever harder.
/// </remarks>
internal sealed class StartingPoint(ProblemTape tape, KktPattern pattern, double[] lower, double[] upper, double push)
{
    private const int RoundLimit = 60, RoundsPerShake = 6;
    private const double Displacement = 0.1;

    private ulong _random = 1;

    /// <summary>The nearest value that keeps from each bound the given fraction of the bound's size and of the width.</summary>
    public static double Inside(double value, double lower, double upper, double push)
    {
        double width = upper - lower;
        value = double.IsFinite(lower) ? Math.Max(value, lower + (push * Math.Min(Math.Max(1, Math.Abs(lower)), width))) : value;
        return double.IsFinite(upper) ? Math.Min(value, upper - (push * Math.Min(Math.Max(1, Math.Abs(upper)), width))) : value;
    }

    /// <summary>Changes the free variables of the point. False if no suitable point was found.</summary>
    public bool TryPlace(double[] point, Effort effort)
    {
        foreach (int j in pattern.Variables)
        {
            point[j] = Inside(point[j], lower[j], upper[j], push);
        }

        for (int round = 1; !IsDifferentiableAt(point); round++)
        {
            if (round > RoundLimit || effort.Exhaustion is not null || !TryRepair(point, round))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Moves the free variables away from their bounds, and a little at random.</summary>
    public void Displace(double[] point)
    {
        foreach (int j in pattern.Variables)
        {
            double reach = Displacement * Math.Min(Math.Max(1, Math.Abs(point[j])), upper[j] - lower[j]);
            point[j] = Inside(point[j], lower[j], upper[j], 2 * Displacement) + (reach * ((2 * NextUniform()) - 1));
        }
    }

    private static double TargetOf(Interval domain, double argument, int round)
    {
        double margin = Math.Min(1, (domain.Upper - domain.Lower) / 4) / (1 + (round / RoundsPerShake));

        // Inside the domain, a large argument has overflowed and a small one sits on a pole or in a gap.
        return argument <= domain.Lower ? domain.Lower + margin
            : argument >= domain.Upper ? domain.Upper - margin
            : Math.Abs(argument) > 100 ? argument / 10
            : argument + (round / RoundsPerShake % 2 == 0 ? margin : -margin);
    }

    private bool IsDifferentiableAt(double[] point)
    {
        tape.MoveTo(point);
        tape.Differentiate();
        bool isFinite = double.IsFinite(DenseKernels.MaxNorm(tape.Values));
        foreach (int k in pattern.JacobianSource)
        {
            isFinite &= double.IsFinite(tape.Gradients.Entries[k]);
        }

        for ((int k, int end) = tape.GradientRange(tape.Values.Length - 1); k < end; k++)
        {
            isFinite &= pattern.ColumnOf[tape.Gradients.Variables[k]] < 0 || double.IsFinite(tape.Gradients.Entries[k]);
        }

        return isFinite;
    }

    /// <summary>False if no free variable can be blamed.</summary>
    private bool TryRepair(double[] point, int round)
    {
        Tape slots = tape.Tape;
        bool hasMoved = false;
        for (int slot = slots.VariableCount; slot < slots.Count; slot++)
        {
            bool isUnary = slots.Kinds[slot] == NodeKind.Unary;
            bool isAtFault = double.IsNaN(slots.Values[slot])
                || (isUnary && !double.IsFinite(slots.Partials[slots.EdgeStart[slot]]));
            foreach (int child in isAtFault ? slots.ChildrenOf(slot) : [])
            {
                isAtFault &= !double.IsNaN(slots.Values[child]);
            }

            if (isAtFault)
            {
                int argument = isUnary ? slots.ChildrenOf(slot)[0] : slot;
                double value = slots.Values[argument];
                double change = isUnary ? TargetOf(slots.Operators[slot]!.Domain, value, round) - value : double.NaN;
                hasMoved |= Move(point, argument, change, round);
            }
        }

        return hasMoved;
    }

    /// <summary>Changes a slot's value by the given amount, to first order, or shakes its variables.</summary>
    private bool Move(double[] point, int slot, double change, int round)
    {
        SparseGradients gradients = tape.Gradients;
        double[] old = tape.Tape.Values;
        double squares = 0;
        bool isFree = false;
        for (int k = gradients.Start[slot]; k < gradients.Start[slot + 1]; k++)
        {
            int j = gradients.Variables[k];
            double pushed = Inside(old[j] + (change * gradients.Entries[k]), lower[j], upper[j], push);
            isFree |= pattern.ColumnOf[j] >= 0;
            squares += pattern.ColumnOf[j] >= 0 && pushed != old[j] ? gradients.Entries[k] * gradients.Entries[k] : 0;
        }

        bool shakes = round % RoundsPerShake == 0 || !double.IsFinite(change / squares);
        for (int k = gradients.Start[slot]; k < gradients.Start[slot + 1]; k++)
        {
            int j = gradients.Variables[k];
            if (pattern.ColumnOf[j] >= 0)
            {
                double value = shakes ? Shaken(old[j], j, round) : old[j] + (change / squares * gradients.Entries[k]);
                point[j] = double.IsFinite(value) ? Inside(value, lower[j], upper[j], push / round) : point[j];
            }
        }

        return isFree;
    }

    private double NextUniform()
    {
        _random = (_random * 6364136223846793005) + 1442695040888963407;
        return Math.ScaleB(_random >> 11, -53);
    }

    private double Shaken(double value, int variable, int round)
    {
        double uniform = NextUniform(), reach = Math.ScaleB(1, round / RoundsPerShake);
        double centre = Math.Clamp(value / reach, lower[variable], upper[variable]);
        double from = Math.Max(lower[variable], centre - (round < RoundsPerShake ? 0 : reach));
        return from + (uniform * (Math.Min(upper[variable], centre + reach) - from));
    }
}
