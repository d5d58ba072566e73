using System.CommandLine;
using System.ComponentModel;
using Thalweg.Bench.HardCases;
using Thalweg.Bench.Reports;
using Thalweg.Bench.Scale;

namespace Thalweg.Bench;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        // What follows "--" belongs to the solver.
        int split = Array.IndexOf(arguments, "--") is >= 0 and int position ? position : arguments.Length;
        var root = new RootCommand("Measures Thalweg, alone or beside a peer.")
        {
            RunCommand.Create(solverFlags: [.. arguments.Skip(split + 1)], Console.Out, Console.Error),
            ReportCommand.Create(),
            ScaleCommand.Create(),
            HardCasesCommand.Create(Console.Out),
        };
        try
        {
            return root.Parse(arguments[..split]).Invoke(new() { EnableDefaultExceptionHandler = false });
        }
        catch (Exception exception)
            when (exception.GetBaseException()
                is InvalidDataException or IOException or FormatException or ModelFormatException or Win32Exception)
        {
            Console.Error.WriteLine($"bench: {exception.GetBaseException().Message}");
            return 2;
        }
    }
}
