using static System.FormattableString;

namespace Thalweg.Energy.PowerFlow.Matlab;

/// <summary>MATLAB's operators and functions on real arrays, entry by entry. A result that would be complex is refused.</summary>
internal sealed class MatlabArithmetic(ArrayBudget budget)
{
    /// <summary>The end of a range is reached if it is missed by this share of a step.</summary>
    private const double RangeRounding = 1e-10;

    public MatlabArray Unary(string symbol, MatlabArray operand) => symbol switch
    {
        "-" => Map(operand, x => -x),
        "+" => Map(operand, x => x),
        _ => Map(operand, x => Truth(!IsTrue(x)), ArrayKind.Logical),
    };

    public MatlabArray Binary(string symbol, MatlabArray left, MatlabArray right) => symbol switch
    {
        "+" => Zip(left, right, (x, y) => x + y),
        "-" => Zip(left, right, (x, y) => x - y),
        "*" when left.Count != 1 && right.Count != 1 => throw NoMatrixAlgebra(symbol),
        "/" when right.Count != 1 => throw NoMatrixAlgebra(symbol),
        "^" when left.Count != 1 || right.Count != 1 => throw NoMatrixAlgebra(symbol),
        "*" or ".*" => Zip(left, right, (x, y) => x * y),
        "/" or "./" => Zip(left, right, (x, y) => x / y),
        "^" or ".^" => Zip(left, right, (x, y) => Real(Math.Pow(x, y), "a power", x)),
        "<" => Zip(left, right, (x, y) => Truth(x < y), ArrayKind.Logical),
        "<=" => Zip(left, right, (x, y) => Truth(x <= y), ArrayKind.Logical),
        ">" => Zip(left, right, (x, y) => Truth(x > y), ArrayKind.Logical),
        ">=" => Zip(left, right, (x, y) => Truth(x >= y), ArrayKind.Logical),
        "==" => Zip(left, right, (x, y) => Truth(x == y), ArrayKind.Logical),
        "~=" => Zip(left, right, (x, y) => Truth(x != y), ArrayKind.Logical),
        "&" => Zip(left, right, (x, y) => Truth(IsTrue(x) & IsTrue(y)), ArrayKind.Logical),
        _ => Zip(left, right, (x, y) => Truth(IsTrue(x) | IsTrue(y)), ArrayKind.Logical),
    };

    public MatlabArray Range(double first, double step, double last)
    {
        if (!double.IsFinite(first + step + last))
        {
            throw new MatlabException("a range is not finite");
        }

        MatlabArray range = budget.Make(1, step == 0 ? 0 : Math.Max(0, Math.Floor(((last - first) / step) + RangeRounding) + 1));
        for (int k = 0; k < range.Count; k++)
        {
            range.Numbers[k] = first + (k * step);
        }

        return range;
    }

    public MatlabArray Transpose(MatlabArray array)
    {
        if (array.Kind == ArrayKind.Text)
        {
            throw new MatlabException("a text cannot be transposed; a quote inside one is written twice");
        }

        MatlabArray result = budget.Make(array.Columns, array.Rows, array.Kind);
        for (int k = 0; k < array.Count; k++)
        {
            result.Numbers[k] = array.Numbers[array.Place(k)];
            result.Texts?[k] = array.Texts![array.Place(k)];
        }

        return result;
    }

