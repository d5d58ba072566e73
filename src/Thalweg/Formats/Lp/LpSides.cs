namespace Thalweg.Formats.Lp;

/// <summary>The comparisons of rows and bounds, which can stand on either side or on both.</summary>
internal static class LpSides
{
    /// <summary>The comparison that says the same with its sides swapped.</summary>
    public static LpTokenKind Mirror(LpTokenKind comparison) => comparison switch
    {
        LpTokenKind.AtMost => LpTokenKind.AtLeast,
        LpTokenKind.AtLeast => LpTokenKind.AtMost,
        _ => comparison,
    };

    public static LpTokenKind TakeSecond(LpLexer lexer, LpTokenKind first) =>
        first != LpTokenKind.Equal && lexer.Current.Kind == first
            ? lexer.Take().Kind
            : throw lexer.Error("the two comparisons of a range must both be <= or both be >=");
}
