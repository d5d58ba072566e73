using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Thalweg.Solving;

namespace Thalweg.Cli;

/// <summary>What the flags ask for. The time limit in the options counts from the start of the process.</summary>
internal sealed record SolveRequest(
    SolveOptions Options, string? StartPath, string? DebugSolutionPath, bool IsQuiet, bool IsVerbose)
{
    /// <summary>The relaxation whose value is wanted in place of a solution.</summary>
    public RootRelaxation? Relaxation { get; init; }

    /// <summary>Whether the answer is to list the best solutions, however few.</summary>
    public bool ListsSolutions { get; init; }
}

/// <summary>The flags that steer a solve, shared by all the commands that run one.</summary>
internal sealed class SolveFlags
{
    /// <summary>A time limit from here on, over three years, is a client's way to say none.</summary>
    private const double EndlessSeconds = 1e8;

    private readonly Option<double?> _timeLimit = Number("--time-limit", "S", "Stop this many seconds after starting", 0.0);
    private readonly Option<double?> _gap = Number("--gap", "R", "Relative gap at which a point is optimal [1e-4]", 0.0);
    private readonly Option<double?> _absoluteGap =
        Number("--abs-gap", "A", "Absolute gap at which a point is optimal [1e-6]", 0.0);
    private readonly Option<long?> _nodeLimit = Number("--node-limit", "N", "Stop after this many tree nodes", 0L);
    private readonly Option<long?> _memoryLimit =
        Number("--memory-limit", "MB", "Stop when the process holds this much memory", 1L);
    private readonly Option<int?> _threads = Number("--threads", "N", "Workers on the tree [the cores]", 1);
    private readonly Option<int?> _seed = Number("--seed", "N", "Seed of all random choices [0]", 0);
    private readonly Option<int?> _solutions =
        Number("--solutions", "K", "Find the K best solutions that differ in the integers [1]", 1);

    private readonly Option<string> _algorithm = new("--algorithm")
    {
        HelpName = "NAME",
        Description = $"One of {AlgorithmNames} [{NameOf(default)}]",
    };

    private readonly Option<bool> _assumeConvex =
        new("--assume-convex") { Description = "Let the convex algorithms trust that the model's functions are convex" };

    private readonly Option<string[]> _settings = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Switch a method on or off; 'thalweg options' lists them",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _start =
        new("--start") { HelpName = "FILE", Description = "Start from the values in this file" };

    private readonly Option<string> _debugSolution = new("--debug-solution")
    {
        HelpName = "FILE",
        Description = "Fail, naming the step, if any step loses this feasible point",
    };

    private readonly Option<bool> _quiet = new("--quiet") { Description = "Show no progress" };
    private readonly Option<bool> _verbose = new("--verbose") { Description = "Also show statistics by method" };

    public SolveFlags(Command command)
    {
        Option[] all =
        [
            _timeLimit, _gap, _absoluteGap, _nodeLimit, _memoryLimit, _threads, _seed, _solutions, _algorithm, _assumeConvex,
            _settings, _start, _debugSolution, _quiet, _verbose,
        ];
        Array.ForEach(all, command.Add);
    }

    public static string AlgorithmNames => string.Join(", ", Enum.GetValues<Algorithm>().Select(NameOf));

    public static string NameOf(Algorithm algorithm) => JsonNamingPolicy.KebabCaseLower.ConvertName(algorithm.ToString());

    public SolveRequest Read(ParseResult parsed)
    {
        var defaults = new SolveOptions();
        var options = new SolveOptions
        {
            TimeLimit = parsed.GetValue(_timeLimit) is < EndlessSeconds and double seconds ? TimeSpan.FromSeconds(seconds) : null,
            RelativeGap = Math.Min(parsed.GetValue(_gap) ?? defaults.RelativeGap, double.MaxValue),
            AbsoluteGap = Math.Min(parsed.GetValue(_absoluteGap) ?? defaults.AbsoluteGap, double.MaxValue),
            NodeLimit = parsed.GetValue(_nodeLimit),
            MemoryLimitMegabytes = parsed.GetValue(_memoryLimit),
            Threads = parsed.GetValue(_threads) ?? defaults.Threads,
            Seed = parsed.GetValue(_seed) ?? defaults.Seed,
            SolutionCount = parsed.GetValue(_solutions) ?? defaults.SolutionCount,
            Algorithm = parsed.GetValue(_algorithm) is { } name ? AlgorithmOf(name) : defaults.Algorithm,
            AssumeConvex = parsed.GetValue(_assumeConvex),
            Settings = SettingsOf(parsed.GetValue(_settings) ?? []),
        };
        return new(
            options, parsed.GetValue(_start), parsed.GetValue(_debugSolution), parsed.GetValue(_quiet), parsed.GetValue(_verbose))
        {
            ListsSolutions = parsed.GetValue(_solutions) is not null,
        };
    }

    private static Algorithm AlgorithmOf(string name) =>
        Array.FindAll(Enum.GetValues<Algorithm>(), algorithm => NameOf(algorithm) == name) is [var found]
            ? found
            : throw new InputException($"There is no algorithm '{name}'. Choose from {AlgorithmNames}.");

    private static Dictionary<string, string> SettingsOf(string[] assignments)
    {
        var settings = new Dictionary<string, string>();
        foreach (string assignment in assignments)
        {
            string[] parts = assignment.Split('=', 2);
            settings[parts[0]] = parts.Length == 2
                ? parts[1]
                : throw new InputException($"--set needs KEY=VALUE, not '{assignment}'.");
        }

        return settings;
    }

    /// <summary>
    /// A flag for a number. Where it is repeated the last one counts, so that a script's defaults can be overridden.
    /// </summary>
    private static Option<T?> Number<T>(string name, string helpName, string description, T least)
        where T : struct, INumber<T>
    {
        return new(name)
        {
            HelpName = helpName,
            Description = description,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = Parse,
        };

        T? Parse(ArgumentResult result)
        {
            string text = result.Tokens[^1].Value;
            if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value) && value >= least)
            {
                return value;
            }

            result.AddError($"{name} needs a {(least is double ? "number" : "whole number")} of at least {least}, not '{text}'.");
            return null;
        }
    }
}
