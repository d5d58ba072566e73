using Thalweg.Engines.Simplex;
using Thalweg.Numerics;
using Thalweg.Search;

namespace Thalweg.Solving.Algorithms;

/// <summary>Solves the relaxation and cuts off its point, in turn (Kelley 1960). It leaves the domain as it is.</summary>
internal sealed class CuttingPlanes(SearchState search, params ISeparator[] separators)
{
    private const string Name = "relaxation";

    /// <summary>A ray is followed this far, in steps of a factor of 10, for a point that can be cut off.</summary>
    private const double FarthestProbe = 1e12;

    /// <summary>
    /// Returns a bound on the domain, once no cut is found or the caller, who is told of each round's number and bound, has had
    /// enough. The LP's solution is then that of its present rows.
    /// </summary>
    public double Run(Func<int, double, bool> isEnough)
    {
        double bound = double.NegativeInfinity;
        for (int round = 0; ; round++)
        {
            using (new MeteredCall(search, Name))
            {
                search.Status = search.Relaxation.Solve(double.PositiveInfinity);
            }

            if (search.Status is not (LpStatus.Optimal or LpStatus.Unbounded))
            {
                return search.Status == LpStatus.Infeasible ? double.PositiveInfinity : bound;
            }

            search.Point.Set(search.Relaxation.Lp.Primal, search.Domain);
            if (search.Status == LpStatus.Optimal)
            {
                bound = Math.Max(bound, search.Relaxation.SafeBound);
                search.Relaxation.Age();
            }

            if (isEnough(round, bound) || search.Deadline.Expired
                || !(search.Status == LpStatus.Optimal ? Separate() : SeparateRay()))
            {
                return bound;
            }

            search.Relaxation.Purge();
        }
    }

    /// <summary>Cuts off the search's point, and says whether it could.</summary>
    public bool Separate()
    {
        int added = 0;
        foreach (ISeparator separator in separators)
        {
            using var call = new MeteredCall(search, separator);
            int count = separator.Separate(search);
            call.Method.Successes += count;
            added += count;
        }

        return added > 0;
    }

    private bool SeparateRay()
    {
        double[] origin = search.Relaxation.Lp.Primal.ToArray(), ray = search.Relaxation.Lp.PrimalRay.ToArray();
        double length = ray.Max(Math.Abs);
        double size = origin.Take(search.Formulation.VariableCount).Select(Math.Abs).Append(1).Max();
        for (double distance = 2 * size; distance < FarthestProbe && length > Tolerances.OpenDomain; distance *= 10)
        {
            search.Point.Set([.. origin.Zip(ray, (start, step) => start + (distance / length * step))], search.Domain);
            if (Separate())
            {
                return true;
            }
        }

        return false;
    }
}
