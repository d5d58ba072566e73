using System.Text;
using Thalweg.Modeling;
using Thalweg.Verification;
using static Thalweg.Tests.Formats.ScratchFolder;
using static Thalweg.Tests.Solving.Solves;

namespace Thalweg.Tests.Formats;

public class ConicReaderTests
{
    /// <summary>Minimise x1 + 4 x2 with x1 x2 &gt;= 9 and x1 &lt;= 5.5, for a whole x1.</summary>
    private const string Sdpa = """
        "a comment
        2 = mDIM
        2 = nBLOCK
        (2, -1) = bLOCKsTRUCT
        {1.0,
         4.0}
        0 1 1 2 3.0
        1 1 1 1 1.0
        2 1 2 2 1.0
        0 2 1 1 -5.5
        1 2 1 1 -1
        *INTEGER
        *1
        """;

    /// <summary>Minimise x0 + trace X + 1 with X21 = 1.5 and the matrix (x0, 2; 2, 1) semidefinite.</summary>
    private const string Matrices = """
        VER
        3
        OBJSENSE
        MIN
        PSDVAR
        1
        2
        VAR
        1 1
        F 1
        PSDCON
        1
        2
        CON
        1 1
        L= 1
        OBJFCOORD
        2
        0 0 0 1
        0 1 1 1
        OBJACOORD
        1
        0 1
        OBJBCOORD
        1
        FCOORD
        1
        0 0 1 0 1
        BCOORD
        1
        0 -3
        HCOORD
        1
        0 0 0 0 1
        DCOORD
        2
        0 1 0 2
        0 1 1 1
        """;

    [Fact]
    public void Sdpa_blocks_become_cones_and_rows_and_the_extension_marks_integers()
    {
        Model model = Load("m.dat-s", Sdpa).Expecting(null);
        Assert.Equal("int x1 -inf..inf, x2 -inf..inf", model.Columns());
        Assert.Equal("block1", Assert.Single(model.Cones).Name);
        AssertOptimum(5 + (4 * 9 / 5.0), model);
    }

    [Fact]
    public void An_element_given_in_both_triangles_counts_once() =>
        AssertOptimum(12.2, Load("m.dat-s", Sdpa + "\n0 1 2 1 3.0").Expecting("given twice"));

    [Theory]
    [InlineData("2 = mDIM", "2000000000", 2, "cut short")]
    [InlineData("(2, -1)", "(2000000000, -1)", 4, "the limit for a file of this size")]
    [InlineData("4.0}", "4,5}", 6, "beyond the 2 declared")]
    [InlineData("0 1 1 2 3.0", "0 1 1 3 3.0", 7, "a column from 1 to 2")]
    [InlineData("0 1 1 2 3.0", "0 1 1 2 3,5", 7, "expected the end of the line")]
    [InlineData("1 1 1 1 1.0", "0 1 2 1 1.0", 8, "given before, with another value")]
    [InlineData("(2, -1)", "(-2, -1)", 7, "block 1 is diagonal")]
    [InlineData("*1", "*3", 13, "no variable '3'")]
    [InlineData("*INTEGER", "*RANK1", 12, "rank-one constraints are not supported")]
    public void A_fault_in_an_sdpa_file_is_named_with_its_line(string good, string bad, int line, string cause) =>
        AssertRefused("m.dat-s", Sdpa.Replace(good, bad, StringComparison.Ordinal), line, cause);

    [Fact]
    public void A_cbf_coefficient_off_the_diagonal_stands_for_both_elements()
    {
        Model model = Load("m.cbf.gz", Gzip(Encoding.UTF8.GetBytes(Matrices))).Expecting(null);
        Assert.Equal(["x0", "X0[0,0]", "X0[1,0]", "X0[1,1]"], model.Variables.Select(variable => variable.Name));
        AssertOptimum(4 + 3 + 1, model);
    }

