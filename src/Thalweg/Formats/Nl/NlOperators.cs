using Thalweg.Modeling;

namespace Thalweg.Formats.Nl;

/// <summary>The operators of the .nl format by number (Gay 2005), and the expressions they stand for.</summary>
internal static class NlOperators
{
    /// <summary>The arity of an operator whose number of operands follows it in the file.</summary>
    public const int Counted = -1;

    /// <summary>Its count is of slopes; the operands are slopes and breakpoints in turn, then the argument.</summary>
    public const int PiecewiseLinear = 64;

    public const int Sum = 54;

    /// <summary>The number of operands, <see cref="Counted"/>, or 0 for an operator that is not supported.</summary>
    public static int ArityOf(int code) => code switch
    {
        (>= 13 and <= 16) or 34 or (>= 37 and <= 47) or (>= 49 and <= 53) or 77 => 1,
        (>= 0 and <= 3) or 5 or 6 or (>= 20 and <= 24) or (>= 28 and <= 30) or 48 => 2,
        62 or 63 or (>= 66 and <= 69) or 73 or 76 or 78 => 2,
        35 or 72 => 3,
        11 or 12 or Sum or 59 or PiecewiseLinear or 70 or 71 => Counted,
        _ => 0,
    };

    /// <summary>AMPL's name for an operator that is not supported; null for a number that is no operator.</summary>
    public static string? UnsupportedName(int code) => code switch
    {
        4 => "mod",
        55 => "div",
        56 => "precision",
        57 => "round",
        58 => "trunc",
        60 or 61 => "numberof",
        65 => "symbolic if",
        74 => "alldiff",
        75 => "!alldiff",
        _ => null,
    };

    public static Expr Build(int code, ReadOnlySpan<Expr> x) => code switch
    {
        2 => x[0] * x[1],
        6 => Expr.Max(x[0] - x[1], 0), // less
        28 or 63 => new OperationExpr(Opcode.LessOrEqual, x[1], x[0]), // >=, atmost
        29 or 67 => new OperationExpr(Opcode.Less, x[1], x[0]), // >, !atleast
        30 or 69 => Not(new OperationExpr(Opcode.Equal, x[0], x[1])), // !=, !exactly
        59 => OneSummand(Expr.Sum(x.ToArray().Select(condition => Not(Not(condition))))), // count
        PiecewiseLinear => Hinges(x[..^1], x[^1]),
        70 => x.ToArray().Aggregate((Expr)1, (all, next) => new OperationExpr(Opcode.And, all, next)), // forall
        71 => x.ToArray().Aggregate((Expr)0, (any, next) => new OperationExpr(Opcode.Or, any, next)), // exists
        73 => new OperationExpr(Opcode.Equal, Not(x[0]), Not(x[1])), // <==>
        77 => Expr.Pow(x[0], 2),
        _ => new OperationExpr(OpcodeOf(code), x.ToArray()),
    };

    /// <summary>
    /// Whether slopes and breakpoints in turn are constants, the breakpoints ascend, and slopes differ finitely.
    /// </summary>
    public static bool ArePieces(ReadOnlySpan<Expr> pieces)
    {
        for (int k = 0; k < pieces.Length; k++)
        {
            if (pieces[k] is not ConstantExpr)
            {
                return false;
            }

            double rise = k < 2 ? 0 : ValueOf(pieces[k]) - ValueOf(pieces[k - 2]);
            if (k % 2 == 1 ? rise < 0 : !double.IsFinite(rise))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// AMPL's piecewise-linear term is 0 at 0. It is the line through the origin plus, for each breakpoint b, the change of
    /// slope at b times a hinge that opens away from the origin: max(x - b, 0) for b >= 0, and max(b - x, 0) otherwise.
    /// </summary>
    private static OperationExpr Hinges(ReadOnlySpan<Expr> pieces, Expr x)
    {
        double slopeAtOrigin = ValueOf(pieces[0]);
        List<Expr> terms = [];
        for (int k = 1; k < pieces.Length; k += 2)
        {
            double breakpoint = ValueOf(pieces[k]), slope = ValueOf(pieces[k + 1]);
            slopeAtOrigin = breakpoint < 0 ? slope : slopeAtOrigin;
            terms.Add((slope - ValueOf(pieces[k - 1])) * Expr.Max(breakpoint < 0 ? breakpoint - x : x - breakpoint, 0));
        }

        return OneSummand(Expr.Sum([slopeAtOrigin * x, .. terms]));
    }

    private static double ValueOf(Expr constant) => ((ConstantExpr)constant).Value;

    private static OperationExpr Not(Expr condition) => new(Opcode.Not, condition);

    private static OperationExpr OneSummand(Expr sum) => new(Opcode.Defined, sum);

    private static Opcode OpcodeOf(int code) => code switch
    {
        0 or Sum => Opcode.Sum,
        1 => Opcode.Subtract,
        3 => Opcode.Divide,
        5 or 76 or 78 => Opcode.Power,
        11 => Opcode.Min,
        12 => Opcode.Max,
        13 => Opcode.Floor,
        14 => Opcode.Ceiling,
        15 => Opcode.Abs,
        16 => Opcode.Negate,
        20 => Opcode.Or,
        21 => Opcode.And,
        22 or 68 => Opcode.Less,
        23 or 62 => Opcode.LessOrEqual,
        24 or 66 => Opcode.Equal,
        34 => Opcode.Not,
        35 or 72 => Opcode.IfThenElse,
        37 => Opcode.Tanh,
        38 => Opcode.Tan,
        39 => Opcode.Sqrt,
        40 => Opcode.Sinh,
        41 => Opcode.Sin,
        42 => Opcode.Log10,
        43 => Opcode.Log,
        44 => Opcode.Exp,
        45 => Opcode.Cosh,
        46 => Opcode.Cos,
        47 => Opcode.Atanh,
        48 => Opcode.Atan2,
        49 => Opcode.Atan,
        50 => Opcode.Asinh,
        51 => Opcode.Asin,
        52 => Opcode.Acosh,
        53 => Opcode.Acos,
        _ => throw new ArgumentOutOfRangeException(nameof(code)),
    };
}
