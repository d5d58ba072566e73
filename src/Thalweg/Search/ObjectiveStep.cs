using Thalweg.Search.Relaxations;

namespace Thalweg.Search;

/// <summary>Finds the step in which an objective over integral columns moves.</summary>
internal static class ObjectiveStep
{
    private const double LargestWhole = 1e9;

    /// <summary>The greatest common divisor of the coefficients, if they have at most three decimals; otherwise 0.</summary>
    public static double Of(Formulation formulation)
    {
        const double Scale = 4000;
        long divisor = 0;
        foreach ((int column, double coefficient) in formulation.Objective.Nodes.Zip(formulation.Objective.Coefficients))
        {
            double scaled = Math.Abs(coefficient * Scale);
            if (!formulation.IsIntegral[column] || scaled > LargestWhole * Scale
                || Math.Abs(scaled - Math.Round(scaled)) > 1e-15 * scaled)
            {
                return 0;
            }

            for (long next = (long)Math.Round(scaled); next != 0;)
            {
                (divisor, next) = (next, divisor % next);
            }
        }

        return divisor / Scale;
    }
}
