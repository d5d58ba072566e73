using Thalweg.Expressions;

namespace Thalweg.Search.Complex;

/// <summary>The entries nearest to one minor, and the columns that involve no others. It can be moved to another minor.</summary>
internal sealed class Neighbourhood
{
    private readonly LiftedModel _model;
    private readonly int[][] _neighbours;
    private readonly bool[] _holdsEntry, _holdsColumn;

    /// <summary>The columns that belong to no entry or minor.</summary>
    private readonly bool[] _isPlain;

    public Neighbourhood(LiftedModel model)
    {
        _model = model;
        ILookup<int, int> neighbours = model.Minors.Where(minor => minor.Weight > 0).OrderByDescending(minor => minor.Weight)
            .SelectMany(minor => ((int From, int To)[])[(minor.First, minor.Second), (minor.Second, minor.First)])
            .ToLookup(link => link.From, link => link.To);
        _neighbours = [.. Enumerable.Range(0, model.Entries.Length).Select(i => i == model.Unit ? [] : neighbours[i].ToArray())];
        (_holdsEntry, _holdsColumn, _isPlain) =
            (new bool[model.Entries.Length], new bool[model.ColumnCount], new bool[model.ColumnCount]);
        Array.Fill(_holdsColumn, true);
        MarkColumns();
        _holdsColumn.CopyTo(_isPlain, 0);
    }

    public void MoveTo(in Minor centre, int size)
    {
        List<int> members = [centre.First, centre.Second];
        Array.Clear(_holdsEntry);
        _holdsEntry[centre.First] = _holdsEntry[centre.Second] = _holdsEntry[_model.Unit] = true;
        for (int next = 0; next < members.Count && members.Count < size; next++)
        {
            foreach (int entry in _neighbours[members[next]].Where(entry => !_holdsEntry[entry] && members.Count < 2 * size))
            {
                _holdsEntry[entry] = true;
                members.Add(entry);
            }
        }

        MarkColumns();
    }

    public bool Holds(in Minor minor) => _holdsEntry[minor.First] && _holdsEntry[minor.Second];

    /// <summary>Whether a form's columns are all here, and some are not plain variables.</summary>
    public bool Holds(LinearForm form) =>
        Array.TrueForAll(form.Nodes, column => _holdsColumn[column]) && !Array.TrueForAll(form.Nodes, column => _isPlain[column]);

    /// <summary>What the cliques have here, of three entries or more.</summary>
    public IEnumerable<Clique> PartsOf(IEnumerable<Clique> cliques)
    {
        foreach (Clique clique in cliques.Where(c => c.Entries.Count(i => _holdsEntry[i]) >= 3))
        {
            int[] places = [.. Enumerable.Range(0, clique.Size).Where(a => _holdsEntry[clique.Entries[a]])];
            int[] entries = Array.ConvertAll(places, a => clique.Entries[a]);
            yield return new(entries, [.. places.SelectMany(a => places.Select(b => clique.MinorOf(a, b)))], clique.IsReal);
        }
    }

    private void MarkColumns()
    {
        foreach ((int i, Entry entry) in _model.Entries.Index())
        {
            _holdsColumn[entry.Square] = _holdsEntry[i];
        }

        foreach (Minor minor in _model.Minors)
        {
            _holdsColumn[minor.Real] = _holdsColumn[minor.IsReal ? minor.Real : minor.Imaginary] = Holds(minor);
        }
    }
}
