using System.Globalization;

namespace Thalweg.Formats.Sol;

/// <summary>Writes the text .sol file by which a solver answers AMPL, Pyomo and JuMP.</summary>
internal static class SolWriter
{
    /// <summary>The duals are by constraint and the primals by variable. Each list is complete or empty.</summary>
    public static void Write(
        TextWriter writer, NlHeader header, string message, int code, IReadOnlyList<double> duals, IReadOnlyList<double> primals)
    {
        if ((duals.Count != 0 && duals.Count != header.Constraints) || (primals.Count != 0 && primals.Count != header.Variables))
        {
            throw new ArgumentException("A list of values must be complete or empty.");
        }

        // A blank line ends the message, so it can hold none.
        foreach (string line in message.Split('\r', '\n').Where(line => !string.IsNullOrWhiteSpace(line)))
        {
            writer.Write(line + "\n");
        }

        // Two more options than are listed announce a tolerance after the four counts.
        double[] tolerance = header.BoundTolerance is { } value ? [value] : [];
        double[] counts =
        [
            header.Options.Count + (2 * tolerance.Length), .. header.Options,
            header.Constraints, duals.Count, header.Variables, primals.Count, .. tolerance,
        ];
        writer.Write("\nOptions\n");
        foreach (double number in counts.Concat(duals).Concat(primals))
        {
            writer.Write(number.ToString("R", CultureInfo.InvariantCulture));
            writer.Write('\n');
        }

        writer.Write(string.Create(CultureInfo.InvariantCulture, $"objno 0 {code}\n"));
    }
}
