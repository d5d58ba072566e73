namespace Thalweg.Formats;

/// <summary>What the answer to an .nl file must echo from its header.</summary>
/// <param name="Options">The options of the first line without their count: 1, 1, 0 for "g3 1 1 0".</param>
/// <param name="Variables">The number of variables.</param>
/// <param name="Constraints">The number of constraints.</param>
/// <param name="BoundTolerance">AMPL's vbtol, which follows the options when the second of them is 3.</param>
internal sealed record NlHeader(IReadOnlyList<int> Options, int Variables, int Constraints, double? BoundTolerance = null);
