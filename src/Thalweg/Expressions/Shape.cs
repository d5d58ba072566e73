namespace Thalweg.Expressions;

/// <summary>What is proved of a function's curvature. A linear function is both convex and concave.</summary>
[Flags]
internal enum Curvature : byte
{
    Unknown = 0,
    Convex = 1,
    Concave = 2,
    Linear = Convex | Concave,
}

/// <summary>What is proved of a function's direction, in the weak sense. A constant is both.</summary>
[Flags]
internal enum Monotonicity : byte
{
    Unknown = 0,
    Increasing = 1,
    Decreasing = 2,
    Constant = Increasing | Decreasing,
}

/// <summary>The side of a function on which an estimator stays.</summary>
internal enum Side : byte
{
    Under,
    Over,
}

/// <summary>The function Slope x + Intercept.</summary>
internal readonly record struct Line(double Slope, double Intercept)
{
    public double At(double x) => (Slope * x) + Intercept;
}

internal static class ShapeExtensions
{
    public static bool IsConvex(this Curvature curvature) => (curvature & Curvature.Convex) != 0;

    public static bool IsConcave(this Curvature curvature) => (curvature & Curvature.Concave) != 0;

    public static bool IsIncreasing(this Monotonicity direction) => (direction & Monotonicity.Increasing) != 0;

    public static bool IsDecreasing(this Monotonicity direction) => (direction & Monotonicity.Decreasing) != 0;

    /// <summary>The curvature of the function times a factor.</summary>
    public static Curvature Times(this Curvature curvature, double factor) => factor >= 0 ? curvature
        : (curvature.IsConvex() ? Curvature.Concave : 0) | (curvature.IsConcave() ? Curvature.Convex : 0);

    /// <summary>Whether every tangent stays on the given side.</summary>
    public static bool HasTangentsOn(this Curvature curvature, Side side) =>
        side == Side.Under ? curvature.IsConvex() : curvature.IsConcave();

    public static Side Opposite(this Side side) => side == Side.Under ? Side.Over : Side.Under;

    /// <summary>+1 for an underestimator and -1 for an overestimator: sign x (f - estimator) is never negative.</summary>
    public static double Sign(this Side side) => side == Side.Under ? 1 : -1;
}
