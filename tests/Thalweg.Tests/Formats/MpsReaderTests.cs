using static Thalweg.Tests.Formats.ScratchFolder;

namespace Thalweg.Tests.Formats;

/// <summary>In the files here, | stands for a line end.</summary>
public class MpsReaderTests
{
    /// <summary>Eight lines: min x + 2 y with c: x + y &lt;= 0.</summary>
    private const string Start = "NAME|ROWS| N obj| L c|COLUMNS| x obj 1 c 1| y obj 2 c 1| z c 0|";

    [Theory]
    [InlineData("UP b x 4", "x 0..4")]
    [InlineData("up x 4", "x 0..4")]
    [InlineData("LO b x -1.5D1", "x -15..inf")]
    [InlineData("FX b x 2", "x 2..2")]
    [InlineData("FR b x", "x -inf..inf")]
    [InlineData("FR x", "x -inf..inf")]
    [InlineData("UP b x 3| MI b x", "x -inf..3")]
    [InlineData("UP b x 3| PL b x", "x 0..inf")]
    [InlineData("BV b x", "int x 0..1")]
    [InlineData("BV x 1", "int x 0..1")]
    [InlineData("LI b x 2", "int x 2..inf")]
    [InlineData("UI b x 7", "int x 0..7")]
    [InlineData("SC b x 9| LO b x 2", "semi x 2..9")]
    [InlineData("LO b x 2| SC b x", "semi x 2..inf")]
    [InlineData("SI b x 9| LO b x 2", "semi int x 2..9")]
    [InlineData("LO b x -1e20| UP b x Infinity", "x -inf..inf")]
    [InlineData("UP b x -2", "x -inf..-2", "negative upper bound")]
    [InlineData("UP b x -2| LO b x 0", "x 0..-2", "lower bound is above")]
    [InlineData("UP b x 4| UP other x 1", "x 0..4", "only the first set in BOUNDS")]
    public void Bounds_of_each_type_are_read(string bounds, string expected, string? warning = null) =>
        Assert.StartsWith(expected + ",", Read($"{Start}BOUNDS| {bounds}|ENDATA", warning).Columns());

    [Theory]
    [InlineData("", "int x 0..1", "taken as binary")]
    [InlineData(" LO b x 3|", "int x 3..inf", null)]
    [InlineData(" SC b x 9|", "semi int x 0..9", "stays integer")]
    [InlineData(" PL b x|", "int x 0..inf", null)]
    public void A_marked_integer_is_binary_unless_it_has_a_bound(string bounds, string expected, string? warning) => Assert.Equal(
        expected + ", y 0..inf",
        Read($"ROWS| N o|COLUMNS| m 'MARKER' 'INTORG'| x o 1| m 'MARKER' 'INTEND'| y o 1|BOUNDS|{bounds}ENDATA", warning)
            .Columns());

    [Theory]
    [InlineData("L", "-2", "3..5")]
    [InlineData("L", "0", "5..5")]
    [InlineData("G", "-2", "5..7")]
    [InlineData("E", "2", "5..7")]
    [InlineData("E", "-2", "3..5")]
    [InlineData("E", "1e30", "5..inf")]
    public void A_range_widens_a_row_by_its_type(string type, string range, string expected) =>
        Assert.Equal("c " + expected, Read($"ROWS| {type} c|COLUMNS| x c 1|RHS| r c 5|RANGES| c {range}|ENDATA").Rows());

    [Theory]
    [InlineData("OBJSENSE MAX")]
    [InlineData("objsense|    maximize")]
    [InlineData("OBJSENSE|MAX")]
    public void The_sense_may_follow_on_the_same_line_or_the_next(string sense) =>
        Assert.Equal(ObjectiveSense.Maximize, Read(Start.Replace("NAME", "NAME a b|" + sense) + "ENDATA").Sense);

    [Fact]
    public void A_right_side_on_the_objective_is_its_negated_constant() =>
        Assert.Equal(10, Read(Start + "RHS| r obj -7|ENDATA").ObjectiveAt(1, 1, 0));

    [Theory]
    [InlineData("", 1)]
    [InlineData("OBJNAME| b|", 2)]
    public void The_objective_is_the_first_free_row_unless_one_is_named(string name, double expected)
    {
        Model model = Read($"{name}ROWS| N a| N b|COLUMNS| x a 1 b 2|ENDATA", "is dropped");
        Assert.Equal((expected, 0), (model.ObjectiveAt(1), model.Constraints.Count));
    }

    [Theory]
    [InlineData("QUADOBJ| x x 4| y x 3", 34, 5)]
    [InlineData("QMATRIX| x x 4| x y 3| y x 3", 34, 5)]
    [InlineData("QSECTION obj| x x 4| x y 3", 34, 5)]
    [InlineData("QSECTION c| x x 4| x y 3", 8, 31)]
    [InlineData("QCMATRIX c| x x 4| x y 3| y x 3", 8, 57)]
    [InlineData("QMATRIX| x y 3", 17, 5, "only one triangle")]
    [InlineData("QUADOBJ| x y 3| y x 3", 44, 5, "the two are added")]
    [InlineData("QSECTION obj| x y 3| y x 3", 26, 5, "whole matrix")]
    public void Quadratic_sections_have_their_own_factors(string section, double objective, double row, string? warning = null)
    {
        Model model = Read($"{Start}{section}|ENDATA", warning);
        Assert.Equal((objective, row), (model.ObjectiveAt(2, 3, 0), model.RowsAt(2, 3, 0)[0]));
    }

