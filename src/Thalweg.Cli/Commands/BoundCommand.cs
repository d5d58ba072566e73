using System.CommandLine;
using System.Text.Json;
using Thalweg.Solving;

namespace Thalweg.Cli.Commands;

internal static class BoundCommand
{
    private static string Names => string.Join(", ", Enum.GetValues<RootRelaxation>().Select(NameOf));

    public static Command Create(Host host)
    {
        var relaxation = new Option<string>("--relaxation")
        {
            HelpName = "NAME",
            Description = $"One of {Names}",
            Required = true,
        };
        var command = new Command("bound", "Compute the bound that one relaxation gives") { relaxation };
        return SolveCommand.Complete(command, host, parsed => RelaxationOf(parsed.GetRequiredValue(relaxation)));
    }

    public static string NameOf(RootRelaxation relaxation) => JsonNamingPolicy.KebabCaseLower.ConvertName(relaxation.ToString());

    private static RootRelaxation RelaxationOf(string name) =>
        Array.FindAll(Enum.GetValues<RootRelaxation>(), relaxation => NameOf(relaxation) == name) is [var found]
            ? found
            : throw new InputException($"There is no relaxation '{name}'. Choose from {Names}.");
}
