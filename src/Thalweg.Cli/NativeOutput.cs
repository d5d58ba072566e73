using System.Runtime.InteropServices;

namespace Thalweg.Cli;

/// <summary>HiGHS prints an occasional line to standard output even when told to be silent, which would spoil the JSON.</summary>
internal static partial class NativeOutput
{
    private const int StandardOutput = 1, StandardError = 2;

    /// <summary>
    /// Sends what native code prints to standard error. A console stream that is open already keeps its destination.
    /// </summary>
    public static void Divert()
    {
        if (!OperatingSystem.IsWindows())
        {
            _ = Duplicate(StandardError, StandardOutput);
        }
    }

    [LibraryImport("libc", EntryPoint = "dup2")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial int Duplicate(int source, int target);
}
