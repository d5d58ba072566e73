using System.Text;
using Thalweg.Energy.PowerFlow.Matlab;
using Thalweg.Formats;

namespace Thalweg.Tests.Energy.Networks;

public class MatlabScriptTests
{
    /// <summary>Each script, and the value of x after it in MATLAB.</summary>
    [Theory]
    [InlineData("x = [1 -2, 1 - 2, 1-2, 1- 2 +3]", "1 -2 -1 -1 -1 3")]
    [InlineData("a = 5; x = [a (1) a(1) (1 -2) -a]", "5 1 5 -1 -5")]
    [InlineData("x = [-2^2 2^-1 2^3^2 2*-3 8/2/2 1+2*3 2^-1*4]", "-4 0.5 64 -6 2 7 2")]
    [InlineData("x = [1e3 1E+2 .5 5. 1d2 25e-2 1.^2 4./2]", "1000 100 0.5 5 100 0.25 1 2")]
    [InlineData("x = [1 2 ... and on\n 3\n\n 4,5,6,; % 7 8 9\n]", "1 2 3; 4 5 6")]
    [InlineData("x = [1 2...\n3]", "1 2 3")]
    [InlineData("x = 1;\n%{\nx = 2;\n  %{\n  %}\nx = 3;\n%}\n%{ not a block\nx = x + 10; %{\nx = x + 100;", "111")]
    [InlineData("x = [1 2; 3 4]'", "1 3; 2 4")]
    [InlineData("a = [1 2]; x = [a' a'; 7 8]", "1 1; 2 2; 7 8")]
    [InlineData("x = [1:3 10:-4:1 1:0 1:1+1]", "1 2 3 10 6 2 1 2")]
    [InlineData("a = [1 2 3; 4 5 6]; x = [a(2) a(end) a(end, 1) a(1, end) a(1, end-1) a(min(end, 9))]", "4 6 4 3 2 6")]
    [InlineData("a = [1 2; 3 4]; x = a(:)", "1; 3; 2; 4")]
    [InlineData("a = [5; 6; 7]; x = a([3 1])", "7; 5")]
    [InlineData("x = [1 2; 3 4]; x(:, [2 1]) = x", "2 1; 4 3")]
    [InlineData("x = [1 2; 3 4]; y = x; y(1, 1) = 9", "1 2; 3 4")]
    [InlineData("x = [-1 2 3; 4 5 6; -7 8 9]; x(x(:,1)<0,[1,3]) = 0", "0 2 0; 4 5 6; 0 8 0")]
    [InlineData("x = [1 2; 3 4]; x(x > 1 & ~(x == 4) | x <= 0) = [7 8]", "1 8; 7 4")]
    [InlineData("x = [1 2; 3 4]; k = find(x(:, 1) ~= 1); x(k, :) = x(k, :) / 2", "1 2; 1.5 2")]
    [InlineData("x = [1 2]; x(end+1, :) = [3 4]; x(1, 3) = 5", "1 2 5; 3 4 0")]
    [InlineData("x = [1 2; 3 4; 5 6]; x([1 3], :) = []", "3 4")]
    [InlineData("x = [1 2; 3 4]; x(:, 1) = [8 9]", "8 2; 9 4")]
    [InlineData("k = [1 2] > 1; k(1) = 2; a = [7 8]; x = a(k)", "8 7")]
    [InlineData("x = [1 2; 3 4] .* [10 100] + [1; 2]", "11 201; 32 402")]
    [InlineData("x = [sqrt(16) abs(-2) round(10 * sin(acos(0.6))) round(-2.5) floor(pi) max(1, 2) sum([1 2])]", "4 2 8 -3 3 2 3")]
    [InlineData("a = zeros(2, 3); x = [size(a, 1) size(a, 2) length(a) numel(a) ones(1, 2) isinf(-Inf)]", "2 3 3 6 1 1 1")]
    [InlineData("define_constants; x = [PD PMIN ANGMIN PF MU_PMAX PC1 APF NCOST REF]", "3 10 12 14 22 11 21 4 3")]
    [InlineData("[~, b, c, d, e, ...\n f] = idx_bus; x = [b f]", "2 2")]
    [InlineData("function x = f()\nx = 1\nreturn;\nend", "1")]
    public void Statements_give_what_they_give_in_MATLAB(string script, string expected)
    {
        MatlabArray x = Run(script).Variables["x"].Value;

        IEnumerable<string> rows = x.Numbers.Chunk(x.Columns)
            .Select(row => string.Join(' ', row.Select(value => FormattableString.Invariant($"{value}"))));
        Assert.Equal(expected, string.Join("; ", rows));
    }

