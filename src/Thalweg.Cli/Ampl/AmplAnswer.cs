using Thalweg.Cli.Output;
using Thalweg.Formats;
using Thalweg.Formats.Sol;

namespace Thalweg.Cli.Ampl;

/// <summary>The answer as a .sol file, with the codes of docs/ampl.md.</summary>
internal static class AmplAnswer
{
    private const int Failure = 500;

    /// <summary>Added to the code of a limit that was reached without a point.</summary>
    private const int WithoutPoint = 70;

    public static void Write(Stream stream, Answer answer, string modelPath)
    {
        IReadOnlyDictionary<Constraint, double>? duals = answer.Result?.Duals;
        using var writer = new StreamWriter(stream, leaveOpen: true);
        SolWriter.Write(
            writer, answer.Input?.Header ?? Inputs.ReadHeader(modelPath), MessageOf(answer),
            CodeOf(answer.Status, answer.Result?.HasSolution == true),
            duals is null ? [] : [.. answer.Input!.Model.Constraints.Select(constraint => duals[constraint])],
            answer.Result?.Values ?? []);
    }

    /// <summary>Tells the client why a model that was read could not be solved.</summary>
    public static void WriteFailure(Stream stream, NlHeader header, string reason)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        SolWriter.Write(writer, header, $"Thalweg {CommandLine.Version}: failure\n{reason}", Failure, [], []);
    }

    public static int CodeOf(SolveStatus status, bool hasPoint) => status switch
    {
        SolveStatus.Optimal => 0,
        SolveStatus.Infeasible => 200,
        SolveStatus.Unbounded => 300,
        SolveStatus.Interrupted => hasPoint ? 401 : 401 + WithoutPoint,
        SolveStatus.TimeLimit => hasPoint ? 402 : 402 + WithoutPoint,
        SolveStatus.NodeLimit => hasPoint ? 404 : 404 + WithoutPoint,
        SolveStatus.MemoryLimit => hasPoint ? 408 : 408 + WithoutPoint,
        _ => hasPoint ? 100 : Failure,
    };

    /// <summary>JuMP looks for the very words "time limit, feasible solution".</summary>
    public static string MessageOf(Answer answer)
    {
        string outcome = (answer.Status, answer.StatusName.Replace('_', ' ')) switch
        {
            (SolveStatus.Optimal, _) => "optimal solution",
            (SolveStatus.Infeasible or SolveStatus.Unbounded, var status) => $"{status} problem",
            (_, var status) => $"{status}, {(answer.Result?.HasSolution == true ? "feasible solution" : "no solution")}",
        };
        string objective = answer.Result?.Objective is { } value ? $"; objective {Display.Number(value)}" : "";
        string bound = answer.Result?.Bound is { } proved && double.IsFinite(proved) ? $"; bound {Display.Number(proved)}" : "";
        return $"Thalweg {CommandLine.Version}: {outcome}{objective}{bound}\n{Display.Printable(answer.Message ?? "")}".TrimEnd();
    }
}
