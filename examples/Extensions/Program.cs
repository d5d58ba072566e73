namespace Thalweg.Examples.Extensions;

/// <summary>Runs each example and prints its result.</summary>
internal static class Program
{
    private static void Main() => Run(Console.Out);

    public static void Run(TextWriter output)
    {
        output.WriteLine($"Propagator      {PropagatorExample.Solve()}");
        output.WriteLine($"Separator       {SeparatorExample.Solve()}");
        output.WriteLine($"Heuristic       {HeuristicExample.Solve()}");
        output.WriteLine($"Branching rule  {BranchingRuleExample.Solve()}");
        output.WriteLine($"Lazy constraint {LazyConstraintExample.Solve()}");
        output.WriteLine($"Best solutions  {string.Join(", ", BestSolutionsExample.Solve().Solutions)}");
    }
}
