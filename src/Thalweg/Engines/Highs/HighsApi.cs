using System.Reflection;
using System.Runtime.InteropServices;

namespace Thalweg.Engines.Highs;

/// <summary>The part of HiGHS's C interface that we use. The library is loaded when this class is first touched.</summary>
internal static unsafe partial class HighsApi
{
    public const int Ok = 0, Error = -1;
    public const int RowWise = 2, Minimize = 1, FeasibleSolution = 2;
    public const int SimplexInterrupt = 1, InteriorPointInterrupt = 2, MipImprovingSolution = 4, MipInterrupt = 6;

    private const string Library = "thalweg-highs";

    static HighsApi()
    {
        Assembly assembly = typeof(HighsApi).Assembly;
        IsLoaded = NativeLibrary.TryLoad(Library, assembly, DllImportSearchPath.AssemblyDirectory, out nint handle)
            || NativeLibrary.TryLoad(PortablePath(), out handle);
        NativeLibrary.SetDllImportResolver(assembly, (name, _, _) => name == Library ? handle : 0);
    }

    public enum ModelStatus
    {
        Optimal = 7,
        Infeasible = 8,
        UnboundedOrInfeasible = 9,
        Unbounded = 10,
        TimeLimit = 13,
        SolutionLimit = 16,
        Interrupt = 17,
    }

    public static bool IsLoaded { get; }

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial nint Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    /// <summary>Frees the task scheduler, which despite the name belongs to the calling thread.</summary>
    [LibraryImport(Library, EntryPoint = "Highs_resetGlobalScheduler")]
    public static partial void ResetScheduler(int blocking);

    [LibraryImport(Library, EntryPoint = "Highs_passMip")]
    public static partial int PassMip(
        nint highs, int columns, int rows, int entries, int format, int sense, double offset, ReadOnlySpan<double> costs,
        ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> rowLower, ReadOnlySpan<double> rowUpper,
        ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<double> values, ReadOnlySpan<int> integrality);

    [LibraryImport(Library, EntryPoint = "Highs_setSolution")]
    public static partial int SetSolution(nint highs, ReadOnlySpan<double> point, nint activities, nint costs, nint duals);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial int Run(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial ModelStatus GetModelStatus(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(nint highs, Span<double> point, nint costs, nint activities, Span<double> duals);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, [MarshalAs(UnmanagedType.Bool)] bool value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, double value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetOption(nint highs, string name, string value);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetIntInfo(nint highs, string name, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_getInt64InfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetLongInfo(nint highs, string name, out long value);

    [LibraryImport(Library, EntryPoint = "Highs_getDoubleInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetDoubleInfo(nint highs, string name, out double value);

    /// <summary>The callback takes its kind, a log message, HiGHS's output, the interrupt flag and the user's data.</summary>
    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial int SetCallback(nint highs, delegate* unmanaged<int, nint, nint, int*, nint, void> callback, nint user);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial int StartCallback(nint highs, int kind);

    /// <summary>The address of a field of a callback's output, whose layout differs between versions.</summary>
    [LibraryImport(Library, EntryPoint = "Highs_getCallbackDataOutItem", StringMarshalling = StringMarshalling.Utf8)]
    public static partial void* GetCallbackItem(nint output, string name);

    /// <summary>
    /// Where a project reference and the tool keep the library. Unlike a package, they do not tell the host of it.
    /// </summary>
    private static string PortablePath()
    {
        (string system, string file) = OperatingSystem.IsWindows() ? ("win", $"{Library}.dll")
            : OperatingSystem.IsMacOS() ? ("osx", $"lib{Library}.dylib")
            : ("linux", $"lib{Library}.so");
        string architecture = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "arm64" : "x64";
        return Path.Combine(AppContext.BaseDirectory, "runtimes", $"{system}-{architecture}", "native", file);
    }
}
