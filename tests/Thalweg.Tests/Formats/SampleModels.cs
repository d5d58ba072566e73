namespace Thalweg.Tests.Formats;

/// <summary>One small model in each format.</summary>
internal static class SampleModels
{
    /// <summary>max x1 x2 + 1.5 x3 with d + d + x3 &lt;= 7.5 for d = 2 x1 + x2^2, and x1 - x2 = 0.25.</summary>
    public const string Nl = """
        g3 1 1 0	# problem sample
         3 2 1 0 1	# vars, constraints, objectives, ranges, eqns
         1 1
         0 0
         2 2 2
         0 0 0 1
         0 1 0 0 0
         5 3
         0 0
         0 1 0 0 0
        S0 2 sosno
        0 -4
        1 -4
        S4 1 ref
        0 2.5
        V3 1 0
        0 2
        o5	#^
        v1
        n2
        C0
        o0
        v3
        v3
        C1
        n0
        O0 1
        o2
        v0
        v1
        d1
        0 3
        x1
        1 0.5
        r
        1 7.5
        4 0.25
        b
        0 -1 1e20
        3
        2 1
        k2
        2
        4
        J0 3
        0 0
        1 0
        2 1
        J1 2
        0 1
        1 -1
        G0 3
        0 0
        1 0
        2 1.5

        """;

    public const string Mps = """
        * A comment
        NAME          SAMPLE
        ROWS
         N  cost
         L  café
         G  need
        COLUMNS
            x         cost               1.5   café               2.5
            x         need                 1
            M         'MARKER'                 'INTORG'
            größe     cost                -2   need                 3
            M         'MARKER'                 'INTEND'
        RHS
            rhs       café               7.5   need              0.25
        BOUNDS
         UP bnd       größe                4
        QUADOBJ
            x         größe              0.5
        ENDATA

        """;

    public const string Lp = """
        \ A comment
        Minimize
         cost: 1.5 x - 2 größe + [ x * größe ] / 2
        Subject To
         café: 2.5 x <= 7.5
         need: x + 3 größe >= 0.25
        Bounds
         größe <= 4
        Generals
         größe
        End

        """;

    public static string Of(string name) => Path.GetExtension(name) switch
    {
        ".nl" => Nl,
        ".lp" => Lp,
        _ => Mps,
    };
}
