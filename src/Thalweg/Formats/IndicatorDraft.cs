namespace Thalweg.Formats;

/// <summary>
/// The condition of an indicator constraint. It is applied last, when the file has said whether its variable is binary.
/// </summary>
internal readonly record struct IndicatorDraft(Variable Variable, bool Value, int Position)
{
    public static IndicatorDraft Read(Variable variable, Word value, InputFile file) => file.Number(value) switch
    {
        0 => new(variable, false, value.Start),
        1 => new(variable, true, value.Start),
        _ => throw file.Error(value.Start, $"an indicator's value must be 0 or 1, not {file.Quote(value)}"),
    };

    public void ApplyTo(Constraint constraint, InputFile file)
    {
        if (Variable is not { IsInteger: true, Lower: >= 0, Upper: <= 1 })
        {
            throw file.Error(Position, $"the indicator variable {InputFile.Quote(Variable.Name)} is not binary");
        }

        constraint.Indicator = Variable;
        constraint.IndicatorValue = Value;
    }
}