    public MatlabArray Call(string name, List<MatlabArray> arguments) => (name, arguments) switch
    {
        ("pi", []) => MatlabArray.Scalar(Math.PI),
        ("Inf" or "inf", []) => MatlabArray.Scalar(double.PositiveInfinity),
        ("NaN" or "nan", []) => MatlabArray.Scalar(double.NaN),
        ("true" or "false", []) => MatlabArray.Scalar(Truth(name == "true"), ArrayKind.Logical),
        (_, [var x]) when Elementwise(name) is { } function => Map(x, value => Real(function(value), name, value)),
        ("isinf", [var x]) => Map(x, value => Truth(double.IsInfinity(value)), ArrayKind.Logical),
        ("isnan", [var x]) => Map(x, value => Truth(double.IsNaN(value)), ArrayKind.Logical),
        ("min", [var x, var y]) => Zip(x, y, double.MinNumber),
        ("max", [var x, var y]) => Zip(x, y, double.MaxNumber),
        ("min", [{ IsVector: true, Count: > 0 } x]) => Reduce(x, double.NaN, double.MinNumber),
        ("max", [{ IsVector: true, Count: > 0 } x]) => Reduce(x, double.NaN, double.MaxNumber),
        ("sum", [{ IsVector: true } x]) => Reduce(x, 0, (sum, value) => sum + value),
        ("find", [var x]) => Find(x),
        ("numel", [{ Kind: not ArrayKind.Text } x]) => MatlabArray.Scalar(x.Count),
        ("length", [{ Kind: not ArrayKind.Text } x]) => MatlabArray.Scalar(x.Count == 0 ? 0 : Math.Max(x.Rows, x.Columns)),
        ("size", [{ Kind: not ArrayKind.Text } x, { Numbers: [1 or 2] } axis]) =>
            MatlabArray.Scalar(axis.Numbers[0] == 1 ? x.Rows : x.Columns),
        ("zeros", [var rows, var columns]) => budget.Make(Size(rows), Size(columns)),
        ("ones", [var rows, var columns]) => Map(budget.Make(Size(rows), Size(columns)), _ => 1),
        ("char", [{ Numbers: [>= 0 and < 128] } code]) => MatlabArray.Text(((char)code.Numbers[0]).ToString()),
        (_, []) => throw new MatlabException($"'{name}' is not defined; column names need 'define_constants' before them"),
        _ => throw new MatlabException($"'{name}' is not a variable, nor a function that is supported with these arguments"),
    };

    private static Func<double, double>? Elementwise(string name) => name switch
    {
        "sqrt" => Math.Sqrt,
        "abs" => Math.Abs,
        "exp" => Math.Exp,
        "log" => Math.Log,
        "log10" => Math.Log10,
        "sin" => Math.Sin,
        "cos" => Math.Cos,
        "tan" => Math.Tan,
        "asin" => Math.Asin,
        "acos" => Math.Acos,
        "atan" => Math.Atan,
        "floor" => Math.Floor,
        "ceil" => Math.Ceiling,
        "round" => x => Math.Round(x, MidpointRounding.AwayFromZero),
        _ => null,
    };

    private static double Truth(bool value) => value ? 1 : 0;

    private static bool IsTrue(double value) =>
        double.IsNaN(value) ? throw new MatlabException("NaN is neither true nor false") : value != 0;

    private static double Real(double result, string function, double argument) => double.IsNaN(result) && !double.IsNaN(argument)
        ? throw new MatlabException(Invariant($"{function} of {argument} is not a real number"))
        : result;

    private static double Size(MatlabArray size) => size.AsScalar() is >= 0 and var value && double.IsInteger(value)
        ? value
        : throw new MatlabException("a size is not a whole number");

    private static MatlabException NoMatrixAlgebra(string symbol) =>
        new($"'{symbol}' on tables is matrix algebra, which is not supported; '.{symbol}' works entry by entry");

    private MatlabArray Reduce(MatlabArray array, double seed, Func<double, double, double> function)
    {
        budget.Spend(array.RequireNumbers().Count);
        return MatlabArray.Scalar(array.Numbers.Aggregate(seed, function));
    }

    private MatlabArray Find(MatlabArray array)
    {
        budget.Spend(array.RequireNumbers().Count);
        double[] found =
            [.. Enumerable.Range(0, array.Count).Where(k => array.Numbers[array.Place(k)] != 0).Select(k => k + 1.0)];
        return array.Rows == 1 ? new(1, found.Length, found) : new(found.Length, 1, found);
    }

    private MatlabArray Map(MatlabArray array, Func<double, double> function, ArrayKind kind = ArrayKind.Number)
    {
        MatlabArray result = budget.Make(array.RequireNumbers().Rows, array.Columns, kind);
        for (int k = 0; k < array.Count; k++)
        {
            result.Numbers[k] = function(array.Numbers[k]);
        }

        return result;
    }

    /// <summary>A side with one row or one column is repeated to fit the other.</summary>
    private MatlabArray Zip(MatlabArray left, MatlabArray right, Func<double, double, double> function, ArrayKind kind = default)
    {
        MatlabArray result = budget.Make(
            Fit(left.RequireNumbers().Rows, right.RequireNumbers().Rows), Fit(left.Columns, right.Columns), kind);
        for (int k = 0; k < result.Count; k++)
        {
            (int row, int column) = Math.DivRem(k, result.Columns);
            result.Numbers[k] = function(
                left[row % left.Rows, column % left.Columns], right[row % right.Rows, column % right.Columns]);
        }

        return result;

        int Fit(int one, int other) => one == 1 ? other
            : other == 1 || other == one ? one
            : throw new MatlabException($"the sizes {left.Shape} and {right.Shape} do not agree");
    }
}
