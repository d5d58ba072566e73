using System.CommandLine;
using Thalweg.Cli.Ampl;
using Thalweg.Cli.Output;
using Thalweg.Solving;

namespace Thalweg.Cli.Commands;

internal static class OptionsCommand
{
    public static Command Create(Host host)
    {
        var command = new Command("options", "List the algorithms, the methods that can be switched off, and the AMPL keywords");
        command.SetAction(_ => Write(host.Out));
        return command;
    }

    private static void Write(TextWriter writer)
    {
        writer.WriteLine($"Algorithms, for --algorithm NAME: {SolveFlags.AlgorithmNames}");
        writer.WriteLine();
        writer.WriteLine("Methods, for --set NAME=on|off. A name without a dot covers those that start with it.");
        Display.Pairs(writer, Settings.All.Select(method => ($"  {method.Name}", method.Description)));
        writer.WriteLine();
        writer.WriteLine("AMPL keywords, beside the names of the methods, and the flags of solve that they stand for:");
        Display.Pairs(writer, AmplKeywords.All.Select(keyword => ($"  {keyword.Flag}", string.Join(", ", keyword.Spellings))));
    }
}
