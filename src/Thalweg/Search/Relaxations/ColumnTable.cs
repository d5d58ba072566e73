using System.Runtime.InteropServices;
using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// The columns and terms of a formulation under construction. A sum or term that is asked for twice gets one column.
/// </summary>
internal sealed class ColumnTable(Problem problem)
{
    private readonly List<Interval> _ranges = [.. problem.Lower.Zip(problem.Upper, (lower, upper) => new Interval(lower, upper))];
    private readonly List<bool> _isIntegral = [.. problem.IsInteger];
    private readonly Dictionary<LinearForm, int> _sums = new(new SameTerms());
    private readonly Dictionary<(UnaryOperator, Affine), int> _unaries = [];
    private readonly Dictionary<(Affine, Affine), int> _products = [];

    public List<Definition> Definitions { get; } = [];

    public List<Term> Terms { get; } = [];

    /// <summary>
    /// The columns that linear rows hold to their definitions at every solution, so that they need no estimators.
    /// </summary>
    public HashSet<int> Exact { get; } = [];

    public int Count => _ranges.Count;

    public IReadOnlyList<bool> IsIntegral => _isIntegral;

    /// <summary>The ranges that follow from the variables' bounds alone.</summary>
    public Box Ranges() => new([.. _ranges.Select(range => range.Lower)], [.. _ranges.Select(range => range.Upper)]);

    public Interval RangeOf(Affine affine) => (affine.Scale * _ranges[affine.Column]) + affine.Offset;

    public Interval RangeOf(LinearForm form) => GraphIntervals.RangeOf(form, CollectionsMarshal.AsSpan(_ranges));

    public bool IsBinary(int column) => _isIntegral[column] && _ranges[column] is { Lower: >= 0, Upper: <= 1 };

    public static LinearForm FormOf(Affine affine) => new([affine.Column], [affine.Scale], affine.Offset);

    /// <summary>The form as a function of one column. Sums that differ by a factor and a constant share theirs.</summary>
    public Affine AffineOf(LinearForm form)
    {
        if (form.Count == 1)
        {
            return new(form.Nodes[0], form.Coefficients[0], form.Constant);
        }

        (LinearForm sum, double scale) = Normalized(form);
        if (!_sums.TryGetValue(sum, out int column))
        {
            _sums[sum] = column = Define(new Definition(sum), RangeOf(sum), IsWhole(sum));
        }

        return new(column, scale, form.Constant);
    }

    /// <summary>The form as a function of a column that exists already, if there is one.</summary>
    public Affine? FindAffine(LinearForm form) =>
        form.Count > 1 && _sums.Count > 0 && Normalized(form) is var (sum, scale) && _sums.TryGetValue(sum, out int column)
            ? new(column, scale, form.Constant)
            : null;

    public int Unary(UnaryOperator function, Affine argument)
    {
        if (!_unaries.TryGetValue((function, argument), out int column))
        {
            bool keepsIntegers =
                function is Abs || (function is Power { Exponent: > 0 } power && double.IsInteger(power.Exponent));
            var term = new UnaryTerm(Count, function, argument, _isIntegral[argument.Column]);
            _unaries[(function, argument)] = column =
                Define(term, function.Image(RangeOf(argument)), keepsIntegers && IsWhole(argument));
        }

        return column;
    }

    /// <summary>
    /// The product as a form. That of two functions of one column is a square, which has the tighter relaxation.
    /// </summary>
    public LinearForm Product(Affine left, Affine right)
    {
        if (left.Column == right.Column)
        {
            (double first, double second) = (left.Offset / left.Scale, right.Offset / right.Scale);
            int square = Unary(new Power(2), new(left.Column, 1, (first + second) / 2));
            return new LinearForm([square], [1], -(first - second) * (first - second) / 4).Times(left.Scale * right.Scale);
        }

        (left, right) = left.Column < right.Column ? (left, right) : (right, left);
        double scale = TakeScale(ref left) * TakeScale(ref right);
        if (!_products.TryGetValue((left, right), out int column))
        {
            var term = new ProductTerm(new(Count), left, right);
            _products[(left, right)] = column = Define(term, RangeOf(left) * RangeOf(right), IsWhole(left) && IsWhole(right));
        }

        return LinearForm.OfNode(column, scale);
    }

    /// <summary>The column of the product of two columns, if there is one.</summary>
    public int? FindProduct(int first, int second) =>
        _products.TryGetValue((new(Math.Min(first, second)), new(Math.Max(first, second))), out int column) ? column : null;

    public int Maximum(Affine first, Affine second)
    {
        (Interval x, Interval y) = (RangeOf(first), RangeOf(second));
        var range = new Interval(Math.Max(x.Lower, y.Lower), Math.Max(x.Upper, y.Upper));
        return Define(new MaximumTerm(Count, first, second), range, IsWhole(first) && IsWhole(second));
    }

    /// <summary>Adds the next column, which must be the term's result.</summary>
    public int Define(Term term, Interval range, bool isIntegral = false)
    {
        Terms.Add(term);
        return Define(new Definition(null, Terms.Count - 1), range, isIntegral);
    }

    private static double TakeScale(ref Affine affine)
    {
        double scale = affine.Offset == 0 ? affine.Scale : 1;
        affine = affine with { Scale = affine.Scale / scale };
        return scale;
    }

    private int Define(Definition definition, Interval range, bool isIntegral)
    {
        Definitions.Add(definition);
        _ranges.Add(isIntegral ? new(Math.Ceiling(range.Lower), Math.Floor(range.Upper)) : range);
        _isIntegral.Add(isIntegral);
        return Count - 1;
    }

    private bool IsWhole(Affine affine) =>
        _isIntegral[affine.Column] && double.IsInteger(affine.Scale) && double.IsInteger(affine.Offset);

    private bool IsWhole(LinearForm sum) =>
        sum.Nodes.All(column => _isIntegral[column]) && sum.Coefficients.All(double.IsInteger);

    /// <summary>The sum without its constant, divided by its largest coefficient unless that would spoil whole numbers.</summary>
    private (LinearForm Sum, double Scale) Normalized(LinearForm form)
    {
        if (form.IsConstant)
        {
            return (LinearForm.Zero, 1);
        }

        double largest = form.Coefficients.Max(Math.Abs);
        bool isUniform = form.Coefficients.All(coefficient => Math.Abs(coefficient) == largest);
        double scale = Math.CopySign(IsWhole(form) && !isUniform ? 1 : largest, form.Coefficients[0]);
        return (new(form.Nodes, Array.ConvertAll(form.Coefficients, coefficient => coefficient / scale), 0), scale);
    }

    private sealed class SameTerms : IEqualityComparer<LinearForm>
    {
        public bool Equals(LinearForm? x, LinearForm? y) =>
            x!.Nodes.AsSpan().SequenceEqual(y!.Nodes) && x.Coefficients.AsSpan().SequenceEqual(y.Coefficients);

        public int GetHashCode(LinearForm form)
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(form.Nodes.AsSpan()));
            hash.AddBytes(MemoryMarshal.AsBytes(form.Coefficients.AsSpan()));
            return hash.ToHashCode();
        }
    }
}
