using static Thalweg.Tests.Formats.ScratchFolder;

namespace Thalweg.Tests.Formats;

public class QplibReaderTests
{
    internal const string Mixed = """
        sample  free text may follow
        QGQ
        Maximize
        3 # variables
        2 # constraints

        2 # quadratic terms
        2 1 4.0
        3 3 -6.0
        1.0 default cost
        1
        2 -2.5
        7.0 constant
        1
        2 3 1 10.0
        2
        1 1 1.0
        1 2 2.0
        1.0E19 infinity
        -1.79769313486232E+308
        1
        1 1.5
        1.0E19
        1
        2 8
        0
        0
        1.0E20
        1
        1 4
        0 default type
        2
        2 1
        3 2
        0
        1
        1 0.5
        0
        0
        0
        0
        1
        1 flow
        1
        2 limit
        """;

    [Fact]
    public void A_quadratic_entry_counts_half_also_off_the_diagonal()
    {
        Model model = Load("m.qplib", Mixed).Expecting(null);
        Assert.Equal(ObjectiveSense.Maximize, model.Sense);
        Assert.Equal((2 * 2 * 3) - (3 * 25) + 2 - (2.5 * 3) + 5 + 7, model.ObjectiveAt(2, 3, 5));
        Assert.Equal([8, 50], model.RowsAt(2, 3, 5));
    }

    [Fact]
    public void Defaults_types_names_and_the_files_own_infinity_apply()
    {
        Model model = Load("m.qplib", Mixed).Model;
        Assert.Equal("flow 0..4, int x2 0..inf, int x3 0..1", model.Columns());
        Assert.Equal("c1 1.5..inf, limit -inf..8", model.Rows());
        Assert.Equal([0.5, 0, 0], model.Variables.Select(variable => variable.Start!.Value));
    }

    [Fact]
    public void An_unconstrained_binary_problem_has_no_sections_for_rows_or_bounds()
    {
        Model model = Load("m.qplib", "b\nQBN\nminimize\n2\n1\n2 1 4\n0\n0\n0\n1e20\n0\n0\n0\n0\n0\n0\n").Expecting(null);
        Assert.Equal("int x1 0..1, int x2 0..1", model.Columns());
        Assert.Equal(2, model.ObjectiveAt(1, 1));
    }

    [Theory]
    [InlineData("QGQ", "QXQ", 2, "three letters")]
    [InlineData("3 # variables", "2000000000", 4, "the limit for a file of this size")]
    [InlineData("2 # quadratic terms", "2000000000", 7, "cut short")]
    [InlineData("2 1 4.0", "4 1 4.0", 8, "a variable from 1 to 3")]
    [InlineData("2 1 4.0", "2 1 4,0", 8, "expected a coefficient")]
    [InlineData("2 1 4.0", "2 1", 8, "found the end of the line")]
    [InlineData("1 flow", "1 x2", null, "two variables are named 'x2'")]
    public void A_fault_is_named_with_its_line(string good, string bad, int? line, string cause) =>
        AssertRefused("m.qplib", Mixed.Replace(good, bad, StringComparison.Ordinal), line, cause);
}
