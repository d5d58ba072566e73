using System.Globalization;

namespace Thalweg.Structure.Symmetry;

/// <summary>The variables to which the first so many generators, which fix all earlier leaders, can take a leader.</summary>
internal sealed record Orbit(int Leader, int[] Followers, int GeneratorCount);

/// <summary>Permutations of the variables that leave a problem as it is, as a chain of stabilisers (Sims 1970).</summary>
/// <param name="Generators">Each gives the image of every variable.</param>
/// <param name="Orbits">The chain, from the whole group down.</param>
/// <param name="IsComplete">False if the search was cut short, so that there may be more.</param>
/// <param name="Work">What the search cost.</param>
internal sealed record SymmetryGroup(int[][] Generators, Orbit[] Orbits, bool IsComplete, long Work)
{
    private const double LargestExactOrder = 1e15;

    public bool IsTrivial => Orbits.Length == 0;

    /// <summary>The number of symmetries, which may overflow to infinity.</summary>
    public double Order => Orbits.Aggregate(1.0, (order, orbit) => order * (orbit.Followers.Length + 1));

    public string Describe()
    {
        if (IsTrivial)
        {
            return IsComplete ? "none" : "none found";
        }

        double digits = Orbits.Sum(orbit => Math.Log10(orbit.Followers.Length + 1));
        int moved = Enumerable.Range(0, Generators[0].Length).Count(j => Array.Exists(Generators, images => images[j] != j));
        string order = Order < LargestExactOrder ? Order.ToString("F0", CultureInfo.InvariantCulture)
            : $"about 1e{(int)Math.Round(digits)}";
        return $"a group of order {order}{(IsComplete ? "" : " or more")} on {moved} variables";
    }
}
