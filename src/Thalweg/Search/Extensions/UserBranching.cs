using Thalweg.Engines.Simplex;
using Thalweg.Modeling;
using Thalweg.Search.Branching;

namespace Thalweg.Search.Extensions;

/// <summary>Runs a user's branching rule.</summary>
internal sealed class UserBranching(Extension extension, Lock turn, ModelSnapshot model)
    : UserMethod(extension, turn), IBranchingRule
{
    public Split? Choose(SearchState search)
    {
        var context = new BranchingContext(Extension, new NodeView(search), model);
        if (search.Status != LpStatus.Optimal || Call(search, context).Choice is not var (variable, at, upFirst))
        {
            return null;
        }

        int column = search.Settings.Variables!.ColumnOf(variable)!.Value;
        (double below, double above) = search.Formulation.IsIntegral[column] ? (Math.Floor(at), Math.Floor(at) + 1) : (at, at);
        return new Candidate(column, below, above, 0, 0).ToSplit(upFirst);
    }
}
