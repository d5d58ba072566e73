using System.Globalization;
using System.Text;
using Thalweg.Formats;
using static Thalweg.Tests.Formats.ScratchFolder;

namespace Thalweg.Tests.Formats;

public class ModelFileTests
{
    public static TheoryData<string> Names => ["m.nl", "m.mps", "m.lp"];

    [Fact]
    public void The_same_model_reads_alike_from_mps_qps_and_lp()
    {
        string expected = Load("m.lp", SampleModels.Lp).Model.Fingerprint();
        Assert.Equal(expected, Load("m.mps", SampleModels.Mps).Model.Fingerprint());
        Assert.Equal(expected, Load("M.QPS", SampleModels.Mps).Model.Fingerprint());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Encodings_line_ends_and_blanks_do_not_change_the_model(string name)
    {
        string text = SampleModels.Of(name), expected = Load(name, text).Model.Fingerprint();
        Encoding[] encodings = [Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];
        string[] retyped =
        [
            text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), text.Replace(' ', '\t'), text.Replace(' ', '\u00a0'),
            text.Replace("\n", " \n\n"), text.TrimEnd(), "\n" + text, text + "\u001a",
        ];
        byte[][] variants =
        [
            .. encodings.Select(encoding => encoding.GetBytes("\ufeff" + text)), Encoding.Unicode.GetBytes(text),
            Encoding.Latin1.GetBytes(text), .. retyped.Select(Encoding.UTF8.GetBytes),
        ];
        Assert.All(variants, bytes => Assert.Equal(expected, Load(name, bytes).Model.Fingerprint()));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Gzipped_files_read_as_plain_ones_also_in_several_members(string name)
    {
        byte[] plain = Encoding.UTF8.GetBytes(SampleModels.Of(name));
        string expected = Load(name, plain).Model.Fingerprint();
        Assert.Equal(expected, Load(name + ".gz", Gzip(plain)).Model.Fingerprint());
        Assert.Equal(expected, Load(name + ".gz", [.. Gzip(plain[..50]), .. Gzip(plain[50..])]).Model.Fingerprint());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_German_locale_does_not_change_the_model(string name)
    {
        string expected = Load(name, SampleModels.Of(name)).Model.Fingerprint();
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");
        try
        {
            Assert.Equal("1,5", $"{1.5}");
            Assert.Equal(expected, Load(name, SampleModels.Of(name)).Model.Fingerprint());
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_file_cut_anywhere_before_its_last_word_is_refused(string name)
    {
        byte[] whole = Encoding.UTF8.GetBytes(SampleModels.Of(name).TrimEnd());
        for (int length = 0; length < whole.Length - (name == "m.nl" ? "1.5".Length - 1 : 0); length++)
        {
            Assert.Throws<ModelFormatException>(() => Load(name, whole[..length]));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Damage_gives_a_model_or_a_format_error_and_nothing_else(string name)
    {
        var random = new Random(1);
        byte[] whole = Encoding.UTF8.GetBytes(SampleModels.Of(name));
        int refused = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            int at = random.Next(whole.Length), from = random.Next(whole.Length - 8);
            byte[] damaged = [.. whole[..at], .. whole.AsSpan(from, random.Next(8)), .. whole.Skip(at + random.Next(4))];
            if (Record.Exception(() => Load(name, damaged)) is { } error)
            {
                Assert.True(error is ModelFormatException, $"{error}\n{Encoding.UTF8.GetString(damaged)}");
                refused++;
            }
        }

        Assert.InRange(refused, 1, 999);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Empty_and_binary_files_are_refused(string name)
    {
        AssertRefused(name, "", null, "the file is empty");
        AssertRefused(name, "\ufeff \r\n", null, "the file is empty");
        AssertRefused(name, Gzip([]), null, "the file is empty");
        AssertRefused(name, "PK\u0003\u0004\0\0", 1, "binary data");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_cancelled_read_throws(string name)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(name, SampleModels.Of(name));
        Assert.Throws<OperationCanceledException>(() => ModelFile.Read(path, new CancellationToken(canceled: true)));
    }

    [Fact]
    public void A_missing_file_a_directory_and_an_unknown_extension_are_named()
    {
        using var folder = new ScratchFolder();
        string missing = Path.Combine(folder.Root, "none.lp");
        Assert.Equal($"{missing}: no such file.", Assert.Throws<ModelFormatException>(() => ModelFile.Read(missing)).Message);
        Assert.Contains("a directory", Assert.Throws<ModelFormatException>(() => ModelFile.Read(folder.Root)).Message);
        AssertRefused("m.txt", SampleModels.Lp, null, "must end in .nl, .mps, .qps, .lp");
    }

    [Fact]
    public void Gzip_data_that_are_cut_or_corrupt_are_refused()
    {
        byte[] packed = Gzip(Encoding.UTF8.GetBytes(SampleModels.Lp));
        for (int length = 2; length < packed.Length; length++)
        {
            AssertRefused("m.lp.gz", packed[..length], null, "corrupt or cut short");
        }

        packed[^6] ^= 1;
        AssertRefused("m.lp.gz", packed, null, "corrupt or cut short");
    }

    [Fact]
    public void A_decompression_bomb_is_refused_without_being_held_in_memory()
    {
        byte[] member = Gzip(new byte[10_000_000]), bomb = [.. Enumerable.Repeat(member, 100).SelectMany(bytes => bytes)];
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused("m.mps.gz", bomb, null, "unpack to more than");
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10_000_000);
    }

    [Fact]
    public void Quoted_text_is_short_and_holds_no_control_characters()
    {
        string text = "NAME\nROWS\n Q \u001b[2J" + new string('x', 10_000);
        AssertRefused("m.mps", text, 3, "?[2Jxxx");
        Assert.InRange(Assert.Throws<ModelFormatException>(() => Load("m.mps", text)).Message.Length, 1, 400);
    }

    [Fact]
    public void Numbers_are_rounded_as_the_runtime_rounds_them()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 100_000; trial++)
        {
            string digits = string.Concat(Enumerable.Range(0, random.Next(1, 20)).Select(_ => random.Next(10)));
            string text = digits.Insert(random.Next(digits.Length + 1), ".") + (trial % 4 == 0 ? $"e-{random.Next(330)}" : "");
            Assert.True(NumberParser.TryParse(Encoding.UTF8.GetBytes(text), out double value));
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }

        string[] malformed = ["", ".", "-", "--1", "1e", "1,5", "1.2.3", "nan", "0x10", "e5"];
        Assert.All(malformed, text => Assert.False(NumberParser.TryParse(Encoding.UTF8.GetBytes(text), out _)));
    }

    [Fact]
    public void Many_names_of_any_length_stay_distinct()
    {
        string[] names = [.. Enumerable.Range(0, 20_000).Select(j => new string('v', 1 + (j % 12)) + j)];
        Model model = Load("m.lp", $"min {string.Join('+', names.Concat(names))} end").Model;
        Assert.Equal(names, model.Variables.Select(variable => variable.Name));
    }

    [Theory]
    [InlineData(
        "nl", "moi-josephy.nl: complementarity",
        "scip-logic1.nl: logical", "scip-logic2.nl: logical", "scip-logic3.nl: logical")]
    [InlineData("mps")]
    [InlineData("lp")]
    public void Public_samples_are_read_except_those_listed_with_their_reason(string format, params string[] expected)
    {
        string[] paths = Directory.GetFiles(SampleData.Require($"formats/{format}"), $"*.{format}");
        IEnumerable<string> refusals =
            from path in paths.Order(StringComparer.Ordinal)
            let message = Record.Exception(() => ModelFile.Read(path))?.Message
            where message is not null
            select Path.GetFileName(path) + message[message.LastIndexOf(':')..];
        Assert.NotEmpty(paths);
        Assert.Equal(expected.Select(entry => $"{entry} constraints are not supported."), refusals);
    }

    [Theory]
    [InlineData("mps")]
    [InlineData("lp")]
    public void Public_malformed_samples_are_refused_with_a_line(string format)
    {
        string[] paths = Directory.GetFiles(SampleData.Require($"formats/{format}/bad"));
        Assert.NotEmpty(paths);
        Assert.All(paths, path => Assert.NotNull(Assert.Throws<ModelFormatException>(() => ModelFile.Read(path)).Line));
    }
}
