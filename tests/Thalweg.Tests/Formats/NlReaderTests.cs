using System.Text;
using Thalweg.Formats;
using Thalweg.Modeling;
using static Thalweg.Tests.Formats.ScratchFolder;

namespace Thalweg.Tests.Formats;

public class NlReaderTests
{
    [Fact]
    public void Every_segment_reaches_the_model()
    {
        (Model model, string format, IReadOnlyList<string> warnings, NlHeader? header) = Load("m.nl", SampleModels.Nl);
        Assert.Equal("x1 -1..inf, x2 -inf..inf, int x3 1..inf", model.Columns());
        Assert.Equal("c1 -inf..7.5, c2 0.25..0.25", model.Rows());
        Assert.Equal("S2 x2 x1", model.Sets());
        Assert.Equal([31, -1], model.RowsAt(2, 3, 5));
        Assert.Equal((ObjectiveSense.Maximize, 13.5), (model.Sense, model.ObjectiveAt(2, 3, 5)));
        Assert.Equal([null, 0.5, null], model.Variables.Select(variable => variable.Start));
        Assert.Equal(("nl", 0, 3, 2), (format, warnings.Count, header!.Variables, header.Constraints));
        Assert.Equal([1, 1, 0], header.Options);
    }

    [Fact]
    public void A_defined_variable_counts_as_one_summand()
    {
        var evaluator = new ExprEvaluator(new ModelSnapshot(Load("m.nl", SampleModels.Nl).Model).Program);
        evaluator.Evaluate([-49, 10, 1]);
        Assert.Equal(2, evaluator.LargestSummandOf(0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_binary_form_reads_as_the_text_form_and_is_refused_when_cut(bool bigEndian)
    {
        string header = SampleModels.Nl[1..SampleModels.Nl.IndexOf("S0", StringComparison.Ordinal)];
        object[] items =
        [
            'S', 0, 2, 5, "sosno", 0, -4, 1, -4, 'S', 4, 1, 3, "ref", 0, 2.5, 'V', 3, 1, 0, 0, 2.0, 'o', 5, 'v', 1, 's', (short)2,
            'C', 0, 'o', 0, 'v', 3, 'v', 3, 'C', 1, 'l', 0, 'O', 0, 1, 'o', 2, 'v', 0, 'o', 2, 'n', 1.0, 'v', 1,
            'd', 1, 0, 3.0, 'x', 1, 1, 0.5, 'r', '1', 7.5, '4', 0.25, 'b', '0', -1.0, 1e20, '3', '2', 1.0, 'k', 2, 2, 4,
            'J', 0, 3, 0, 0.0, 1, 0.0, 2, 1.0, 'J', 1, 2, 0, 1.0, 1, -1.0, 'G', 0, 3, 0, 0.0, 1, 0.0, 2, 1.5,
        ];
        byte[] Ordered(byte[] native) => bigEndian == BitConverter.IsLittleEndian ? [.. Enumerable.Reverse(native)] : native;
        byte[] bytes =
        [
            .. Encoding.ASCII.GetBytes("b" + header.Replace(" 0 0 0 1\n", bigEndian ? " 0 0 2 1\n" : " 0 0 1 1\n")),
            .. items.SelectMany(item => item switch
            {
                short number => Ordered(BitConverter.GetBytes(number)),
                int number => Ordered(BitConverter.GetBytes(number)),
                double number => Ordered(BitConverter.GetBytes(number)),
                _ => Encoding.ASCII.GetBytes(item.ToString()!),
            }),
        ];
        Assert.Equal(Load("m.nl", SampleModels.Nl).Model.Fingerprint(), Load("m.nl", bytes).Model.Fingerprint());
        AssertRefused("m.nl", [.. bytes[..^8], .. Ordered(BitConverter.GetBytes(double.NaN))], null, "NaN (at byte");
        for (int length = 1; length < bytes.Length; length++)
        {
            Assert.Throws<ModelFormatException>(() => Load("m.nl", bytes[..length]));
        }
    }

    [Theory]
    [InlineData("o0 v0 v1", 2.5)]
    [InlineData("o1 v0 v1", -1.5)]
    [InlineData("o2 v0 v1", 1)]
    [InlineData("o3 v0 v1", 0.25)]
    [InlineData("o5 v0 v1", 0.25)]
    [InlineData("o54 2 o6 v1 v0 o6 v0 v1", 1.5)]
    [InlineData("o11 3 v1 v0 n1", 0.5)]
    [InlineData("o12 3 v0 v1 n1", 2)]
    [InlineData("o13 o16 v0", -1)]
    [InlineData("o14 v0", 1)]
    [InlineData("o15 n-3", 3)]
    [InlineData("o35 o22 v0 v1 n7 o43 n-1", 7)]
    [InlineData("o35 o29 v0 v1 n7 n8", 8)]
    [InlineData("o48 n0 o16 v1", Math.PI)]
    [InlineData("o54 0", 0)]
    [InlineData("o59 3 o22 v0 v1 o24 v0 v1 n5", 2)]
    [InlineData("o70 3 n1 v0 n0", 0)]
    [InlineData("o71 3 n0 v0 n0", 1)]
    [InlineData("o72 n0 n0 n1", 1)]
    [InlineData("o76 v1 n3", 8)]
    [InlineData("o77 v0", 0.25)]
    [InlineData("o78 n3 v1", 9)]
    public void Operators_have_their_values_at_a_half_and_two(string expression, double expected) =>
        Assert.Equal(expected, WithObjective(expression).ObjectiveAt(0.5, 2));

    [Theory]
    [InlineData(20, "011")]
    [InlineData(21, "001")]
    [InlineData(73, "101")]
    public void Logic_has_its_truth_table(int code, string expected)
    {
        Model model = WithObjective($"o{code} v0 v1");
        Assert.Equal(expected, $"{model.ObjectiveAt(0, 0)}{model.ObjectiveAt(0, 2)}{model.ObjectiveAt(3, 2)}");
    }

    [Theory]
    [InlineData("100", "o22", "o68", "o34 o28")]
    [InlineData("110", "o23", "o62")]
    [InlineData("010", "o24", "o66")]
    [InlineData("011", "o28", "o63")]
    [InlineData("001", "o29", "o67")]
    [InlineData("101", "o30", "o69")]
    public void Comparisons_tell_below_equal_and_above(string expected, params string[] operators) => Assert.All(
        operators.Select(code => WithObjective($"{code} v0 v1")),
        model => Assert.Equal(expected, $"{model.ObjectiveAt(0, 1)}{model.ObjectiveAt(1, 1)}{model.ObjectiveAt(2, 1)}"));

    [Fact]
    public void Functions_have_their_values()
    {
        (int Code, Func<double, double> Function)[] functions =
        [
            (37, Math.Tanh), (38, Math.Tan), (39, Math.Sqrt), (40, Math.Sinh), (41, Math.Sin), (42, Math.Log10), (43, Math.Log),
            (44, Math.Exp), (45, Math.Cosh), (46, Math.Cos), (47, Math.Atanh), (49, Math.Atan), (50, Math.Asinh), (51, Math.Asin),
            (52, Math.Acosh), (53, Math.Acos),
        ];
        foreach ((int code, Func<double, double> function) in functions)
        {
            double x = code == 52 ? 1.5 : 0.5;
            Assert.Equal(function(x), WithObjective($"o{code} v0").ObjectiveAt(x, 0));
        }
    }

    [Theory]
    [InlineData(-3, 1)]
    [InlineData(-1, -3)]
    [InlineData(0, 0)]
    [InlineData(2, 6)]
    [InlineData(5, 7.5)]
    public void A_piecewise_linear_term_is_zero_at_zero_and_follows_its_slopes(double x, double expected) =>
        Assert.Equal(expected, WithObjective("o64 3 n-2 n-1 n3 n2 n0.5 v0").ObjectiveAt(x, 0));

    [Fact]
    public void An_expression_may_be_nested_to_any_depth() =>
        Assert.Equal(3, WithObjective(string.Concat(Enumerable.Repeat("o16 ", 300_000)) + "v0").ObjectiveAt(3, 0));

    [Fact]
    public void Integers_are_the_last_of_each_group_of_variables()
    {
        string text = "g\n9 0 0\n0 0\n0 0\n4 6 2\n0 0\n1 1 1 1 1\n0 0\n0 0\n0 0 0\nb\n"
            + string.Concat(Enumerable.Repeat("3\n", 9));
        Model model = Load("m.nl", text).Model;
        Assert.Equal([1, 3, 5, 7, 8], model.Variables.Where(variable => variable.IsInteger).Select(variable => variable.Index));
        Assert.Contains("int x8 0..1, int x9 -inf..inf", model.Columns());
    }

    [Theory]
    [InlineData("sosno", "ref", "S1 x2 x1")]
    [InlineData("sos", "sosref", "S2 x2 x1")]
    [InlineData("priority", "ref", "")]
    public void Suffixes_state_ordered_sets_by_either_convention(string number, string weight, string expected) => Assert.Equal(
        expected,
        Load("m.nl", SampleModels.Nl.Replace("-4", "16").Replace("sosno", number).Replace(" ref", " " + weight)).Model.Sets());

    [Fact]
    public void Of_several_objectives_the_first_is_used_with_a_warning()
    {
        LoadedModel loaded = Load("m.nl", SampleModels.Nl.Replace(" 3 2 1 0 1", " 3 2 2 0 1") + "O1 0\nn4\nG1 1\n0 1\n");
        Assert.Equal(Load("m.nl", SampleModels.Nl).Model.Fingerprint(), loaded.Model.Fingerprint());
        Assert.Contains("first of the 2 objectives", Assert.Single(loaded.Warnings));
    }

    [Theory]
    [InlineData("a\r\nb['x y']\r\nc\r\n", "b['x y']", null)]
    [InlineData("a\nb\n", "x2", "wrong number of names")]
    [InlineData("a\nb\na\n", "x2", "repeats a name")]
    [InlineData("", "x2", "empty or unreadable")]
    public void Names_come_from_the_files_beside_the_model_if_they_fit(string columns, string second, string? warning)
    {
        using var folder = new ScratchFolder();
        folder.Write("m.pyomo.col", columns);
        folder.Write("m.pyomo.row", "cap\nlink\nprofit\n");
        string path = folder.Write("m.pyomo.nl.gz", Gzip(Encoding.UTF8.GetBytes(SampleModels.Nl)));
        Model model = ModelFile.Load(path, CancellationToken.None).Expecting(warning);
        Assert.Equal((second, "link"), (model.Variables[1].Name, model.Constraints[1].Name));
    }

    [Theory]
    [InlineData("g3", "x3", 1, "not an .nl file")]
    [InlineData(" 3 2 1 0 1", " 2000000000 2 1 0 1", 2, "declares 2000000000 variables")]
    [InlineData(" 3 2 1 0 1", " 3 2000000000 1 0 1", 2, "declares 2000000000 constraints")]
    [InlineData(" 3 2 1 0 1", " 9000000000 2 1 0 1", 2, "below 2^31")]
    [InlineData(" 3 2 1 0 1", " -3 2 1 0 1", 2, "negative")]
    [InlineData(" 3 2 1 0 1", " 3 2 1 0 1 1", 2, "logical constraints are not supported")]
    [InlineData("5 3\n 0 0\n 0 1", "5 3\n 0 0\n 2000000000 2000000000", 10, "4000000000 defined variables")]
    [InlineData("1\n 0 1 0 0 0", "1\n 0 4 0 0 0", 7, "do not fit")]
    [InlineData("4 0.25", "5 1 2", 37, "complementarity constraints are not supported")]
    [InlineData("C1\nn0", "F0 0 1 gamma\nC1\nf0 1\nv0", 27, "the external function 'gamma' is not supported")]
    [InlineData("o2\n", "o4\n", 28, "the operator 'mod' (o4) is not supported")]
    [InlineData("o2\n", "o74\n", 28, "'alldiff'")]
    [InlineData("o2\n", "o99\n", 28, "unknown operator o99")]
    [InlineData("o2\n", "o54\n2000000000\n", 29, "cannot hold 2000000000 items")]
    [InlineData("o2\n", "o64\n1\n", 31, "constant slopes")]
    [InlineData("n2", "nNaN", 20, "expected a number, found 'NaN'")]
    [InlineData("n2", "n1e999", 20, "finite")]
    [InlineData("n2", "v3", 20, "used before it is defined")]
    [InlineData("n2", "v4", 20, "no variable 4")]
    [InlineData("1 7.5", "1 7,5", 36, "found '7,5'")]
    [InlineData("1 7.5", "1 7 5", 36, "the end of the line")]
    [InlineData("1 7.5", "2 1e30", 36, "+infinity")]
    [InlineData("C1", "C0", 25, "given twice")]
    [InlineData("C1\nn0\n", "", 53, "constraint 1 has no C segment")]
    [InlineData("k2", "Q2", 42, "found 'Q'")]
    public void A_fault_is_refused_with_its_line_and_cause(string original, string replacement, int line, string cause) =>
        AssertRefused("m.nl", SampleModels.Nl.Replace(original, replacement), line, cause);

    /// <summary>A model of two free variables, whose objective is given with spaces for line ends.</summary>
    private static Model WithObjective(string expression) => Load(
        "m.nl",
        $"g3 1 1 0\n2 0 1\n0 1\n0 0\n0 2 0\n0 0\n0 0\n0 0\n0 0\n0 0 0\nb\n3\n3\nO0 0\n{expression.Replace(' ', '\n')}\n").Model;
}
