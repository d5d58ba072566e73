namespace Thalweg.Formats.Mps;

internal enum MpsSection
{
    None,
    Name,
    ObjectiveSense,
    ObjectiveName,
    Rows,
    UserCuts,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    OrderedSets,
    Indicators,

    /// <summary>One triangle of Q in the objective's x'Qx / 2.</summary>
    QuadObj,

    /// <summary>All of Q in the objective's x'Qx / 2.</summary>
    QMatrix,

    /// <summary>One triangle of Q in a named row's x'Qx / 2.</summary>
    QSection,

    /// <summary>All of Q in a named row's x'Qx.</summary>
    QcMatrix,
    Unsupported,
    End,
}
