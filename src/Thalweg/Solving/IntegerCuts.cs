using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>The cuts and the learning that rest on integrality.</summary>
internal static class IntegerCuts
{
    public static IReadOnlyList<MethodSwitch> Methods { get; } = [];

    public static ISeparator[] Separators(Formulation formulation, MethodLog log) => [];

    public static ILearner[] Learners(Formulation formulation) => [];
}
