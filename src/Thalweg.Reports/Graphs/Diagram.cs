using Thalweg.Reports.Charts;
using Thalweg.Reports.Pages;

namespace Thalweg.Reports.Graphs;

/// <summary>A node in a colour of figures.css. A source is square.</summary>
internal sealed record DiagramNode(string Label, string Colour, bool IsSource);

/// <summary>An edge between nodes by index. Its direction is 1 for a flow towards To, -1 towards From, or else 0.</summary>
internal sealed record DiagramEdge(int From, int To, string Colour, int Direction);

/// <summary>
/// A network as inline SVG, which diagram.js pans, zooms and labels. Node k and edge k are row k of their tables, which give the
/// details. All marks of a colour are one path, so the browser has a few dozen elements to draw whatever the size. Colours are
/// drawn in the order of their names, the last on top.
/// </summary>
internal sealed class Diagram : IPart
{
    private const double Width = 1160, LowestHeight = 340, GreatestHeight = 760, Margin = 32;
    private const double LargestNode = 22, LongestUnit = 210;

    /// <summary>A layout may be widened by this factor to use the page.</summary>
    private const double MostStretch = 1.3;

    private readonly DiagramNode[] _nodes;
    private readonly DiagramEdge[] _edges;
    private readonly Place[] _places, _middles;
    private readonly double _height, _nodeSize;

    public Diagram(DiagramNode[] nodes, DiagramEdge[] edges)
    {
        (_nodes, _edges) = (nodes, edges);
        Place[] places = GraphLayout.Of(new(nodes.Length, edges.Select(edge => (edge.From, edge.To))));
        (Place corner, Place size) = Place.BoxAround(places);
        double scale = Math.Min(LongestUnit, Math.Min((Width - (2 * Margin)) / size.X, (GreatestHeight - (2 * Margin)) / size.Y));
        _height = Math.Max(LowestHeight, (scale * size.Y) + (2 * Margin));
        double across = Math.Min(MostStretch * scale, (Width - (2 * Margin)) / size.X);
        _places =
        [
            .. places.Select(place => place - corner - (0.5 * size))
                .Select(place => new Place((Width / 2) + (across * place.X), (_height / 2) + (scale * place.Y))),
        ];

        // Nodes take more of their room where there is little, so that their colours can still be told.
        double room = scale * GraphLayout.Clearance;
        _nodeSize = Math.Min(LargestNode, Math.Min(0.9 * room, 2.3 * Math.Sqrt(room)));
        _middles = Middles();
    }

    public required Table NodeTable { get; init; }

    public required Table EdgeTable { get; init; }

    public required Legend[] Legends { get; init; }

    /// <summary>What a node is called, such as "bus".</summary>
    public required string NodeNoun { get; init; }

    public void Write(Html html)
    {
        html.Add($"""
            <figure class="diagram" data-nodes="{NodeTable.Id}" data-edges="{EdgeTable.Id}">
            <div class="controls" hidden><input type="search" placeholder="Find a {NodeNoun}" aria-label="Find a {NodeNoun}">
            <button type="button" aria-label="Zoom in">+</button><button type="button" aria-label="Zoom out">−</button>
            <button type="button">Fit</button></div>
            <svg viewBox="0 0 {Width} {_height}" style="--size:{_nodeSize}" role="img" aria-label="The network">

            """);
        WriteEdges(html);
        html.Add($"<g class=\"arrows\"></g>\n");
        WriteNodes(html);
        html.Add($"<path class=\"cursor\"/><g class=\"labels\"></g></svg>\n");
        Array.ForEach(Legends, legend => legend.Write(html));
        WriteData(html);
        html.Add($"</figure>\n");
    }

    /// <summary>Where each edge passes half way. Parallel ones bow apart.</summary>
    private Place[] Middles()
    {
        var middles = new Place[_edges.Length];
        foreach (IGrouping<(int, int), int> bundle in Enumerable.Range(0, _edges.Length)
            .GroupBy(k => (Math.Min(_edges[k].From, _edges[k].To), Math.Max(_edges[k].From, _edges[k].To))))
        {
            (Place from, Place to) = (_places[bundle.Key.Item1], _places[bundle.Key.Item2]);
            Place across = 0.6 * _nodeSize / Math.Max((to - from).Length, 1e-9) * new Place(from.Y - to.Y, to.X - from.X);
            double offset = -(bundle.Count() - 1) / 2.0;
            foreach (int edge in bundle)
            {
                middles[edge] = (0.5 * (from + to)) + (offset++ * across);
            }
        }

        return middles;
    }

    private void WriteEdges(Html html)
    {
        foreach (IGrouping<string, int> layer in Layers(_edges.Length, edge => _edges[edge].Colour))
        {
            html.Add($"<path class=\"line {layer.Key}\" d=\"");
            foreach (int edge in layer)
            {
                (Place from, Place to) = (_places[_edges[edge].From], _places[_edges[edge].To]);
                Place control = (2 * _middles[edge]) - (0.5 * (from + to));
                html.Add($"M{from.X} {from.Y}Q{control.X} {control.Y} {to.X} {to.Y}");
            }

            html.Add($"\"/>\n");
        }
    }

    /// <summary>A node is the cap of a line of almost no length, over a larger one for its rim.</summary>
    private void WriteNodes(Html html)
    {
        foreach (IGrouping<string, int> layer in
            Layers(_nodes.Length, node => $"{_nodes[node].Colour} {(_nodes[node].IsSource ? "square" : "dot")}"))
        {
            foreach (string rim in (string[])[" rim", ""])
            {
                html.Add($"<path class=\"{layer.Key}{rim}\" d=\"");
                foreach (int node in layer)
                {
                    html.Add($"M{_places[node].X} {_places[node].Y}h.01");
                }

                html.Add($"\"/>\n");
            }
        }
    }

    private static IEnumerable<IGrouping<string, int>> Layers(int count, Func<int, string> styleOf) =>
        Enumerable.Range(0, count).GroupBy(styleOf).OrderBy(layer => layer.Key, StringComparer.Ordinal);

    private void WriteData(Html html)
    {
        html.Add($"<script type=\"application/json\">");
        html.Add($"{{\"width\":{Width},\"height\":{_height},\"size\":{_nodeSize},\n\"nodes\":[");
        foreach ((int k, Place place) in _places.Index())
        {
            html.Add($"{(k > 0 ? "," : "")}[{place.X},{place.Y}]");
        }

        html.Add($"],\n\"edges\":[");
        foreach ((int k, DiagramEdge edge) in _edges.Index())
        {
            html.Add($"{(k > 0 ? "," : "")}[{edge.From},{edge.To},{_middles[k].X},{_middles[k].Y},{edge.Direction}]");
        }

        html.Add($"],\n\"labels\":").AddJson(_nodes.Select(node => Format.Shortened(node.Label, 20)));
        html.Add($",\n\"colours\":").AddJson(_edges.Select(edge => edge.Colour));
        html.Add($"}}</script>\n");
    }
}