    [Theory]
    [InlineData("Q", new[] { 5, 3, 4.0 })]
    [InlineData("QR", new[] { 1, 8, 4.0 })]
    [InlineData("EXP", new[] { 2 * Math.E, 2, 2 })]
    [InlineData("EXP*", new[] { 2 / Math.E / Math.E, 2, -2 })]
    [InlineData("@0:POW", new[] { 16, 1, -2.0 })]
    [InlineData("@0:POW*", new[] { 4, 0.75, 2 })]
    [InlineData("@1:POW", new[] { 1, 5, 25, 3, 4.0 })]
    public void Each_cbf_cone_has_its_boundary_where_the_format_puts_it(string cone, double[] point)
    {
        Model model = Load("m.cbf", $"{Powers}VAR\n{point.Length} 1\n{cone} {point.Length}\n").Expecting(null);
        var checker = new PointChecker(new ModelSnapshot(model));
        Assert.True(checker.Check(point).IsFeasible);
        Assert.False(checker.Check([0.999 * point[0], .. point[1..]]).IsFeasible);
    }

    [Fact]
    public void A_power_cone_with_many_entries_is_solved_as_a_chain()
    {
        // The norm of (x3, x4) is at most the geometric mean of 1, 5 and 25.
        Model model = Load("m.cbf", $"{Powers}VAR\n5 1\n@1:POW 5\n").Model;
        double[] optimum = [1, 5, 25, 3, 4];
        Array.ForEach([0, 1, 2], j => model.Variables[j].Upper = optimum[j]);
        model.Maximize((3 * model.Variables[3]) + (4 * model.Variables[4]));
        AssertOptimum(25, model, Without() with { DebugSolution = optimum });
    }

    [Theory]
    [InlineData("VER\n3", "VER\n4", 2, "a version from 1 to 3")]
    [InlineData("VER\n3\n", "", 1, "the keyword VER")]
    [InlineData("OBJSENSE\nMIN\n", "", null, "no OBJSENSE")]
    [InlineData("PSDVAR\n1\n2", "PSDVAR\n1\n150000", 7, "order 150000 takes 11250075000 variables")]
    [InlineData("1 1\nF 1", "2000000000 1\nF 2000000000", 9, "the limit for a file of this size")]
    [InlineData("F 1", "F 2", 10, "hold 2 variables, not the 1 declared")]
    [InlineData("F 1", "EXP 1", 10, "cannot have size 1")]
    [InlineData("F 1", "SVECPSD 1", 10, "'SVECPSD' is not supported")]
    [InlineData("F 1", "@0:POW 1", 10, "no POWCONES section")]
    [InlineData("OBJFCOORD\n2", "OBJFCOORD\n1", 20, "expected a keyword")]
    [InlineData("OBJBCOORD", "OBJACOORD", 24, "a second OBJACOORD")]
    [InlineData("0 -3", "1 -3", 31, "a row from 0 to 0")]
    [InlineData("DCOORD\n2", "DCOORD\n3", 38, "cut short")]
    public void A_fault_in_a_cbf_file_is_named_with_its_line(string good, string bad, int? line, string cause) =>
        AssertRefused("m.cbf", Matrices.Replace(good, bad, StringComparison.Ordinal), line, cause);

    [Theory]
    [InlineData("m.cbf", Matrices)]
    [InlineData("m.dat-s", Sdpa)]
    [InlineData("m.qplib", QplibReaderTests.Mixed)]
    public void A_damaged_file_is_read_or_refused_but_never_crashes(string name, string text)
    {
        var random = new Random(5);
        string[] junk = ["", "0", "-1", "7", "1e308", "inf", "1e9", "\n", "x", "0.5"];
        for (int trial = 0; trial < 300; trial++)
        {
            int at = random.Next(text.Length);
            string damaged = text[..at] + (trial % 5 == 0 ? "" : junk[random.Next(junk.Length)] + text[(at + 1)..]);
            Assert.True(Record.Exception(() => Load(name, damaged)) is null or ModelFormatException, damaged);
        }
    }

    [Theory]
    [InlineData("qplib", "*.qplib")]
    [InlineData("cblib", "*.cbf")]
    [InlineData("sdplib", "*.dat-s")]
    public void No_public_sample_is_refused_or_draws_a_warning(string folder, string pattern)
    {
        string[] paths = Directory.GetFiles(SampleData.Require(folder), pattern);
        Assert.NotEmpty(paths);
        Assert.All(paths, path => ModelFile.Load(path, CancellationToken.None).Expecting(null));
    }

    private static string Powers => "VER\n3\nOBJSENSE\nMIN\nPOWCONES\n2 5\n2\n1\n3\n3\n2\n2\n2\nPOW*CONES\n1 2\n2\n1\n3\n";
}
