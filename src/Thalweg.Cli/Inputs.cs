using System.CommandLine;
using Thalweg.Formats;
using Thalweg.Formats.Nl;

namespace Thalweg.Cli;

/// <summary>Reads the files that the user names. Whatever is wrong with one becomes a message that names it.</summary>
internal static class Inputs
{
    public const string ModelDescription = "A model as .nl, .mps, .qps, .lp, .qplib, .cbf or .dat-s, each also with .gz";

    public static Argument<string> PathArgument(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };

        // The parser takes a misspelt flag for a path, and would blame the word after it.
        argument.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: ['-', '-', ..] flag }])
            {
                result.AddError($"There is no flag '{flag}'.");
            }
        });
        return argument;
    }

    public static LoadedModel ReadModel(string path, Host host, CancellationToken cancellation)
    {
        if (Opf.OpfOutputs.IsCase(path))
        {
            throw new InputException($"{path}: a MATPOWER case is a network, not a model. Solve it with 'thalweg opf'.");
        }

        LoadedModel loaded = Abandonable(() => ModelFile.Load(path, cancellation), cancellation);
        foreach (string warning in loaded.Warnings)
        {
            host.Warn(warning);
        }

        return loaded;
    }

    /// <summary>The header of a .nl file, which a .sol file must echo even if time ran out before the model was read.</summary>
    public static NlHeader ReadHeader(string path)
    {
        byte[] bytes = FileBytes.Read(path, CancellationToken.None);
        InputFile file = bytes is [(byte)'b', ..]
            ? InputFile.FromBinary(path, bytes, CancellationToken.None)
            : InputFile.FromText(path, bytes, CancellationToken.None);
        return new NlLayout(new TextNlScanner(file)).Header;
    }

    /// <summary>Values by variable index, with NaN where the file has none.</summary>
    public static double[] ReadValues(string path, Model model, CancellationToken cancellation)
    {
        double[] values = Abandonable(() => SolutionFile.Read(path, model), cancellation);
        return values.Length > 0 && Array.TrueForAll(values, double.IsNaN)
            ? throw new InputException($"{path}: holds no value for any variable of the model.")
            : values;
    }

    /// <summary>A whole point. Solution files commonly leave out their zeros.</summary>
    public static double[] ReadPoint(string path, Model model, Host host, CancellationToken cancellation)
    {
        double[] values = ReadValues(path, model, cancellation);
        if (values.Count(double.IsNaN) is > 0 and int missing)
        {
            string first = model.Variables[Array.FindIndex(values, double.IsNaN)].Name;
            host.Warn($"{path}: no value for {missing} of {values.Length} variables, such as '{first}'; they count as 0.");
        }

        return Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);
    }

    /// <summary>Does the work on another thread, so that cancellation holds even while that thread is blocked or busy.</summary>
    public static T Abandonable<T>(Func<T> work, CancellationToken cancellation)
    {
        Task<T> task = Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        Task.WaitAny([task], cancellation);
        return task.GetAwaiter().GetResult();
    }
}
