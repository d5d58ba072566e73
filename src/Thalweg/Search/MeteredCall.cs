using Thalweg.Numerics;

namespace Thalweg.Search;

/// <summary>
/// Charges the time and work until it is disposed to a method, and names that method as the author of deductions.
/// </summary>
internal readonly struct MeteredCall : IDisposable
{
    private readonly SearchState _search;
    private readonly Method.Call _call;
    private readonly long _workBefore;

    public MeteredCall(SearchState search, ISearchMethod method)
        : this(search, method.Name)
    {
    }

    public MeteredCall(SearchState search, string name)
    {
        _search = search;
        Method = search.Log[name];
        _call = Method.Begin();
        _workBefore = search.Work;
        search.Domain.Reasoner = name;
    }

    public Method Method { get; }

    public void Dispose()
    {
        Method.Work += _search.Work - _workBefore;
        _call.Dispose();
    }
}
