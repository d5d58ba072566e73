namespace Thalweg.Search.Extensions;

/// <summary>One worker's way to an extension. The lock is shared by all the extensions of a solve.</summary>
internal abstract class UserMethod(Extension extension, Lock turn) : ISearchMethod
{
    /// <summary>
    /// What a call is taken to cost, and each declared variable in it, since the work of users' code cannot be counted.
    /// </summary>
    private const int CallWork = 500, VariableWork = 20;

    private readonly long _work = CallWork + ((long)VariableWork * extension.Variables.Count);

    public string Name => extension.MethodName;

    protected Extension Extension => extension;

    protected T Call<T>(SearchState search, T context)
        where T : ExtensionContext
    {
        search.AddWork(_work);
        return ExtensionContext.Call(context, turn);
    }
}
