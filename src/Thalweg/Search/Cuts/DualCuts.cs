using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Numerics.Dense;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// Turns the duals of a conic solve into cuts, which hold the relaxation to that solve's bound or to its proof of infeasibility
/// (Coey, Lubin and Vielma 2020). The dual of a matrix gives a cut for each of its eigenvectors.
/// </summary>
internal sealed class DualCuts(SearchState search)
{
    public const string Name = "cuts.cone-duals";

    /// <summary>A dual or an eigenvalue this far below the largest of the solve belongs to a cone that does not bind.</summary>
    private const double Slack = 1e-6;

    private const int MostEigenvectors = 30;

    private readonly RowBuilder _row = new(search.Formulation.ColumnCount);
    private readonly SymmetricEigensolver _eigensolver = new(new(1, Deadline.None));
    private readonly DualCut?[] _builders = new DualCut?[search.Problem.Cones.Length];

    /// <param name="solved">The cones of the solve. Those with an origin have the shape of that cone of the search.</param>
    /// <param name="duals">Their duals.</param>
    /// <param name="onlyMatrices">Whether tangents at the solve's point will serve the vector cones.</param>
    public void Add(ConeRow[] solved, double[][] duals, bool onlyMatrices)
    {
        if (!search.Log[Name].Enabled)
        {
            return;
        }

        using var call = new MeteredCall(search, Name);
        search.Relaxation.Sync([]);
        double least = Slack * duals.Select(dual => DenseKernels.MaxNorm(dual)).DefaultIfEmpty().Max();
        for (int c = 0; c < duals.Length && !search.Deadline.Expired; c++)
        {
            if (solved[c].Origin is not (>= 0 and int origin) || !(DenseKernels.MaxNorm(duals[c]) > least)
                || !Array.TrueForAll(duals[c], double.IsFinite))
            {
                continue;
            }

            ConeRow cone = search.Problem.Cones[origin];
            DualCut builder = _builders[origin] ??= new(cone);
            _row.Clear();
            if (cone.Kind == ConeKind.Semidefinite)
            {
                call.Method.Successes += AddEigenvectors(cone, builder, duals[c], least);
            }
            else if (!onlyMatrices && builder.TryAdd(duals[c], search.Formulation.Bounds, _row))
            {
                call.Method.Successes += TryKeep(cone) ? 1 : 0;
            }
        }
    }

    private int AddEigenvectors(ConeRow cone, DualCut builder, double[] dual, double least)
    {
        int order = cone.Shape.Order, added = 0;
        _eigensolver.Decompose(new(dual, order, order));
        search.AddWork(4L * order * order * (order + 30));
        for (int k = order - 1; k >= Math.Max(0, order - MostEigenvectors) && _eigensolver.Values[k] > least; k--)
        {
            _row.Clear();
            builder.AddRankOne(_eigensolver.Vectors.Column(k), search.Formulation.Bounds, _row);
            added += TryKeep(cone) ? 1 : 0;
        }

        return added;
    }

    private bool TryKeep(ConeRow cone)
    {
        search.AddWork(100 + (10 * cone.Size));
        return _row.TryFinish(search.Formulation.Bounds) && _row.Count > 0 && search.Estimators.AddCut(_row, Name);
    }
}
