namespace Thalweg.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int InfeasiblePoint = 3;

    /// <summary>The shell's code for Ctrl-C, used by the commands that have no partial result to give.</summary>
    public const int Interrupted = 130;
}
