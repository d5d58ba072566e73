using Thalweg.Energy.PowerFlow.Matpower;
using Thalweg.Formats;

namespace Thalweg.Energy;

/// <summary>Reads and writes MATPOWER's case files.</summary>
public static class MatpowerFile
{
    /// <summary>
    /// Reads a case of version 1 or 2, which may be gzipped, and carries out the assignments in it. See
    /// <see cref="PowerNetwork.Warnings"/> for what was left out.
    /// </summary>
    /// <exception cref="ModelFormatException">The file is missing, unreadable, malformed or unsupported.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static PowerNetwork Read(string path, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        byte[] bytes = FileBytes.Read(path, cancellationToken);
        return bytes.AsSpan().StartsWith("MATLAB "u8)
            ? throw new ModelFormatException(path, null, "a .mat file is not supported; savecase in MATPOWER writes a .m file")
            : MatpowerReader.Read(InputFile.FromText(path, bytes, cancellationToken));
    }

    /// <summary>
    /// Writes a solved case: the network with the point's voltages, outputs and any prices, and the flows that follow from them
    /// in the model. The file appears whole or not at all, and its function is named after it.
    /// </summary>
    /// <exception cref="ArgumentException">The point does not fit the network.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Write(string path, PowerNetwork network, OperatingPoint point, PowerFlowModel model = PowerFlowModel.Ac)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string temporary = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            using (StreamWriter writer = File.CreateText(temporary))
            {
                Write(writer, Path.GetFileNameWithoutExtension(path), network, point, model);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>Writes a solved case whose function has about this name, which should be that of its file.</summary>
    internal static void Write(
        TextWriter writer, string name, PowerNetwork network, OperatingPoint point, PowerFlowModel model) =>
        new MatpowerWriter(writer, network, point, network.Check(point, model)).Write(name);
}
