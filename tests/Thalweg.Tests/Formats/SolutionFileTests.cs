using Thalweg.Formats;
using Thalweg.Formats.Sol;

namespace Thalweg.Tests.Formats;

public class SolutionFileTests
{
    private static readonly NlHeader Header = new([1, 1, 0], Variables: 2, Constraints: 1);

    [Fact]
    public void A_sol_file_lists_message_options_counts_values_and_code() => Assert.Equal(
        "solved\nin 1 node\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n-0.5\n0.1\n1E+30\nobjno 0 402\n",
        Write(Header, [-0.5], [0.1, 1e30]));

    [Fact]
    public void Written_values_are_read_back_exactly()
    {
        double[] point = [1.0 / 3, -2e-300];
        Assert.Equal(point, Read(Write(Header, [7], point)));
        Assert.Equal(point, Read(Write(Header with { Options = [1, 3, 0], BoundTolerance = 1e-8 }, [], point)));
        Assert.Equal([double.NaN, double.NaN], Read(Write(Header, [], [])));
    }

    [Fact]
    public void A_list_of_the_wrong_length_is_not_written() => Assert.Throws<ArgumentException>(() => Write(Header, [], [1]));

    [Theory]
    [InlineData("""{ "format_version": 1, "duals": { "c": 1 }, "values": { "y": 2.5, "x": -1e-3 } }""", -1e-3, 2.5)]
    [InlineData("\ufeff\r\n{ \"values\": { \"\\u0079\": 4, \"x\": null } }", double.NaN, 4)]
    [InlineData("""{ "format_version": 1, "values": null }""", double.NaN, double.NaN)]
    public void A_json_result_gives_values_by_name(string text, double x, double y) => Assert.Equal([x, y], Read(text));

    [Theory]
    [InlineData("""{ "values": { "w": 1 }, "format_version": 2 }""", "format_version is '2'")]
    [InlineData("""{ "values": { "w": 1 } }""", "no variable 'w'")]
    [InlineData("""{ "values": { "x": 1, "x": 2 } }""", "given twice")]
    [InlineData("""{ "values": { "x": "1" } }""", "not a number")]
    [InlineData("""{ "values": { "x": 1e999 } }""", "finite")]
    [InlineData("""{ "values": { "x": 1 }""", "malformed or cut short")]
    [InlineData("""{ "values": {} } {""", "malformed or cut short")]
    [InlineData("""{ "x": 1 }""", "no object 'values'")]
    [InlineData("x 1\ny 2\n", "neither")]
    [InlineData("m\n\nOptions\n0\n0\n0\n3\n3\n1\n2\n3\n", "the model has 2")]
    [InlineData("m\n\nOptions\n0\n0\n0\n2\n2\n1\n", "cut short")]
    [InlineData("m\n\nOptions\n0\n0\n0\n2\n2\n1\nNaN\n", "found 'NaN'")]
    public void A_fault_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ModelFormatException>(() => Read(text)).Message);

    private static string Write(NlHeader header, double[] duals, double[] primals)
    {
        using var writer = new StringWriter(new System.Globalization.CultureInfo("de-DE"));
        SolWriter.Write(writer, header, "solved\r\n\r\nin 1 node\n", 402, duals, primals);
        return writer.ToString();
    }

    private static double[] Read(string text)
    {
        var model = new Model();
        model.Continuous("x");
        model.Continuous("y");
        using var folder = new ScratchFolder();
        return SolutionFile.Read(folder.Write("point", text), model);
    }
}