    [Theory]
    [InlineData(" S2 s| x 3| y 1| z 2| S1 t| x 1| y 2")]
    [InlineData(" S2 SOS s1 1| s1 x 3| s1 y 1| s1 z 2| S1 SOS s2 1| s2 x 1| s2 y 2")]
    [InlineData(" S2 s 5| s x:3| y:1| z:2| S1| x| y")]
    public void Ordered_sets_are_sorted_by_weight_in_each_dialect(string sets) =>
        Assert.Equal("S2 y z x, S1 x y", Read($"{Start}SOS|{sets}|ENDATA").Sets());

    [Fact]
    public void An_indicator_switches_its_row() =>
        Assert.Equal("c -inf..0 if !z", Read(Start + "BOUNDS| BV b z|INDICATORS| IF c z 0|ENDATA").Rows());

    [Fact]
    public void Lazy_rows_are_constraints() =>
        Assert.Equal("a -inf..0, b 0..inf", Read("ROWS| L a|LAZYCONS| G b|COLUMNS| x a 1 b 1|ENDATA").Rows());

    [Fact]
    public void Repeated_entries_are_added() =>
        Assert.Equal(3, Read("ROWS| N o|COLUMNS| x o 1| x o 2|ENDATA", "they are added").ObjectiveAt(1));

    [Fact]
    public void Names_may_be_numbers_or_keywords_and_records_may_start_at_the_margin()
    {
        Model model = Read("ROWS|L 1|G RHS $ a comment|COLUMNS|BOUNDS 1 2 RHS 3|1 1 5 $ another|RHS|1 1 7|RHS 9|ENDATA");
        Assert.Equal("1 -inf..7, RHS 9..inf", model.Rows());
        Assert.Equal([7, 3], model.RowsAt(1, 1));
    }

    [Fact]
    public void Names_with_spaces_are_read_by_column_position()
    {
        const string Text = """
            NAME          FIXED FORM
            ROWS
             N  the cost
             L  Größe  1
            COLUMNS
                MARK 1    'MARKER'                 'INTORG'
                für 1     the cost           1.5   Größe  1            2.
            RHS
                          Größe  1            8.
            BOUNDS
             UP BND 1     für 1               3.
            ENDATA
            """;
        Model model = Read(Text);
        Assert.Equal(("int für 1 0..3", "Größe  1 -inf..8", 3.0), (model.Columns(), model.Rows(), model.ObjectiveAt(2)));
        AssertRefused("m.mps", Text.Replace("3.", "3x"), 11, "found '3x'");
    }

    [Fact]
    public void Notes_after_the_end_and_a_sense_in_a_comment_draw_warnings()
    {
        Assert.Single(Read(Start + "ENDATA|IMPORTANCES|x 2", "after ENDATA").Constraints);
        Assert.Equal(ObjectiveSense.Minimize, Read($"*SENSE:Maximize|{Start}ENDATA", "without OBJSENSE").Sense);
    }

    [Theory]
    [InlineData("", 8, "ends without ENDATA")]
    [InlineData(" w d 1", 9, "the row 'd' is not in ROWS")]
    [InlineData(" w c NaN", 9, "expected a number, found 'NaN'")]
    [InlineData(" w c 1,5", 9, "found '1,5'")]
    [InlineData(" w c inf", 9, "finite")]
    [InlineData(" w c 1 obj", 9, "one or two rows with values")]
    [InlineData(" m 'MARKER' 'SOSORG'", 9, "the marker 'SOSORG' is not supported")]
    [InlineData("ROWS| G c", 10, "declared twice")]
    [InlineData("RHS| r c -1e30|ENDATA", 10, "-infinity")]
    [InlineData("BOUNDS| XX b x 1", 10, "unknown bound type 'XX'")]
    [InlineData("BOUNDS| UP b w 1", 10, "the column 'w' is not in COLUMNS")]
    [InlineData("BOUNDS| UP b x", 10, "a bound with a value")]
    [InlineData("CSECTION k 0 QUAD", 9, "the section 'CSECTION' is not supported")]
    [InlineData("GENCONS", 9, "the section 'GENCONS' is not supported")]
    [InlineData("OBJSENSE UP", 9, "MIN or MAX")]
    [InlineData("SOS| S1 s| x 1| x 2|ENDATA", 10, "'x' twice")]
    [InlineData("INDICATORS| IF c z 1|ENDATA", 10, "'z' is not binary")]
    [InlineData("ENDATA|QUADOBJ| x x 1|ENDATA", 10, "must come before ENDATA")]
    public void A_fault_is_refused_with_its_line_and_cause(string rest, int line, string cause) =>
        AssertRefused("m.mps", (Start + rest).Replace('|', '\n'), line, cause);

    private static Model Read(string text, string? warning = null) => Load("m.mps", text.Replace('|', '\n')).Expecting(warning);
}
