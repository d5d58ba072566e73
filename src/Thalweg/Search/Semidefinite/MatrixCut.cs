using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>A function of Y that is not negative at any solution, in whichever frame it is written. Immutable.</summary>
internal abstract record MatrixCut
{
    /// <summary>Whether the function is zero at any solution.</summary>
    public virtual bool IsEquality => false;

    /// <summary>Whether it stays while it is slack, since no separator would bring it back.</summary>
    public virtual bool IsPermanent => false;

    public abstract void Write(FormWriter writer);

    /// <summary>The cut that takes this one's part in a frame within its own; null if none does.</summary>
    public virtual MatrixCut? Narrow(Frame own, Frame inner) => this;
}

/// <summary>Sign x (row - side), for one side of a row of the problem.</summary>
internal sealed record RowSide(QuadraticRow Row, double Sign) : MatrixCut
{
    public override bool IsEquality => Row.Lower == Row.Upper;

    public override bool IsPermanent => true;

    public double Side => Sign > 0 ? Row.Lower : Row.Upper;

    /// <summary>The finite sides of all rows but the linear equalities.</summary>
    public static IEnumerable<RowSide> Of(QuadraticProblem problem) => problem.Rows.Where(row => !PenalizedEqualities.Takes(row))
        .SelectMany(row => (RowSide[])[new(row, 1), new(row, -1)])
        .Where(side => double.IsFinite(side.Side) && (side.Sign > 0 || !side.IsEquality));

    public override void Write(FormWriter writer)
    {
        writer.Add(Row.Entries, Sign);
        writer.Add(0, 0, -Sign * Side);
    }
}

/// <summary>
/// A side of a linear row times 1 + sign x u, the distance of a variable from a bound (Sherali and Adams 1990).
/// </summary>
internal sealed record BoundProduct(RowSide Factor, int Index, double Sign) : MatrixCut
{
    public override void Write(FormWriter writer)
    {
        Frame frame = writer.Frame;
        foreach ((int place, double weight)
            in (ReadOnlySpan<(int, double)>)[(0, Factor.Sign), (frame.Places[Index], Sign * Factor.Sign)])
        {
            writer.Add(0, place, -weight * Factor.Side);
            foreach ((_, int index, double coefficient) in Factor.Row.Entries)
            {
                writer.Add(0, place, weight * coefficient * frame.Middle[index]);
                writer.Add(frame.Places[index], place, weight * coefficient * frame.Half[index]);
            }
        }
    }

    public override MatrixCut? Narrow(Frame own, Frame inner) => inner.Places[Index] == 0 ? null : this;
}

/// <summary>(x - k)(x - k - 1), for an integer x and a whole number k (Buchheim and Wiegele 2013).</summary>
internal sealed record IntegerGap(int Index, double Floor) : MatrixCut
{
    public override void Write(FormWriter writer)
    {
        (int place, double half) = (writer.Frame.Places[Index], writer.Frame.Half[Index]);
        double offset = writer.Frame.Middle[Index] - Floor;
        writer.Add(0, 0, offset * (offset - 1));
        writer.Add(0, place, half * ((2 * offset) - 1));
        writer.Add(place, place, half * half);
    }

    public override MatrixCut? Narrow(Frame own, Frame inner) => inner.IsSign[inner.Places[Index]] ? null : this;
}
