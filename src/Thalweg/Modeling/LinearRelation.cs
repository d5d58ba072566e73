using Thalweg.Numerics;

namespace Thalweg.Modeling;

/// <summary>
/// Lower &lt;= sum of Coefficients[k] x Variables[k] &lt;= Upper, over the model's variables in ascending order.
/// </summary>
internal sealed record LinearRelation(int[] Variables, double[] Coefficients, double Lower, double Upper)
{
    /// <summary>The relation multiplied out; null if it is not linear, or its numbers are not finite.</summary>
    public static LinearRelation? Of(Relation relation)
    {
        // Each step gets the factor with which it counts in the body, from the root down.
        var program = new ExprProgram([relation.Body]);
        double[] factors = new double[program.Count];
        factors[program.Roots[0]] = 1;
        SortedDictionary<int, double> terms = [];
        double constant = 0;
        void Add(int variable, double coefficient) => terms[variable] = terms.GetValueOrDefault(variable) + coefficient;
        for (int step = program.Count - 1; step >= 0; step--)
        {
            double factor = factors[step];
            ReadOnlySpan<int> operands = program.OperandsOf(step);
            switch (program[step])
            {
                case var _ when factor == 0:
                    break;
                case { Owner: null } number:
                    constant += factor * ValueOf(number);
                    break;
                case Variable variable:
                    Add(variable.Index, factor);
                    break;
                case TermExpr term:
                    Add(term.Variable.Index, factor * term.Coefficient);
                    break;
                case LinearExpr linear:
                    for (int k = 0; k < linear.Variables.Length; k++)
                    {
                        Add(linear.Variables[k], factor * linear.Coefficients[k]);
                    }

                    break;
                case OperationExpr { Opcode: Opcode.Multiply, Operands: [{ Owner: null } left, _] }:
                    factors[operands[1]] += factor * ValueOf(left);
                    break;
                case OperationExpr { Opcode: Opcode.Multiply or Opcode.Divide, Operands: [_, { Owner: null } right] } scaled:
                    factors[operands[0]] += scaled.Opcode == Opcode.Multiply ? factor * ValueOf(right) : factor / ValueOf(right);
                    break;
                case { Opcode: (Opcode.Sum or Opcode.Subtract or Opcode.Negate) and var opcode }:
                    for (int k = 0; k < operands.Length; k++)
                    {
                        bool isNegated = opcode == Opcode.Negate || (opcode == Opcode.Subtract && k == 1);
                        factors[operands[k]] += isNegated ? -factor : factor;
                    }

                    break;
                default:
                    return null;
            }
        }

        int[] variables = [.. terms.Where(term => term.Value != 0).Select(term => term.Key)];
        return terms.Values.Append(constant).All(double.IsFinite)
            ? new(variables, Array.ConvertAll(variables, j => terms[j]), relation.Lower - constant, relation.Upper - constant)
            : null;
    }

    /// <summary>Whether the point meets the relation within the tolerance of a model's constraints.</summary>
    public bool HoldsAt(ReadOnlySpan<double> point)
    {
        var activity = default(CompensatedSum);
        for (int k = 0; k < Variables.Length; k++)
        {
            activity.Add(Coefficients[k] * point[Variables[k]]);
        }

        double tolerance = Tolerances.Feasibility * Math.Max(1, Tolerances.SummandScale * activity.LargestTerm);
        return Math.Max(Lower - activity.Value, activity.Value - Upper) <= tolerance;
    }

    private static double ValueOf(Expr number) =>
        number is ConstantExpr constant ? constant.Value : ExprEvaluator.ValueAt(number, []);
}
