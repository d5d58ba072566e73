namespace Thalweg.Formats;

/// <summary>A special ordered set as a file states it: members in any order, with weights that give the order meant.</summary>
internal sealed class OrderedSetDraft(int type, string? name, int position)
{
    private readonly List<(Variable Variable, double Weight)> _members = [];

    public int Count => _members.Count;

    public void Add(Variable variable, double weight) => _members.Add((variable, weight));

    public void AddTo(Model model, InputFile file, WarningLog warnings)
    {
        if (_members.CountBy(member => member.Variable.Index).FirstOrDefault(count => count.Value > 1) is { Value: > 1 } twice)
        {
            string repeated = InputFile.Quote(model.Variables[twice.Key].Name);
            throw file.Error(position, $"a special ordered set lists the variable {repeated} twice");
        }

        if (Count == 0)
        {
            throw file.Error(position, "a special ordered set has no members");
        }

        if (type == 2 && _members.DistinctBy(member => member.Weight).Count() < Count)
        {
            warnings.Add(position, "members of an SOS2 set with equal weights keep the file's order", name);
        }

        IEnumerable<Variable> ordered = _members.OrderBy(member => member.Weight).Select(member => member.Variable);
        _ = type == 1 ? model.AddSos1(ordered, name) : model.AddSos2(ordered, name);
    }
}
