using Thalweg.Numerics;

namespace Thalweg.Modeling;

/// <summary>The current node of a search, by the indices of the model's variables that presolve was told to keep.</summary>
internal interface INodeView
{
    int Depth { get; }

    Interval Bounds(int variable);

    /// <summary>The value at the relaxation's point.</summary>
    double Value(int variable);

    /// <summary>Takes in that the variable lies in a range; false if that leaves nothing.</summary>
    bool Tighten(int variable, Interval range);
}
