using Thalweg.Numerics;

namespace Thalweg.Tests.Numerics;

public class SpecialFunctionsTests
{
    [Theory]
    [InlineData(1e-10, 1.1283791670955126e-10)]
    [InlineData(0.05, 0.05637197779701663)]
    [InlineData(0.5, 0.5204998778130465)]
    [InlineData(-0.9, -0.7969082124228322)]
    [InlineData(1.2, 0.9103139782296353)]
    [InlineData(1.499, 0.9659860376518566)]
    [InlineData(1.5, 0.9661051464753108)]
    [InlineData(2.0, 0.9953222650189527)]
    [InlineData(-3.3, -0.9999969422902035)]
    [InlineData(5.5, 0.9999999999999927)]
    public void Erf_matches_its_series_summed_to_ninety_digits(double x, double expected) =>
        Assert.Equal(expected, SpecialFunctions.Erf(x), 5e-16 * Math.Abs(expected));

    [Fact]
    public void Inverse_erf_undoes_erf()
    {
        for (double x = 1e-8; x < 5.8; x *= 1.003)
        {
            double y = SpecialFunctions.Erf(x);
            Assert.Equal(y, SpecialFunctions.Erf(SpecialFunctions.InverseErf(y)), 1e-15 * y);
        }
    }
}
