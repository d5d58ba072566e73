using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>A product, or a power of a product, as bases and their exponents.</summary>
internal sealed record Monomial((int Base, double Exponent)[] Factors)
{
    /// <summary>Exponents such as three times 1/3 add up to 1 only within this.</summary>
    private const double DegreeRounding = 1e-14;

    private const int MostFactors = 500;

    public static Monomial? Of(ExpressionGraph graph, int node, ReadOnlySpan<Interval> ranges)
    {
        (int product, double outer) = AsPower(graph, node);
        if (graph[product].Kind != NodeKind.Product)
        {
            return null;
        }

        List<(int, double)> factors = [];
        var pending = new Stack<int>(graph[product].Children);
        while (pending.TryPop(out int factor))
        {
            (int inner, double exponent) = AsPower(graph, factor);
            if (graph[factor].Kind == NodeKind.Product && factors.Count + pending.Count < MostFactors)
            {
                Array.ForEach(graph[factor].Children, pending.Push);
            }
            else if (outer != 1 && ranges[inner].Lower < 0)
            {
                return null;
            }
            else
            {
                factors.Add((inner, exponent * outer));
            }
        }

        return new([.. factors]);
    }

    /// <summary>
    /// On nonnegative bases a monomial is concave if its exponents are positive with a sum of at most 1, and convex if all are
    /// negative or just one is positive and the sum is at least 1 (Maranas and Floudas 1995).
    /// </summary>
    public Curvature CurvatureOn(ReadOnlySpan<Interval> ranges, ReadOnlySpan<Curvature> curvatures)
    {
        double degree = Factors.Sum(factor => factor.Exponent);
        int positive = Factors.Count(factor => factor.Exponent > 0);
        bool convex = positive == 0 || (positive == 1 && degree >= 1 - DegreeRounding);
        bool concave = positive == Factors.Length && degree <= 1 + DegreeRounding;
        foreach ((int node, double exponent) in Factors)
        {
            // A base may reach below zero where its own power is undefined there, or where it is affine under an even power.
            bool nonnegative = ranges[node].Lower >= 0 || (!double.IsInteger(exponent) && curvatures[node].IsConcave());
            bool even = exponent > 0 && double.IsEvenInteger(exponent) && curvatures[node] == Curvature.Linear;
            convex &= (nonnegative || even) && curvatures[node].Times(exponent).IsConvex();
            concave &= nonnegative && curvatures[node].IsConcave();
        }

        return convex ? Curvature.Convex : concave ? Curvature.Concave : Curvature.Unknown;
    }

    private static (int Base, double Exponent) AsPower(ExpressionGraph graph, int node) =>
        graph[node] is { Operator: Power power, Children: [int child] } ? (child, power.Exponent) : (node, 1);
}
