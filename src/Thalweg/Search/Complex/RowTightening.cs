using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>Narrows magnitudes, ratios, angles and variables by the rows, in closed form (Chen 2015, chapter 3).</summary>
/// <remarks>
/// A row is a sum of linear terms and stars. A star gathers the terms of one entry of magnitude v, as a v^2 + b v, where b is the
/// sum over its spokes of |c| u cos(angle - phase) and u is the other magnitude. That is a parabola in v. Divided by v^2, it is
/// a sum of parabolas d r^2 + |c| r cos(angle - phase) in the ratios r = u / v, where d is the coefficient of u^2.
/// </remarks>
internal sealed class RowTightening
{
    private const long TermWork = 60, SpokeWork = 700;

    private readonly LiftedModel _model;
    private readonly PolarRow[] _rows;
    private readonly Interval[] _terms, _others, _spokeTerms, _spokeOthers;

    public RowTightening(LiftedModel model)
    {
        _model = model;
        int[] minorOf = [.. Enumerable.Repeat(-1, model.ColumnCount)];
        foreach ((int k, Minor minor) in model.Minors.Index().Where(m => !m.Item.IsReal && m.Item.Second != model.Unit))
        {
            minorOf[minor.Real] = minorOf[minor.Imaginary] = k;
        }

        Row objective = new(model.Objective.WithConstant(0), double.NegativeInfinity, double.PositiveInfinity);
        _rows = [.. model.Rows.Append(objective).Select(row => Gather(row, minorOf))];
        int longest = model.Rows.Append(objective).Max(row => row.Body.Count);
        (_terms, _others) = (new Interval[longest], new Interval[longest]);
        (_spokeTerms, _spokeOthers) = (new Interval[longest], new Interval[longest]);
    }

    /// <summary>Goes through the rows and the objective once. Returns the work.</summary>
    public long Tighten(PolarBox box, double cutoff)
    {
        long work = 0;
        for (int r = 0; r < _rows.Length && !box.IsEmpty; r++)
        {
            (int[] columns, double[] coefficients, Star[] stars, Interval sides) = _rows[r];
            sides = r < _rows.Length - 1 ? sides : new Interval(double.NegativeInfinity, cutoff) - _model.Objective.Constant;
            for (int k = 0; k < columns.Length + stars.Length; k++)
            {
                _terms[k] = k < columns.Length ? coefficients[k] * box[columns[k]] : RangeOf(stars[k - columns.Length], box);
                work += k < columns.Length ? TermWork : SpokeWork * stars[k - columns.Length].Spokes.Length;
            }

            SumOthers(_terms.AsSpan(0, columns.Length + stars.Length), _others);
            for (int k = 0; k < columns.Length + stars.Length; k++)
            {
                Interval room = sides - _others[k];
                if (k < columns.Length)
                {
                    box.Narrow(columns[k], room / coefficients[k]);
                }
                else if (!room.Contains(_terms[k]))
                {
                    Narrow(stars[k - columns.Length], room, box);
                }
            }
        }

        return work;
    }

    /// <summary>For each term, the sum of all the others.</summary>
    public static void SumOthers(ReadOnlySpan<Interval> terms, Span<Interval> others)
    {
        Interval before = Interval.Point(0), after = before;
        for (int k = 0; k < terms.Length; k++)
        {
            (others[k], before) = (before, before + terms[k]);
        }

        for (int k = terms.Length - 1; k >= 0; k--)
        {
            (others[k], after) = (others[k] + after, after + terms[k]);
        }
    }

    private Interval RangeOf(Star star, PolarBox box)
    {
        (Interval slope, Interval rest) = SlopeOf(star, box);
        Interval v = box.Magnitude(star.Centre), square = box.Square(star.Centre);
        Interval range = rest
            + (v.IsBounded && slope.IsBounded ? Parabola.Range(star.Diagonal, slope, v) : (star.Diagonal * square) + (slope * v));
        return TryRatioTerms(star, box) ? range.Intersect(square * (_spokeTerms[0] + _spokeOthers[0] + star.Diagonal)) : range;
    }

