using System.Runtime.CompilerServices;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>What one call of an <see cref="Extension"/> sees and can do.</summary>
/// <remarks>
/// A context serves for its own call only: afterwards its methods throw <see cref="InvalidOperationException"/>. They throw
/// <see cref="ArgumentException"/> for a variable that the extension has not declared.
/// </remarks>
public abstract class ExtensionContext
{
    private readonly Extension _extension;
    private bool _isOver;

    private protected ExtensionContext(Extension extension) => _extension = extension;

    /// <summary>Calls the extension while no other of the same solve runs.</summary>
    internal static T Call<T>(T context, Lock turn)
        where T : ExtensionContext
    {
        lock (turn)
        {
            try
            {
                ((Action<T>)context._extension.Callback)(context);
                return context;
            }
            finally
            {
                context._isOver = true;
            }
        }
    }

    private protected void RequireCurrent()
    {
        if (_isOver)
        {
            throw new InvalidOperationException($"The context of '{_extension}' is used after its call has returned.");
        }
    }

    private protected int IndexOf(Variable variable, [CallerArgumentExpression(nameof(variable))] string? name = null)
    {
        RequireCurrent();
        return _extension.Declares(Require.OwnedBy(_extension.Owner, variable, name).Index)
            ? variable.Index
            : throw new ArgumentException($"The extension '{_extension}' has not declared the variable '{variable}'.", name);
    }

    private protected LinearRelation Linearize(
        Relation relation, [CallerArgumentExpression(nameof(relation))] string? name = null)
    {
        RequireCurrent();
        ArgumentNullException.ThrowIfNull(relation, name);
        Require.OwnedBy(_extension.Owner, relation.Body, name);
        LinearRelation linear = LinearRelation.Of(relation)
            ?? throw new ArgumentException("The relation must be linear, with finite coefficients.", name);
        foreach (int variable in linear.Variables.Where(variable => !_extension.Declares(variable)))
        {
            IndexOf(_extension.Owner.Variables[variable], name);
        }

        return linear;
    }
}
