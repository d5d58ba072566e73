using Thalweg.Energy;
using Thalweg.Reports.Models;
using Thalweg.Reports.Pages;
using Thalweg.Reports.Power;

namespace Thalweg.Reports;

/// <summary>A result as one HTML page, which needs no network and no other file.</summary>
public sealed class HtmlReport
{
    private readonly Page _page;

    private HtmlReport(Page page) => _page = page;

    /// <summary>The status, both bounds over time, the time by method, and the variables and constraints.</summary>
    /// <param name="title">The heading of the page.</param>
    /// <param name="model">The model, unchanged since the solve.</param>
    /// <param name="result">The result of solving it.</param>
    /// <param name="history">The progress of that solve. Without it there are no charts over time.</param>
    /// <exception cref="ArgumentException">The result has a point that is not one of this model.</exception>
    public static HtmlReport ForModel(string title, Model model, SolveResult result, SolveHistory? history = null)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(result);
        if (result.HasSolution && result.Values.Count != model.Variables.Count)
        {
            throw new ArgumentException("The result is of another model, or variables were added since.", nameof(result));
        }

        // A result refuses the variables of any other model.
        _ = result.HasSolution && model.Variables is [var first, ..] ? result[first] : 0;
        return new(ModelPages.Solve(title, model, result, history));
    }

    /// <summary>The network coloured by price and loading, the voltage profile, the dispatch and the binding limits.</summary>
    /// <param name="title">The heading of the page.</param>
    /// <param name="network">The network that was solved.</param>
    /// <param name="options">The options of that solve, which say what its model and its ratings mean.</param>
    /// <param name="result">Its result.</param>
    /// <param name="history">Its progress. Without it there are no charts over time.</param>
    /// <exception cref="ArgumentException">The result has a point of a network of another size.</exception>
    public static HtmlReport ForPowerFlow(
        string title, PowerNetwork network, PowerFlowOptions options, PowerFlowResult result, SolveHistory? history = null)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(network);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(result);
        if (result.HasSolution
            && (result.Point.Buses.Count, result.Point.Generators.Count, result.Check.Flows.Count, result.Point.DcLines.Count)
                != (network.Buses.Count, network.Generators.Count, network.Branches.Count, network.DcLines.Count))
        {
            throw new ArgumentException("The result is of another network.", nameof(result));
        }

        return new(PowerPage.Of(title, network, options, result, history));
    }

    /// <summary>Writes the page in UTF-8, and leaves the stream open.</summary>
    public void WriteTo(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        _page.WriteTo(stream);
    }

    /// <summary>Writes the page under a temporary name beside the path, and then renames it.</summary>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        string temporary = $"{path}.{Path.GetRandomFileName()}.tmp";
        FileStream stream = File.Create(temporary);
        try
        {
            using (stream)
            {
                WriteTo(stream);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
