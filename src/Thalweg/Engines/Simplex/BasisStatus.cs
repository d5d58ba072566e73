namespace Thalweg.Engines.Simplex;

/// <summary>Where a column, or the activity of a row, stands in a basic solution.</summary>
internal enum BasisStatus : byte
{
    Basic,
    AtLower,
    AtUpper,

    /// <summary>
    /// Nonbasic at zero, between bounds that are infinite or so remote that standing on one would ruin the precision.
    /// </summary>
    Free,
}
