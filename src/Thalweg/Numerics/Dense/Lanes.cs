using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Thalweg.Numerics.Dense;

/// <summary>The doubles of one register. A kernel that is generic in this is compiled once for each width.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Load(double* source);

    static abstract T Broadcast(double value);

    static abstract T Multiply(T a, T b);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>sum += a b. Written in place, a running sum stays in its register.</summary>
    static abstract void Accumulate(ref T sum, T a, T b);

    static abstract void Store(T lanes, double* target);

    static abstract double Sum(T lanes);
}

internal unsafe struct Lanes512(Vector512<double> values) : ILanes<Lanes512>
{
    private Vector512<double> _values = values;

    public static int Count => 8;

    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    public static Lanes512 Multiply(Lanes512 a, Lanes512 b) => new(a._values * b._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes512 MultiplyAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.MultiplyAddEstimate(a._values, b._values, c._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(ref Lanes512 sum, Lanes512 a, Lanes512 b) =>
        sum._values = Vector512.MultiplyAddEstimate(a._values, b._values, sum._values);

    public static void Store(Lanes512 lanes, double* target) => lanes._values.Store(target);

    public static double Sum(Lanes512 lanes) => Vector512.Sum(lanes._values);
}

internal unsafe struct Lanes256(Vector256<double> values) : ILanes<Lanes256>
{
    private Vector256<double> _values = values;

    public static int Count => 4;

    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    public static Lanes256 Multiply(Lanes256 a, Lanes256 b) => new(a._values * b._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes256 MultiplyAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.MultiplyAddEstimate(a._values, b._values, c._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(ref Lanes256 sum, Lanes256 a, Lanes256 b) =>
        sum._values = Vector256.MultiplyAddEstimate(a._values, b._values, sum._values);

    public static void Store(Lanes256 lanes, double* target) => lanes._values.Store(target);

    public static double Sum(Lanes256 lanes) => Vector256.Sum(lanes._values);
}

internal unsafe struct Lanes128(Vector128<double> values) : ILanes<Lanes128>
{
    private Vector128<double> _values = values;

    public static int Count => 2;

    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    public static Lanes128 Multiply(Lanes128 a, Lanes128 b) => new(a._values * b._values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes128 MultiplyAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Vector128.MultiplyAddEstimate(a._values, b._values, c._values));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(ref Lanes128 sum, Lanes128 a, Lanes128 b) =>
        sum._values = Vector128.MultiplyAddEstimate(a._values, b._values, sum._values);

    public static void Store(Lanes128 lanes, double* target) => lanes._values.Store(target);

    public static double Sum(Lanes128 lanes) => Vector128.Sum(lanes._values);
}

internal unsafe struct Lanes64(double value) : ILanes<Lanes64>
{
    private double _value = value;

    public static int Count => 1;

    public static Lanes64 Load(double* source) => new(*source);

    public static Lanes64 Broadcast(double value) => new(value);

    public static Lanes64 Multiply(Lanes64 a, Lanes64 b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 MultiplyAdd(Lanes64 a, Lanes64 b, Lanes64 c) =>
        new(double.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Accumulate(ref Lanes64 sum, Lanes64 a, Lanes64 b) =>
        sum._value = double.MultiplyAddEstimate(a._value, b._value, sum._value);

    public static void Store(Lanes64 lanes, double* target) => *target = lanes._value;

    public static double Sum(Lanes64 lanes) => lanes._value;
}
