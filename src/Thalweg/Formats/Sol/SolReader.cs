namespace Thalweg.Formats.Sol;

/// <summary>Reads the primal values of a text .sol file, which lists them by position.</summary>
internal sealed class SolReader(InputFile file, IEnumerator<Word> lines)
{
    /// <summary>Fills the values, unless the file holds no point.</summary>
    public static void Read(InputFile file, double[] values)
    {
        using IEnumerator<Word> lines = file.Lines().Where(line => !line.IsEmpty).GetEnumerator();
        new SolReader(file, lines).Read(values);
    }

    private void Read(double[] values)
    {
        do
        {
            if (!lines.MoveNext())
            {
                throw file.Error("this is neither a JSON result nor an AMPL .sol file, which has a line 'Options'");
            }
        }
        while (!file.Is(lines.Current, "Options"u8));

        // A second option of 3 announces a tolerance after the four counts, and takes two off the number of options.
        bool hasTolerance = false;
        for (int k = 0, options = ReadCount(); k < options - (hasTolerance ? 2 : 0); k++)
        {
            hasTolerance |= file.Number(Next()) == 3 && k == 1;
        }

        _ = ReadCount();
        int duals = ReadCount(), variables = ReadCount(), primals = ReadCount();
        if (variables != values.Length || (primals != 0 && primals != variables))
        {
            throw file.Error(
                lines.Current.Start,
                $"the file gives {primals} values for {variables} variables, but the model has {values.Length}");
        }

        for (int k = hasTolerance ? -1 : 0; k < duals; k++)
        {
            _ = Next();
        }

        for (int j = 0; j < primals; j++)
        {
            values[j] = file.FiniteNumber(Next());
        }
    }

    private Word Next() => lines.MoveNext() ? lines.Current : throw file.Error(file.Bytes.Length, "the file is cut short");

    private int ReadCount() => file.Number(Next()) is >= 0 and double count && count == (int)count
        ? (int)count
        : throw file.Error(lines.Current.Start, $"expected a count, found {file.Quote(lines.Current)}");
}
