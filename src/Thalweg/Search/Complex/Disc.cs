using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// A cone that says |W - c S| &lt;= Radius, for the product W of a minor, the square S of its entry Base, and c = Real + i
/// Imaginary. A limit on the apparent power of a line is one.
/// </summary>
/// <remarks>
/// W / S lies within Radius / S of c, which bounds the minor's angle and ratio. At rank one, |W - c S|^2 = S L for the linear
/// L = S' - 2 Re(conj(c) W) + |c|^2 S, the square of the current. So L is at most Radius^2 / S, and at most the secant of that.
/// </remarks>
internal readonly record struct Disc(int Minor, int Base, double Real, double Imaginary, double Radius)
{
    /// <summary>The two parts must be orthogonal and equally long to within this, and the radius allows for it.</summary>
    private const double Margin = 1e-12;

    public static Disc[] FindAll(LiftedModel model)
    {
        Dictionary<int, int> minorOf = model.Minors.Index().Where(pair => !pair.Item.IsReal)
            .SelectMany(pair => ((int, int)[])[(pair.Item.Real, pair.Index), (pair.Item.Imaginary, pair.Index)]).ToDictionary();
        return [.. model.Cones.Select(cone => Find(model, cone, minorOf)).OfType<Disc>()];
    }

    public void Tighten(LiftedModel model, PolarBox box)
    {
        Minor minor = model.Minors[Minor];
        if (!box.IsNonzero(minor))
        {
            return;
        }

        double distance = double.Hypot(Real, Imaginary), reach = (Radius / box.Square(Base).Lower) + (Margin * distance);
        box.NarrowRatioOver(Base, minor, new(Math.Max(0, distance - reach), distance + reach));
        if (reach < distance)
        {
            box.NarrowAngle(minor, Arcs.Around(Math.Atan2(Imaginary, Real), Math.Asin(reach / distance)));
        }
    }

    /// <summary>The limit on the current, unless the box already implies it or the base may be zero.</summary>
    public MinorCut? Cut(LiftedModel model, PolarBox box)
    {
        Minor minor = model.Minors[Minor];
        (double least, double most) = box.Square(Base);
        double distance = double.Hypot(Real, Imaginary);
        if (!(least > 0) || double.IsInfinity(most))
        {
            return null;
        }

        Interval ratio = box.IsNonzero(minor) ? box.RatioOver(Base, minor) : Interval.NonNegative;
        Interval slope = -2 * distance * Arcs.Cosine(box[minor.Angle], Math.Atan2(Imaginary, Real));
        if (ratio.IsBounded && Parabola.Range(1, slope, ratio).Upper + (distance * distance) <= Radius * Radius / (most * most))
        {
            return null;
        }

        double secant = Radius * Radius / (least * most), own = -(distance * distance) - secant;
        double constant = (secant * (least + most) * (1 + Margin)) + (Margin * distance * distance * most);
        return Base == minor.First
            ? new(own, -1, 2 * Real, 2 * Imaginary, constant)
            : new(-1, own, 2 * Real, 2 * Imaginary, constant);
    }

    private static Disc? Find(LiftedModel model, LiftedCone cone, Dictionary<int, int> minorOf)
    {
        if (cone is not { Right: null, Left.IsConstant: true, Parts: [{ Constant: 0 } p, { Constant: 0 } q] }
            || p.Nodes.Select(column => minorOf.GetValueOrDefault(column, -1)).DefaultIfEmpty(-1).Max() is not (>= 0 and int k))
        {
            return null;
        }

        Minor minor = model.Minors[k];
        int[] columns = [.. p.Nodes.Union(q.Nodes).Except([minor.Real, minor.Imaginary])];
        int entry = columns.Contains(model.Entries[minor.First].Square) ? minor.First : minor.Second;
        int square = model.Entries[entry].Square;
        static double Of(LinearForm form, int column) =>
            Array.IndexOf(form.Nodes, column) is >= 0 and int place ? form.Coefficients[place] : 0;

        (double a, double b, double c, double d) =
            (Of(p, minor.Real), Of(p, minor.Imaginary), Of(q, minor.Real), Of(q, minor.Imaginary));
        double length = (a * a) + (b * b);
        if (columns.Any(column => column != square) || Math.Abs((a * c) + (b * d)) > Margin * length
            || Math.Abs((c * c) + (d * d) - length) > Margin * length)
        {
            return null;
        }

        (double s, double t) = (Of(p, square), Of(q, square));
        (double real, double imaginary) = (-((s * a) + (t * c)) / length, -((s * b) + (t * d)) / length);
        double blur = 4 * Margin * double.Hypot(real, imaginary) * model.Bounds.Upper[square];
        return double.IsFinite(blur)
            ? new(k, entry, real, imaginary, ((1 + (4 * Margin)) * cone.Left.Constant / Math.Sqrt(length)) + blur)
            : null;
    }
}
