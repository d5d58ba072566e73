namespace Thalweg.Formats;

/// <summary>
/// Gathers the coefficients of a symmetric matrix of affine functions, as a file lists them in either triangle.
/// </summary>
internal sealed class MatrixDraft(int order)
{
    /// <summary>The variable that stands for the constant term.</summary>
    public const int Constant = -1;

    private readonly Dictionary<(int Row, int Column, int Variable), double> _coefficients = [];

    public int Order => order;

    /// <summary>Gives a coefficient its value, once: a second value would leave it open whether to add or to replace.</summary>
    public static void Set<TKey>(Dictionary<TKey, double> values, TKey key, double value, LineScanner lines, WarningLog warnings)
        where TKey : notnull
    {
        if (values.TryAdd(key, value))
        {
            return;
        }

        if (values[key] != value)
        {
            throw lines.Error("this coefficient was given before, with another value");
        }

        warnings.Add(lines.Position, "a coefficient is given twice, and counts once");
    }

    public void Set(int row, int column, int variable, double value, LineScanner lines, WarningLog warnings) =>
        Set(_coefficients, (Math.Max(row, column), Math.Min(row, column), variable), value, lines, warnings);

    public SymmetricMatrix Build(SumBuilder sum) => new(
        order,
        _coefficients.GroupBy(term => (term.Key.Row, term.Key.Column)).Select(element =>
        {
            foreach (((_, _, int variable), double value) in element)
            {
                if (variable == Constant)
                {
                    sum.Add(value);
                }
                else
                {
                    sum.Add(value, variable);
                }
            }

            return (element.Key.Row, element.Key.Column, sum.Take());
        }));
}
