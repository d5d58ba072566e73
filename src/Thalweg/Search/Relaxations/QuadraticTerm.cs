using Thalweg.Structure;

namespace Thalweg.Search.Relaxations;

/// <summary>A convex quadratic form that is too large to be written as squares.</summary>
internal sealed class QuadraticTerm(int result, QuadraticBlock block, Box region) : GradientTerm(result, block.Variables, region)
{
    public override double Value(ReadOnlySpan<double> point)
    {
        double value = 0;
        foreach ((int first, int second, double weight) in block.Entries)
        {
            value += weight * point[Arguments[first]] * point[Arguments[second]];
        }

        return value;
    }

    public override Term ForAnotherWorker() => new QuadraticTerm(Result.Column, block, Region) { Needs = Needs };

    protected override double Gradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        gradient.Clear();
        foreach ((int first, int second, double weight) in block.Entries)
        {
            gradient[first] += weight * point[Arguments[second]];
            gradient[second] += weight * point[Arguments[first]];
        }

        return Value(point);
    }
}
