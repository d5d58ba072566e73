using System.Numerics;
using System.Runtime.InteropServices;

namespace Thalweg.Modeling;

/// <summary>
/// Multiplies two affine complex expressions out into products of variables, merging like terms. Many of those cancel: v times
/// its conjugate has no imaginary part. It declines where the result would be much longer than the factors.
/// </summary>
internal static class AffineProduct
{
    /// <summary>The shorter factor has at most so many real variables.</summary>
    private const int LongestShortFactor = 6;

    /// <summary>Shared parts are visited once for each use, so the walk of a factor needs a limit.</summary>
    private const int MostSteps = 100_000;

    /// <summary>A total this small beside its largest part is the rounding error of a cancellation.</summary>
    private const double Cancellation = 1e-15;

    /// <summary>The index that stands for the constant 1 among those of variables.</summary>
    private const int One = -1;

    public static ComplexExpr? Of(ComplexExpr left, ComplexExpr right)
    {
        Model? model = left.Real.Owner ?? left.Imaginary.Owner;
        if (model is null || (right.Real.Owner ?? right.Imaginary.Owner) is null
            || TermsOf(left, model) is not { } first || TermsOf(right, model) is not { } second
            || Math.Min(first.Count, second.Count) > LongestShortFactor + 1)
        {
            return null;
        }

        Dictionary<(int, int), (Complex Total, double Largest)> products = [];
        foreach ((int i, Complex a) in first)
        {
            foreach ((int j, Complex b) in second)
            {
                ref (Complex Total, double Largest) sum =
                    ref CollectionsMarshal.GetValueRefOrAddDefault(products, (Math.Min(i, j), Math.Max(i, j)), out _);
                sum = (sum.Total + (a * b), Math.Max(sum.Largest, a.Magnitude * b.Magnitude));
            }
        }

        Expr Factor(int index) => index == One ? 1 : model.Variables[index];
        Expr Part(Func<Complex, double> part) => Folded.Sum(products
            .Where(product => !(Math.Abs(part(product.Value.Total)) < Cancellation * product.Value.Largest))
            .OrderBy(product => product.Key)
            .Select(product =>
                Folded.Times(part(product.Value.Total), Folded.Times(Factor(product.Key.Item1), Factor(product.Key.Item2)))));
        return new(Part(total => total.Real), Part(total => total.Imaginary));
    }

    /// <summary>The coefficient of each real variable, or null if the expression is not affine in those of the model.</summary>
    private static Dictionary<int, Complex>? TermsOf(ComplexExpr expression, Model model)
    {
        Dictionary<int, Complex> terms = [];
        void Add(int index, Complex value) => CollectionsMarshal.GetValueRefOrAddDefault(terms, index, out _) += value;
        Stack<(Expr Expr, Complex Factor)> pending = new([(expression.Real, 1), (expression.Imaginary, Complex.ImaginaryOne)]);
        for (int steps = 0; pending.TryPop(out (Expr Expr, Complex Factor) next); steps++)
        {
            Complex factor = next.Factor;
            switch (next.Expr)
            {
                case var part when steps > MostSteps || (part.Owner ?? model) != model:
                    return null;
                case ConstantExpr constant:
                    Add(One, factor * constant.Value);
                    break;
                case Variable variable:
                    Add(variable.Index, factor);
                    break;
                case TermExpr term:
                    Add(term.Variable.Index, factor * term.Coefficient);
                    break;
                case OperationExpr { Opcode: Opcode.Multiply, Operands: [ConstantExpr scale, var operand] }:
                    pending.Push((operand, factor * scale.Value));
                    break;
                case OperationExpr { Opcode: Opcode.Multiply, Operands: [var operand, ConstantExpr scale] }:
                    pending.Push((operand, factor * scale.Value));
                    break;
                case OperationExpr { Opcode: Opcode.Sum or Opcode.Subtract or Opcode.Negate } sum:
                    for (int k = 0; k < sum.Operands.Length; k++)
                    {
                        bool isNegated = sum.Opcode == Opcode.Negate || (sum.Opcode == Opcode.Subtract && k == 1);
                        pending.Push((sum.Operands[k], isNegated ? -factor : factor));
                    }

                    break;
                default:
                    return null;
            }
        }

        return terms;
    }
}
