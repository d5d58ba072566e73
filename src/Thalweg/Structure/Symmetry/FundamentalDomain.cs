using Thalweg.Expressions;

namespace Thalweg.Structure.Symmetry;

/// <summary>
/// Rows that keep at least one of every set of symmetric points: the lexicographically largest, with the leaders compared first.
/// In that point each leader is at least its followers (Liberti and Ostrowski 2014; Salvagnin 2018), and no generator gives a
/// larger one, which for a few integers is a single row with the weights of a number system (Friedman 2007).
/// </summary>
internal sealed class FundamentalDomain
{
    private const double LargestWeight = 1024;

    private const int MostPasses = 200;

    private readonly Problem _problem;
    private readonly SymmetryGroup _group;

    /// <summary>Forms that are not negative in the domain, each with the generator that improves a point where it is.</summary>
    private readonly List<(LinearForm Form, int[] Generator)> _comparisons = [];

    public FundamentalDomain(Problem problem, SymmetryGroup group)
    {
        (_problem, _group) = (problem, group);
        var sum = new FormAccumulator();
        int[] order = [.. group.Orbits.Select(orbit => orbit.Leader).Union(Enumerable.Range(0, problem.VariableCount))];
        foreach (int[] generator in group.Generators)
        {
            if (Compare(generator, order, sum) is { Count: > 2 } form)
            {
                _comparisons.Add((form, generator));
            }
        }

        // Orbits are nested or apart, so a row to a variable's last leader implies those to the earlier ones.
        SortedDictionary<int, int> leaders = [];
        foreach (Orbit orbit in group.Orbits)
        {
            Array.ForEach(orbit.Followers, follower => leaders[follower] = orbit.Leader);
        }

        List<LinearForm> forms = [.. _comparisons.Select(comparison => comparison.Form)];
        foreach ((int follower, int leader) in leaders)
        {
            sum.Add(leader, 1);
            sum.Add(follower, -1);
            forms.Add(sum.Take());
        }

        Restricted =
            problem with { Rows = [.. problem.Rows, .. forms.Select(form => new Row(form, 0, double.PositiveInfinity))] };
    }

    /// <summary>The problem with the further rows, which has the same variables and the same optimal value.</summary>
    public Problem Restricted { get; }

    /// <summary>
    /// A symmetric image of the point that meets the rows; null if sorting it takes too long. NaN counts as least.
    /// </summary>
    public double[]? Map(double[] point)
    {
        // Every move makes the point lexicographically larger.
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double[] before = point;
            foreach (Orbit orbit in _group.Orbits)
            {
                int largest = orbit.Followers.MaxBy(j => point[j]);
                point = point[largest].CompareTo(point[orbit.Leader]) > 0 ? BringToLeader(point, largest, orbit) : point;
            }

            foreach ((LinearForm form, int[] generator) in _comparisons)
            {
                point = form.At(point) < -0.5 ? Permuted(point, generator) : point;
            }

            if (point == before)
            {
                return point;
            }
        }

        return null;
    }

    private static double[] Permuted(double[] point, int[] generator) => Array.ConvertAll(generator, image => point[image]);

    /// <summary>The first digits of x, less those of its image under the generator, as numbers.</summary>
    private LinearForm Compare(int[] generator, int[] order, FormAccumulator sum)
    {
        List<int> digits = [];
        double weight = 1;
        double Radix(int j) => Math.Floor(_problem.Upper[j]) - Math.Ceiling(_problem.Lower[j]) + 1;

        // The second variable of a swapped pair decides nothing once the first has tied.
        foreach (int j in order.Where(j => generator[j] != j && !(generator[generator[j]] == j && digits.Contains(generator[j]))))
        {
            if (!_problem.IsInteger[j] || Radix(j) < 2 || (digits.Count > 0 && weight * Radix(j) > LargestWeight))
            {
                break;
            }

            weight *= digits.Count > 0 ? Radix(j) : 1;
            digits.Add(j);
        }

        for (int k = 0; k < digits.Count; k++)
        {
            weight /= k > 0 ? Radix(digits[k]) : 1;
            sum.Add(digits[k], weight);
            sum.Add(generator[digits[k]], -weight);
        }

        return sum.Take();
    }

    /// <summary>Walks a value back along a chain of generators from the leader to its variable.</summary>
    private double[] BringToLeader(double[] point, int variable, Orbit orbit)
    {
        Dictionary<int, (int From, int[] Generator)> arrivals = [];
        for (var reached = new Queue<int>([orbit.Leader]); !arrivals.ContainsKey(variable);)
        {
            int from = reached.Dequeue();
            foreach (int[] generator in _group.Generators.AsSpan(0, orbit.GeneratorCount))
            {
                if (arrivals.TryAdd(generator[from], (from, generator)))
                {
                    reached.Enqueue(generator[from]);
                }
            }
        }

        for (; variable != orbit.Leader; variable = arrivals[variable].From)
        {
            point = Permuted(point, arrivals[variable].Generator);
        }

        return point;
    }
}
