using Thalweg.Formats;
using Thalweg.Formats.Cbf;
using Thalweg.Formats.Lp;
using Thalweg.Formats.Mps;
using Thalweg.Formats.Nl;
using Thalweg.Formats.Qplib;
using Thalweg.Formats.Sdpa;

namespace Thalweg;

/// <summary>Reads models from files.</summary>
public static class ModelFile
{
    /// <summary>
    /// Reads a model in the format that the extension names: .nl (AMPL), .mps or .qps, .lp (CPLEX), .qplib, .cbf or .dat-s
    /// (SDPA), each with or without a further .gz. Variables and constraints keep the file's order.
    /// </summary>
    /// <exception cref="ModelFormatException">The file is missing, unreadable, malformed or unsupported.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static Model Read(string path, CancellationToken cancellationToken = default) => Load(path, cancellationToken).Model;

    internal static LoadedModel Load(string path, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(path);
        FileBytes.RequireFile(path);
        string plainPath = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
        return Path.GetExtension(plainPath).ToUpperInvariant() switch
        {
            ".NL" => NlReader.Read(path, Path.ChangeExtension(plainPath, null), cancellationToken),
            ".MPS" or ".QPS" => MpsReader.Read(InputFile.OpenText(path, cancellationToken)),
            ".LP" => LpReader.Read(InputFile.OpenText(path, cancellationToken)),
            ".QPLIB" => QplibReader.Read(InputFile.OpenText(path, cancellationToken)),
            ".CBF" => CbfReader.Read(InputFile.OpenText(path, cancellationToken)),
            ".DAT-S" => SdpaReader.Read(InputFile.OpenText(path, cancellationToken)),
            _ => throw new ModelFormatException(
                path, null,
                "unknown format; the name must end in .nl, .mps, .qps, .lp, .qplib, .cbf or .dat-s, with or without .gz"),
        };
    }
}
