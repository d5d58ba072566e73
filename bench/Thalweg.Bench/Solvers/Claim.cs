using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Thalweg.Formats;
using Thalweg.Modeling;
using Thalweg.Verification;

namespace Thalweg.Bench.Solvers;

/// <summary>What a solver says, with statuses in our words. Only a solver that checks its point gives a violation.</summary>
internal sealed record Claim(
    string Status, double? Objective = null, double? Bound = null, double? Nodes = null,
    double? KktError = null, double? Violation = null)
{
    /// <summary>SCIP prints this for a bound that it does not have.</summary>
    private const double ScipInfinity = 1e20;

    private const double CsdpFeasibility = 1e-6;

    public static Claim FromJson(string text)
    {
        using JsonDocument document = JsonDocument.Parse(text);
        JsonElement answer = document.RootElement;
        return new(
            answer.TryGetProperty("status", out JsonElement status)
                ? $"{status}"
                : throw new FormatException("The JSON has no status."),
            Number("objective"), Number("bound"), Number("nodes"), Number("kkt_error"), Number("max_violation"));

        double? Number(string name) =>
            answer.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Number
                ? value.GetDouble()
                : null;
    }

    public static Claim FromScipLog(string log)
    {
        string status = Last(log, @"^SCIP Status\s*:.*\[(.*)\]") switch
        {
            null => throw new FormatException("The output is neither JSON nor SCIP's, and there is no .sol file."),
            "optimal solution found" or "gap limit reached" => "optimal",
            var other => other,
        };
        return new(status, Number("Primal Bound"), Number("Dual Bound"), Number("Solving Nodes"));

        double? Number(string label) =>
            double.TryParse(Last(log, $@"^{label}\s*:\s*(\S+)"), CultureInfo.InvariantCulture, out double value)
                && Math.Abs(value) < ScipInfinity ? value : null;
    }

    /// <summary>
    /// The problem of an SDPA file is CSDP's dual. A solve of reduced accuracy counts if it meets the gap and is feasible to
    /// 1e-6.
    /// </summary>
    public static Claim FromCsdpLog(string log, double gap)
    {
        string ending = Last(log, @"^((?:Success|Partial Success|Failure):.*?)\s*$") ?? "no ending";
        bool isNear = Math.Abs(Number("Real Relative Gap") ?? 1) <= gap
            && Number("Relative primal infeasibility") <= CsdpFeasibility
            && Number("Relative dual infeasibility") <= CsdpFeasibility;
        return ending switch
        {
            "Success: SDP is dual infeasible" => new("infeasible"),
            "Success: SDP is primal infeasible" => new("unbounded"),
            _ when ending == "Success: SDP solved" || isNear =>
                new("optimal", Number("Dual objective value"), Number("Primal objective value")),
            _ => new(ending),
        };

        double? Number(string label) =>
            double.TryParse(Last(log, $@"^{label}:\s*(\S+)"), CultureInfo.InvariantCulture, out double value) ? value : null;
    }

    /// <summary>A .sol file has a status code and a point, from which we compute the objective. It has no bound.</summary>
    public static Claim FromSol(string solutionPath, string modelPath)
    {
        string code = Last(File.ReadAllText(solutionPath), @"^objno\s+\d+\s+(\d+)")
            ?? throw new FormatException("The .sol file has no status.");
        string status = (int.Parse(code, CultureInfo.InvariantCulture) / 100) switch
        {
            0 => "optimal",
            2 => "infeasible",
            3 => "unbounded",
            _ => $"code {code}",
        };
        if (status is "infeasible" or "unbounded")
        {
            return new(status);
        }

        try
        {
            Model model = ModelFile.Read(modelPath);
            PointCheck check =
                new PointChecker(new ModelSnapshot(model)).Check(SolutionFile.Read(solutionPath, model), listLimit: 1);

            // A peer that finished is taken at its word, within its own tolerances.
            return new(
                status, double.IsFinite(check.Objective) && (check.IsFeasible || status == "optimal") ? check.Objective : null);
        }
        catch (Exception exception) when (exception is ModelFormatException or NotSupportedException)
        {
            return new(status);
        }
    }

    private static string? Last(string text, string pattern) =>
        Regex.Matches(text, pattern, RegexOptions.Multiline).LastOrDefault()?.Groups[1].Value;
}
