using Thalweg.Expressions;

namespace Thalweg.Search.Complex;

/// <summary>Writes the constraints of the conic relaxation over a box, all of them or those of a neighbourhood.</summary>
/// <remarks>
/// It begins with a second-order cone on each minor of the model. Once escalated, cliques are kept semidefinite, which for all
/// the cliques of a chordal graph is as strong as W being so (Grone et al. 1984). Those that are too large get minors and cuts.
/// </remarks>
internal sealed class RelaxationWriter(LiftedModel model, CliqueCuts cuts, LiftedWatch? watch, bool hasHulls)
{
    private readonly FormAccumulator _sum = new();

    /// <summary>The constraints, with no objective.</summary>
    /// <param name="box">The box.</param>
    /// <param name="largestSemidefinite">The largest dimension of a semidefinite clique; null to use no cliques at all.</param>
    /// <param name="hubs">The hubs whose currents are bounded.</param>
    /// <param name="part">The neighbourhood, or null for everything.</param>
    public ConicAssembly Write(PolarBox box, int? largestSemidefinite, Hub[] hubs, Neighbourhood? part)
    {
        var assembly = new ConicAssembly(model, box, watch, enforcesVariables: part is not null);
        foreach (Row row in model.Rows.Where(row => part?.Holds(row.Body) != false))
        {
            assembly.AddRow(ComplexSwitches.Relaxation, row.Body, row.Lower, row.Upper);
        }

        bool[] isCovered = new bool[model.Minors.Length];
        Hub[] usable = [.. hubs.Where(hub => hub.HasCuts(model, box) && part?.Holds(hub.Current) != false)];
        IEnumerable<Clique> cliques = largestSemidefinite is null ? [] : part?.PartsOf(model.Cliques) ?? model.Cliques;
        cliques = cliques.Concat(usable.Select(hub => hub.Clique).Where(clique => clique.Size > 2));
        foreach (Clique clique in Clique.Maximal(cliques.Where(clique => clique.Dimension <= largestSemidefinite)))
        {
            assembly.AddClique(clique);
            foreach (int minor in clique.Minors.Where(minor => minor >= 0))
            {
                isCovered[minor] = true;
            }
        }

        foreach ((int k, Minor minor) in model.Minors.Take(model.ChordalMinors).Index())
        {
            if ((largestSemidefinite is null && minor.Weight == 0) || part?.Holds(minor) == false)
            {
                continue;
            }

            if (!isCovered[k])
            {
                assembly.AddMinor(minor);
            }

            if (hasHulls && (minor.Weight > 0 || minor.Second == model.Unit))
            {
                EnvelopeRows.Add(model, minor, box, assembly);
            }
        }

        foreach (Disc disc in model.Discs.Where(disc => hasHulls && part?.Holds(model.Minors[disc.Minor]) != false))
        {
            if (disc.Cut(model, box) is { } cut)
            {
                assembly.AddCut(ComplexSwitches.Hull, model.Minors[disc.Minor], cut);
            }
        }

        foreach (LinearForm cut in usable.SelectMany(hub => hub.Cuts(model, box, _sum)))
        {
            assembly.AddRow(ComplexSwitches.Hubs, cut, double.NegativeInfinity, 0);
        }

        foreach (LiftedCone cone in model.Cones.Concat(cuts.All).Where(cone => part is null || IsWritten(cone, assembly)))
        {
            assembly.AddCone(cone);
        }

        return assembly;
    }

    /// <summary>Whether a cone speaks only of columns that are there already, but for the one that it defines.</summary>
    private static bool IsWritten(LiftedCone cone, ConicAssembly assembly) =>
        cone.Parts.Concat(cone.IsEpigraph ? [] : [cone.Left, cone.Right ?? LinearForm.Zero])
            .All(form => Array.TrueForAll(form.Nodes, assembly.IsUsed));
}
