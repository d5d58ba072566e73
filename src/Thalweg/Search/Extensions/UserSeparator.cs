using Thalweg.Engines.Simplex;

namespace Thalweg.Search.Extensions;

/// <summary>Runs a user's separator.</summary>
internal sealed class UserSeparator(Extension extension, Lock turn) : UserMethod(extension, turn), ISeparator
{
    private readonly UserCuts _cuts = new();

    public bool IsDue(SearchState search, int round) => search.Status == LpStatus.Optimal;

    public int Separate(SearchState search) => Call(search, new SeparatorContext(Extension, new NodeView(search))).Cuts
        .Count(cut => _cuts.TryAdd(search, search.Settings.Variables!.RowOf(cut), Name));
}
