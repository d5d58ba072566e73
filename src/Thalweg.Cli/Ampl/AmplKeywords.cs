using System.Text;
using Thalweg.Solving;

namespace Thalweg.Cli.Ampl;

/// <summary>The spellings of one flag of solve. A switch needs no value.</summary>
internal sealed record AmplKeyword(string Flag, string[] Spellings, bool IsSwitch = false);

/// <summary>
/// Turns options in the form "key=value", "key value" or "key" into the flags of solve. The last of a kind counts.
/// </summary>
internal static class AmplKeywords
{
    /// <summary>Asks for a .sol file, which is always written.</summary>
    private const string WantSolution = "wantsol";

    public static IReadOnlyList<AmplKeyword> All { get; } =
    [
        new("--time-limit", ["time_limit", "timelim", "maxtime", "max_wall_time", "seconds"]),
        new("--gap", ["gap", "mipgap", "rel_gap", "mip_rel_gap"]),
        new("--abs-gap", ["abs_gap", "mipgapabs", "absmipgap", "mip_abs_gap"]),
        new("--node-limit", ["node_limit", "nodelim", "maxnodes"]),
        new("--memory-limit", ["memory_limit", "memlimit"]),
        new("--threads", ["threads"]),
        new("--seed", ["seed", "random_seed"]),
        new("--algorithm", ["algorithm"]),
        new("--assume-convex", ["assume_convex"], IsSwitch: true),
        new("--start", ["start"]),
        new("--debug-solution", ["debug_solution"]),
        new("--quiet", ["quiet"], IsSwitch: true),
        new("--verbose", ["verbose"], IsSwitch: true),
    ];

    public static List<string> ToFlags(IEnumerable<string> texts, Action<string> warn)
    {
        var words = new Queue<string>(texts.SelectMany(Split));
        var flags = new Dictionary<string, string[]>();
        var unknown = new HashSet<string>();
        while (words.TryDequeue(out string? key))
        {
            AmplKeyword? keyword = All.FirstOrDefault(known => known.Spellings.Any(spelling => Plain(spelling) == Plain(key)));
            bool isMethod = keyword is null && Settings.All.Any(method => method.Name == key);
            string? value = TakeValue(words, isRequired: keyword is { IsSwitch: false });
            if (keyword is { IsSwitch: true })
            {
                flags[keyword.Flag] = IsOn(key, value) ? [keyword.Flag] : [];
            }
            else if (keyword is not null)
            {
                flags[keyword.Flag] = [keyword.Flag, value ?? throw new InputException($"The option '{key}' needs a value.")];
            }
            else if (isMethod)
            {
                flags[key] = ["--set", $"{key}={(IsOn(key, value) ? "on" : "off")}"];
            }
            else if (key != WantSolution && unknown.Add(key))
            {
                warn($"Ignoring the unknown option '{key}'. 'thalweg options' lists the known ones.");
            }
        }

        return [.. flags.Values.SelectMany(flag => flag)];
    }

    /// <summary>Keywords match whatever their case, hyphens and underscores.</summary>
    private static string Plain(string key) =>
        string.Concat(key.Where(character => character is not ('_' or '-'))).ToLowerInvariant();

    private static bool? Truth(string text) => text.ToLowerInvariant() switch
    {
        "1" or "on" or "yes" or "true" => true,
        "0" or "off" or "no" or "false" => false,
        _ => null,
    };

    private static bool IsOn(string key, string? value) =>
        value is null || (Truth(value) ?? throw new InputException($"The option '{key}' is on or off, not '{value}'."));

    /// <summary>Without an equals sign, the next word is an optional value only if it cannot be a key.</summary>
    private static string? TakeValue(Queue<string> words, bool isRequired)
    {
        if (words.TryPeek(out string? sign) && sign == "=")
        {
            words.Dequeue();
            isRequired = true;
        }

        return words.TryPeek(out string? next) && (isRequired || Truth(next) is not null || !char.IsLetter(next.FirstOrDefault()))
            ? words.Dequeue()
            : null;
    }

    /// <summary>Splits at white space and around equals signs, except within quotes, which are dropped.</summary>
    private static IEnumerable<string> Split(string text)
    {
        var word = new StringBuilder();
        for (int position = 0; position < text.Length; position++)
        {
            char character = text[position];
            if (character is '"' or '\'' && word.Length == 0 && text.IndexOf(character, position + 1) is > 0 and int closing)
            {
                yield return text[(position + 1)..closing];
                position = closing;
                continue;
            }

            bool separates = character == '=' || char.IsWhiteSpace(character);
            if (!separates)
            {
                word.Append(character);
            }

            if ((separates || position == text.Length - 1) && word.Length > 0)
            {
                yield return word.ToString();
                word.Clear();
            }

            if (character == '=')
            {
                yield return "=";
            }
        }
    }
}
