using static Thalweg.Tests.Formats.ScratchFolder;

namespace Thalweg.Tests.Formats;

/// <summary>In the files here, | stands for a line end.</summary>
public class LpReaderTests
{
    [Fact]
    public void A_sign_before_a_bracket_applies_to_its_terms() =>
        Assert.Equal(-800, Read("minimize| - [ x ^ 2 ] / 2|bounds| 0 <= x <= 40|end").ObjectiveAt(40));

    [Fact]
    public void Cross_terms_are_halved_only_in_the_objective_wherever_lines_break()
    {
        string[] tokens = ("min obj : [ 2 x * y ] / 2 + 1 subject to c : [ 2 x * y ] <= 4 d : - 1 <= 3 x - y <= 2 "
            + "e : b = 1 -> x >= 2 bounds - 1 <= x <= 5 y free binary b sos s : S1 :: x : 2 y : 1 end").Split(' ');
        IEnumerable<string> layouts = Enumerable.Range(0, tokens.Length)
            .Select(k => $"{string.Join(' ', tokens[..k])}|{string.Join(' ', tokens[k..])}")
            .Append(string.Join('|', tokens));
        foreach (Model model in layouts.Select(text => Load("m.lp", text.Replace('|', '\n')).Model))
        {
            Assert.Equal(16, model.ObjectiveAt(3, 5, 0));
            Assert.Equal([30, 4, 3], model.RowsAt(3, 5, 0));
            Assert.Equal("c -inf..4, d -1..2, e 2..inf if b", model.Rows());
            Assert.Equal(("x -1..5, y -inf..inf, int b 0..1", "S1 y x"), (model.Columns(), model.Sets()));
        }
    }

    [Theory]
    [InlineData("3x+2e1y-1", 65)]
    [InlineData("- -x + -2 y + .5 x + 2 + 1", 0)]
    [InlineData("2 * x + 0 y", 4)]
    [InlineData("x + [x^2 - 4 x*y + 2 y * y]/2", 1)]
    [InlineData("[ 2 x y ] / 2 - [ x ^2 ] / 2", 4)]
    [InlineData("x[1,-2] + [x[1,-2]*y(a_b)]/2", 5)]
    [InlineData("[ x * y ]", 6, "no / 2")]
    [InlineData("x/2 + 0 y", 2, "part of a name")]
    public void Objectives_have_their_values_at_two_and_three(string objective, double expected, string? warning = null) =>
        Assert.Equal(expected, Read($"MAXIMISE|{objective}|ST|END", warning).ObjectiveAt(2, 3));

    [Theory]
    [InlineData("x + 3 - 1 <= 5", "c1 -inf..3")]
    [InlineData("x =< 5|x => -1|x > 2|x <-5|x == 1", "c1 -inf..5, c2 -1..inf, c3 2..inf, c4 -inf..-5, c5 1..1")]
    [InlineData("r: -2 <= x + 1 <= 5|s: 5 >= 2 x >= 1", "r -3..4, s 1..5")]
    [InlineData("r: 2 <= x|s: -inf <= x <= 1e30", "r 2..inf, s -inf..inf")]
    [InlineData("r: 0 >= 1|s: <= 2", "r 1..inf, s -inf..2")]
    [InlineData("x <= 1|Lazy Constraints|l: x >= 0", "c1 -inf..1, l 0..inf")]
    [InlineData("x <= 1|User Cuts|u: x >= 0", "c1 -inf..1, u 0..inf", "ordinary constraints")]
    [InlineData("b = 0 -> x = 3|b = 1|Binaries|b", "c1 3..3 if !b, c2 1..1")]
    [InlineData("x <= 1|Bounds:|x >= -2", "c1 -inf..1, Bounds -2..inf", "read as the name of a row")]
    public void Rows_take_each_form(string rows, string expected, string? warning = null) =>
        Assert.Equal(expected, Read($"min|x|s.t.|{rows}|end", warning).Rows());

    [Theory]
    [InlineData("bounds|x free", "x -inf..inf")]
    [InlineData("bounds|x = 2", "x 2..2")]
    [InlineData("bounds|-Inf <= x <= 1e20", "x -inf..inf")]
    [InlineData("bounds|infinity >= x >= -3", "x -3..inf")]
    [InlineData("bounds|2 <= x|x <= 3|w <= 1", "x 2..3, w 0..1")]
    [InlineData("bounds|x <= -3", "x 0..-3", "lower bound is above")]
    [InlineData("general|x", "int x 0..inf")]
    [InlineData("binary|x|bounds|-5 <= x <= 0", "int x 0..0")]
    [InlineData("bounds|2 <= x <= 8|semi-continuous|x", "semi x 2..8")]
    [InlineData("bounds|2 <= x <= 8|gen|x|semis|x", "semi int x 2..8")]
    [InlineData("general|x|Binarys", "int x 0..inf, int Binarys 0..inf", "used nowhere before")]
    public void Bounds_and_types_take_each_form(string sections, string expected, string? warning = null) =>
        Assert.Equal(expected, Read($"min|x|{sections}|end", warning).Columns());