    private void Narrow(Star star, Interval room, PolarBox box)
    {
        (Interval slope, Interval rest) = SlopeOf(star, box);
        if (box.Magnitude(star.Centre) is { IsBounded: true } v && slope.IsBounded)
        {
            box.NarrowMagnitude(star.Centre, Parabola.Solve(star.Diagonal, slope, room - rest, v));
        }

        if (!TryRatioTerms(star, box))
        {
            return;
        }

        Interval scaled = (room * PolarBox.Inverse(box.Square(star.Centre))) - star.Diagonal;
        for (int k = 0; k < star.Spokes.Length; k++)
        {
            (Minor minor, double modulus, double phase, double diagonal) = star.Spokes[k];
            Interval target = scaled - _spokeOthers[k], ratio = box.RatioOver(star.Centre, minor);
            if (!target.Contains(_spokeTerms[k]))
            {
                Interval factor = modulus * Arcs.Cosine(box[minor.Angle], phase);
                box.NarrowRatioOver(star.Centre, minor, Parabola.Solve(diagonal, factor, target, ratio));
                Interval allowed = new(
                    double.IsFinite(target.Lower) ? Parabola.LeastOfQuotient(-diagonal, target.Lower, ratio) : target.Lower,
                    double.IsFinite(target.Upper) ? -Parabola.LeastOfQuotient(diagonal, -target.Upper, ratio) : target.Upper);
                box.NarrowCosine(minor, phase, allowed / modulus);
            }
        }
    }

    /// <summary>The range of b, and that of the terms in the other magnitudes alone.</summary>
    private static (Interval Slope, Interval Others) SlopeOf(Star star, PolarBox box)
    {
        Interval slope = Interval.Point(0), rest = slope;
        foreach ((Minor minor, double modulus, double phase, double diagonal) in star.Spokes)
        {
            slope += modulus * box.Magnitude(minor.Other(star.Centre)) * Arcs.Cosine(box[minor.Angle], phase);
            rest = diagonal == 0 ? rest : rest + (diagonal * box.Square(minor.Other(star.Centre)));
        }

        return (slope, rest);
    }

    private bool TryRatioTerms(Star star, PolarBox box)
    {
        for (int k = 0; k < star.Spokes.Length; k++)
        {
            (Minor minor, double modulus, double phase, double diagonal) = star.Spokes[k];
            if (!box.IsNonzero(minor) || box.RatioOver(star.Centre, minor) is not { IsBounded: true, Lower: > 0 } ratio)
            {
                return false;
            }

            _spokeTerms[k] = Parabola.Range(diagonal, modulus * Arcs.Cosine(box[minor.Angle], phase), ratio);
        }

        SumOthers(_spokeTerms.AsSpan(0, star.Spokes.Length), _spokeOthers);
        return true;
    }

    /// <summary>Each minor joins the entry that has more of them, or else the one with a square in the row.</summary>
    private PolarRow Gather(Row row, int[] minorOf)
    {
        Dictionary<int, double> terms = row.Body.Nodes.Zip(row.Body.Coefficients).ToDictionary();
        Minor[] minors = [.. row.Body.Nodes.Select(j => minorOf[j]).Where(k => k >= 0).Distinct().Select(k => _model.Minors[k])];
        Dictionary<int, int> degrees =
            minors.SelectMany(minor => (int[])[minor.First, minor.Second]).CountBy(i => i).ToDictionary();
        int Rank(int entry) => (2 * degrees[entry]) + (terms.ContainsKey(_model.Entries[entry].Square) ? 1 : 0);
        double Take(int column) => terms.Remove(column, out double coefficient) ? coefficient : 0;
        Spoke SpokeOf(Minor minor, int other)
        {
            (double real, double imaginary) = (Take(minor.Real), Take(minor.Imaginary));
            double diagonal = degrees[other] == 1 ? Take(_model.Entries[other].Square) : 0;
            return new(minor, double.Hypot(real, imaginary), Math.Atan2(imaginary, real), diagonal);
        }

        Star[] stars = [.. minors.ToLookup(minor => Rank(minor.First) >= Rank(minor.Second) ? minor.First : minor.Second)
            .Select(group => new Star(
                group.Key, Take(_model.Entries[group.Key].Square),
                [.. group.Select(minor => SpokeOf(minor, minor.Other(group.Key)))]))];
        return new([.. terms.Keys], [.. terms.Values], stars, new(row.Lower, row.Upper));
    }

    private readonly record struct Spoke(Minor Minor, double Modulus, double Phase, double Diagonal);

    private sealed record Star(int Centre, double Diagonal, Spoke[] Spokes);

    private sealed record PolarRow(int[] Columns, double[] Coefficients, Star[] Stars, Interval Sides);
}
