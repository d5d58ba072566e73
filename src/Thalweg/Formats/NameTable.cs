namespace Thalweg.Formats;

/// <summary>Numbers the names of a file from 0 in the order of adding, and finds them without making strings.</summary>
internal sealed class NameTable(InputFile file)
{
    private readonly Dictionary<Word, int> _indices = new(new SpellingComparer(file));

    /// <summary>The name's number, or -1.</summary>
    public int Find(Word name) => _indices.TryGetValue(name, out int index) ? index : -1;

    public bool Contains(Word name) => _indices.ContainsKey(name);

    /// <summary>Gives the name the next number, unless it has one.</summary>
    public bool TryAdd(Word name) => _indices.TryAdd(name, _indices.Count);

    private sealed class SpellingComparer(InputFile file) : IEqualityComparer<Word>
    {
        public bool Equals(Word x, Word y) => file[x].SequenceEqual(file[y]);

        public int GetHashCode(Word word)
        {
            var hash = default(HashCode);
            hash.AddBytes(file[word]);
            return hash.ToHashCode();
        }
    }
}