    [Fact]
    public void Texts_keep_their_quotes_and_comment_signs()
    {
        MatlabArray x = Run("x = {'it''s 5%; ...' 1 \"a\"\"b\"\n['c' char(10) 'd'], 2, ''}").Variables["x"].Value;

        Assert.Equal((2, 3), (x.Rows, x.Columns));
        Assert.Equal<string?>(["it's 5%; ...", null, "a\"b", "c\nd", null, ""], x.Texts!.AsEnumerable());
    }

    [Theory]
    [InlineData("for k = 1:3", "the statement 'for k = 1:3' is not supported")]
    [InlineData("if (a) a = 2; end", "is not supported")]
    [InlineData("disp(a)", "is not supported")]
    [InlineData("a(1)", "is not supported")]
    [InlineData("a += 1", "is not supported")]
    [InlineData("!ls", "is not supported")]
    [InlineData("[b, c] = size(a)", "is not supported")]
    [InlineData("function b = other", "is not supported")]
    [InlineData("return; a = 2", "after the end of the function")]
    [InlineData("b = loadcase('case9')", "'loadcase' is not a variable")]
    [InlineData("b = a(PD)", "'PD' is not defined")]
    [InlineData("b = a(3, 1)", "there is no row 3")]
    [InlineData("b = a(0)", "there is no entry 0")]
    [InlineData("b = a(1, 1.5)", "there is no column 1.5")]
    [InlineData("a(:, 1) = [1 2 3]", "the left side has 2 entries, and the right side 3")]
    [InlineData("a(:, :) = [1 2 3 4]", "the left side is 2 by 2")]
    [InlineData("a(1, 1) = []", "only whole rows")]
    [InlineData("a(1) = 'x'", "a table takes numbers")]
    [InlineData("a.b = 1", "both for a structure and for a value")]
    [InlineData("b = a * a", "matrix algebra")]
    [InlineData("b = 1 / a", "matrix algebra")]
    [InlineData("b = a + [1 2 3]", "do not agree")]
    [InlineData("b = sqrt(-1)", "not a real number")]
    [InlineData("b = (-8)^0.5", "not a real number")]
    [InlineData("b = [1 5i]", "expected a number, found '5i'")]
    [InlineData("b = [1.2.3]", "expected a number, found '1.2.3'")]
    [InlineData("b = [1 \u22122]", "found '\u2212'")]
    [InlineData("b = 1 2", "expected the end of the statement")]
    [InlineData("b = [1 'x']", "texts and numbers are mixed")]
    [InlineData("b = 'x", "not closed")]
    [InlineData("b = [1 2\n3 4", "never closed")]
    [InlineData("b = [1 2\nc = [3 4];", "never closed")]
    [InlineData("%{\nb = 1", "never closed")]
    [InlineData("b = [1 2\n3 4 5\n6 7 8]", "too short: it has 2 entries, and others have 3")]
    [InlineData("b = 1:1e12", "too many numbers")]
    [InlineData("b = zeros(1e5, 1e5)", "too many numbers")]
    [InlineData("a(2e9, 2e9) = 1", "too many numbers")]
    [InlineData("k = ones(1, 1e5); a(k, k) = 1", "too many numbers")]
    public void Anything_else_is_refused_by_its_line(string statement, string cause)
    {
        ModelFormatException error = Assert.Throws<ModelFormatException>(() => Run("a = [1 2; 3 4];\n" + statement));

        Assert.Contains(cause, error.Message);
        Assert.Equal(2, error.Line);
    }

    [Theory]
    [InlineData("x = ", "(", "nested more than")]
    [InlineData("x = ", "[", "nested more than")]
    [InlineData("x = ", "-", "nested more than")]
    [InlineData("x = 1;", "x = [x x];", "too many numbers")]
    [InlineData("x = 'a';", "x = [x x];", "too many numbers")]
    [InlineData("x = zeros(1, 500000);", "y = x;", "too many numbers")]
    public void Depth_and_size_are_limited(string start, string repeated, string cause)
    {
        string script = start + string.Concat(Enumerable.Repeat(repeated, 50_000));

        Assert.Contains(cause, Assert.Throws<ModelFormatException>(() => Run(script)).Message);
    }

    [Fact]
    public void A_long_sum_needs_no_depth() =>
        Assert.Equal(100_000, Run("x = 0" + string.Concat(Enumerable.Repeat("+1", 100_000))).Variables["x"].Value.AsScalar());

    private static MatlabScript Run(string script) =>
        MatlabScript.Run(InputFile.FromText("script.m", Encoding.UTF8.GetBytes(script), CancellationToken.None));
}