    [Fact]
    public void Keywords_serve_as_names()
    {
        Model model = Read("""
            min
             st + 2 bin + 3
             end + bounds
            st
             end: st + free >= 1
             bounds - end <= 2
             max: bin <= 3
            bounds
             bin <= 4
             free free
            general
             st
             end
            bin
             bin
            end
            """);
        Assert.Equal("int st 0..inf, int bin 0..1, int end 0..inf, bounds 0..inf, free -inf..inf", model.Columns());
        Assert.Equal("end 1..inf, c2 -inf..2, max -inf..3", model.Rows());
        Assert.Equal(7, model.ObjectiveAt(1, 1, 1, 1, 1));
    }

    [Theory]
    [InlineData("obj:", 0)]
    [InlineData("", 0)]
    [InlineData("obj: 5", 5)]
    public void The_objective_may_be_empty_or_constant(string objective, double expected)
    {
        Model model = Read($"min|{objective}|st|- x >= -1|end");
        Assert.Equal((expected, "x 0..inf", -1.0), (model.ObjectiveAt(1), model.Columns(), model.RowsAt(1)[0]));
    }

    [Fact]
    public void Sets_may_stand_among_the_rows_or_in_their_own_section()
    {
        Model model = Read("min|x + y + z|st|a: S1:: x:1 y:2|c: 2 x >= 1|sos|S2:: x:3 y:-1|z:2|b: s1:: z:1 x:2|end");
        Assert.Equal(("S1 x y, S2 y z x, S1 z x", "c 1..inf"), (model.Sets(), model.Rows()));
    }

    [Theory]
    [InlineData("x <= 1", 4, "cut short: expected End")]
    [InlineData("x <= 1|end|x >= 0", 6, "nothing after End")]
    [InlineData("x + y <= 2 z|- x <= 1|end", 4, "the row to end")]
    [InlineData("x <= y|end", 4, "expected a number, found 'y'")]
    [InlineData("x y <= 1|end", 4, "found 'y'")]
    [InlineData("x <= 1,5|end", 4, "found '1,5'")]
    [InlineData("x <= NaN|end", 4, "found 'NaN'")]
    [InlineData("x + nan <= 1|end", 4, "found 'nan'")]
    [InlineData("1e999 x <= 1|end", 4, "finite")]
    [InlineData("x >= 1e20|end", 4, "+infinity")]
    [InlineData("x−y >= 1|end", 4, "typographic")]
    [InlineData("1 <= x >= 0|end", 4, "both be <=")]
    [InlineData("[ x ^ 3 ] <= 1|end", 4, "the exponent 2")]
    [InlineData("[ x + y ] <= 1|end", 4, "* or ^")]
    [InlineData("[ x * y * x ] <= 1|end", 4, "+, - or ]")]
    [InlineData("b = 1 -> x <= 1|end", 4, "'b' is not binary")]
    [InlineData("b = 2 -> x <= 1|end", 4, "0 or 1")]
    [InlineData("b = 1 <-> x <= 1|end", 4, "<-> or <- are not supported")]
    [InlineData("General Constraints|g: y = MAX ( x )|end", 4, "'General Constraints' is not supported")]
    [InlineData("Maximize|y|end", 4, "a second objective")]
    [InlineData("sos|s: S3:: x:1|end", 5, "S1:: or S2::")]
    public void A_fault_is_refused_with_its_line_and_cause(string rest, int line, string cause) =>
        AssertRefused("m.lp", ("min|x|st|" + rest).Replace('|', '\n'), line, cause);

    [Fact]
    public void Other_dialects_are_refused_by_name()
    {
        AssertRefused("m.lp", "/* lp_solve */\nmax: 3x;", 1, "expected Minimize or Maximize");
        AssertRefused("m.lp", "Minimize multi-objectives\n a: x\nEnd", 1, "multi-objectives are not supported");
    }

    private static Model Read(string text, string? warning = null) => Load("m.lp", text.Replace('|', '\n')).Expecting(warning);
}
