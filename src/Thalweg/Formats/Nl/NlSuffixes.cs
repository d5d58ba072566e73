namespace Thalweg.Formats.Nl;

/// <summary>Reads the suffixes of an .nl file. Only those that state special ordered sets bear on the problem.</summary>
internal sealed class NlSuffixes(NlScanner scanner, NlLayout layout)
{
    private const int TargetMask = 3;
    private const int RealFlag = 4;

    /// <summary>The values by variable. A value that the file leaves out is zero.</summary>
    private readonly Dictionary<string, (double[] Values, int Position)> _kept = [];

    /// <summary>Reads an S segment.</summary>
    public void Read()
    {
        int position = scanner.Position, kind = scanner.ReadInteger(), count = scanner.ReadCount();
        string name = scanner.ReadName();
        (int size, string target) = (kind & TargetMask) switch
        {
            0 => (layout.Variables, "variable"),
            1 => (layout.Constraints, "constraint"),
            2 => (layout.Objectives, "objective"),
            _ => (1, "problem"),
        };
        double[]? values = null;
        if ((kind & TargetMask) == 0 && name is "sosno" or "ref" or "sos" or "sosref")
        {
            values = new double[size];
            if (!_kept.TryAdd(name, (values, position)))
            {
                throw scanner.Error($"the suffix '{name}' is given twice");
            }
        }

        scanner.EndLine();
        for (int k = 0; k < count; k++)
        {
            int index = scanner.ReadIndex(size, target);
            double value = (kind & RealFlag) != 0 || scanner.File.IsText ? scanner.ReadNumber() : scanner.ReadInteger();
            values?[index] = value;
            scanner.EndLine();
        }
    }

    /// <summary>
    /// A modeller numbers sets in sosno, negative for type 2. AMPL numbers its own in sos, and those are of type 2.
    /// </summary>
    public void AddSets(Model model, WarningLog warnings)
    {
        AddSets(model, "sosno", "ref", number => number > 0 ? 1 : 2, warnings);
        AddSets(model, "sos", "sosref", _ => 2, warnings);
    }

    private void AddSets(Model model, string numberSuffix, string weightSuffix, Func<double, int> typeOf, WarningLog warnings)
    {
        if (!_kept.TryGetValue(numberSuffix, out (double[] Values, int Position) numbers))
        {
            return;
        }

        double[]? weights = _kept.GetValueOrDefault(weightSuffix).Values;
        foreach (IGrouping<double, Variable> members in model.Variables.GroupBy(variable => numbers.Values[variable.Index]))
        {
            if (members.Key != 0)
            {
                var set = new OrderedSetDraft(typeOf(members.Key), null, numbers.Position);
                foreach (Variable variable in members)
                {
                    set.Add(variable, weights?[variable.Index] ?? 0);
                }

                set.AddTo(model, scanner.File, warnings);
            }
        }
    }
}
