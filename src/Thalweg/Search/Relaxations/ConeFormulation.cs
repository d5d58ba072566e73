using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Writes a problem's cones as terms and rows. Where an entry is constant, so that a cone is a sum of squares or a function of
/// one argument, it uses those terms, which propagate and take perspective cuts.
/// </summary>
internal sealed class ConeFormulation
{
    public const string BinaryNorms = "structure.binary-norms";

    /// <summary>A constant below this is too small to divide by, and an argument below it too small for a logarithm.</summary>
    private const double LeastSide = 1e-4;

    private readonly ColumnTable _columns;
    private readonly MethodLog _log;
    private readonly FormAccumulator _sum = new();

    public ConeFormulation(Problem problem, ColumnTable columns, MethodLog log)
    {
        (_columns, _log) = (columns, log);
        foreach (ConeRow cone in problem.Cones)
        {
            Signs.AddRange(cone.Entries
                .Where((entry, k) => cone.Shape.IsNonNegative(k) && columns.RangeOf(entry).Lower < 0)
                .Select(entry => Row.Of(entry, 0, double.PositiveInfinity)));
            Add(cone);
        }
    }

    /// <summary>The linear rows that keep the leading and diagonal entries nonnegative.</summary>
    public List<Row> Signs { get; } = [];

    /// <summary>The rows over columns that, with the signs, say what the cones say.</summary>
    public List<LinearRow> Enforced { get; } = [];

    private static bool IsSide(LinearForm entry) => entry is { IsConstant: true, Constant: >= LeastSide };

    private void Add(ConeRow cone)
    {
        LinearForm[] s = cone.Entries;
        switch (cone.Kind)
        {
            case ConeKind.SecondOrder:
                AddQuotients(s[1..], s[0], s[0], isWithinScale: true);
                break;
            case ConeKind.Rotated:
                int divisor = IsSide(s[1]) || (!IsSide(s[0]) && RangeOf(s[1]).Upper < RangeOf(s[0]).Upper) ? 1 : 0;
                AddQuotients(s[2..], s[divisor], s[1 - divisor].Times(2), isWithinScale: false);
                break;
            case ConeKind.Exponential when IsSide(s[1]) && RangeOf(s[0]).Lower >= LeastSide * s[1].Constant:
                AtMost(s[2], Function(new Log(), s[0].Times(1 / s[1].Constant)).Times(s[1].Constant));
                break;
            case ConeKind.Exponential when IsSide(s[1]):
                AtMost(Function(new Exp(), s[2].Times(1 / s[1].Constant)).Times(s[1].Constant), s[0]);
                break;
            case ConeKind.Exponential:
                (Affine x, Affine y, Affine z) = (_columns.AffineOf(s[0]), _columns.AffineOf(s[1]), _columns.AffineOf(s[2]));
                AtMost(Define(new ExponentialTerm(_columns.Count, x, y, z)), s[0]);
                break;
            case ConeKind.Power:
                (x, y) = (_columns.AffineOf(s[0]), _columns.AffineOf(s[1]));
                LinearForm mean = Define(new PowerMeanTerm(_columns.Count, x, y, cone.Exponent));
                AtMost(s[2], mean);
                AtMost(s[2].Times(-1), mean);
                break;
            default:
                int[] variables = [.. cone.Variables.Distinct()];
                variables = variables.Length > 0 ? variables : [_columns.AffineOf(LinearForm.Zero).Column];
                AtMost(Define(new EigenvalueTerm(_columns.Count, variables, cone)), LinearForm.Zero);
                break;
        }
    }

    /// <summary>The sum of part^2 / scale is at most the limit.</summary>
    private void AddQuotients(LinearForm[] parts, LinearForm scale, LinearForm limit, bool isWithinScale)
    {
        Affine? divisor = IsSide(scale) ? null : _columns.AffineOf(scale);
        LinearForm[] binary = Array.FindAll(parts, IsBinary);
        if (divisor is not null && _log.TryUse(BinaryNorms, binary.Length > 1 && binary.Any(part => !part.IsConstant)))
        {
            parts = [.. parts.Where(part => !IsBinary(part)), NormOf(binary)];
            if (isWithinScale && parts is [var norm])
            {
                AtMost(norm, scale);
                return;
            }
        }

        foreach (LinearForm part in parts)
        {
            if (divisor is { } varying)
            {
                Affine numerator = _columns.AffineOf(part);
                _sum.Add(Define(new ConeTerm(_columns.Count, numerator, varying) { IsWithinScale = isWithinScale }));
            }
            else if (part.IsConstant)
            {
                _sum.AddConstant(part.Constant * part.Constant / scale.Constant);
            }
            else
            {
                Affine argument = _columns.AffineOf(part);
                int square = _columns.Unary(new Power(2), new(argument.Column, 1, argument.Offset / argument.Scale));
                _sum.Add(square, argument.Scale * argument.Scale / scale.Constant);
            }
        }

        AtMost(_sum.Take(), limit);
    }

    private bool IsBinary(LinearForm part) => part.IsConstant || (part.Nodes is [int column] && _columns.IsBinary(column));

    /// <summary>A column for the norm of parts that are constant or depend on one binary.</summary>
    private LinearForm NormOf(LinearForm[] parts)
    {
        double floor = 0;
        List<WeightedLiteral> literals = [];
        foreach (LinearForm part in parts)
        {
            (double off, double on) = (Math.Pow(part.Constant, 2), Math.Pow(part.Constant + part.Coefficients.Sum(), 2));
            floor += Math.Min(off, on);
            literals.AddRange(on == off ? [] : [new(part.Nodes[0], Math.Abs(on - off), IsComplemented: off > on)]);
        }

        double most = Math.Sqrt(floor + literals.Sum(literal => literal.Weight));
        var range = new Interval(0, most * (1 + Tolerances.Feasibility));
        return literals.Count == 0 ? LinearForm.Of(most)
            : LinearForm.OfNode(_columns.Define(new BinaryNormTerm(_columns.Count, floor, [.. literals]), range));
    }

    private Interval RangeOf(LinearForm entry) => _columns.RangeOf(entry);

    private LinearForm Function(UnaryOperator function, LinearForm argument) =>
        LinearForm.OfNode(_columns.Unary(function, _columns.AffineOf(argument)));

    private LinearForm Define(Term term) => LinearForm.OfNode(_columns.Define(term, Interval.NonNegative));

    private void AtMost(LinearForm smaller, LinearForm larger)
    {
        _sum.Add(smaller);
        _sum.Add(larger, -1);
        Enforced.Add(LinearRow.Of(_sum.Take(), double.NegativeInfinity, 0));
    }
}
