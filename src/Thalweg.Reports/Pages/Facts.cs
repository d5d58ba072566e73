namespace Thalweg.Reports.Pages;

/// <summary>Labels and values in two columns.</summary>
internal sealed class Facts(IEnumerable<(string Label, string Value)> facts) : IPart
{
    private readonly (string Label, string Value)[] _facts = [.. facts];

    public void Write(Html html)
    {
        html.Add($"<dl class=\"facts\">");
        foreach ((string label, string value) in _facts)
        {
            html.Add($"<dt>{label}</dt><dd>{value}</dd>\n");
        }

        html.Add($"</dl>\n");
    }
}
