using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Thalweg.Engines.Highs;
using Thalweg.Numerics;

namespace Thalweg.Cli.Output;

/// <summary>What --verbose adds: how the code runs on this machine, and what each method did and cost.</summary>
internal static class Statistics
{
    public static string Platform =>
        $"{(RuntimeFeature.IsDynamicCodeCompiled ? "JIT" : "native")}, {(SimdBits > 0 ? $"{SimdBits}-bit" : "no")} SIMD, " +
        (HighsSolver.IsAvailable ? "HiGHS loads" : "HiGHS does not load");

    private static int SimdBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 0;

    public static void Write(TextWriter writer, SolveResult result)
    {
        Method[] methods = [.. result.Statistics.Where(method => method.Calls > 0 || method.Successes > 0 || method.Work > 0)];
        if (methods.Length == 0)
        {
            return;
        }

        int width = methods.Max(method => Math.Max(method.Name.Length, "method".Length));
        writer.WriteLine($"{"method".PadRight(width)} {"calls",12} {"successes",12} {"work",16} {"seconds",10}");
        foreach (Method method in methods)
        {
            writer.WriteLine(
                $"{method.Name.PadRight(width)} {method.Calls,12:N0} {method.Successes,12:N0} {method.Work,16:N0} " +
                $"{method.Time.TotalSeconds,10:F3}");
        }

        writer.WriteLine();
    }
}
