using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// Restores a variable that left together with its rows: of the values that the rows allow, the one nearest to zero. The
/// bounds prevail, so that a row misses by no more than what remained of it did.
/// </summary>
internal sealed class ValueChoice(int variable, Interval bounds, bool isInteger, Row[] rows) : UndoStep
{
    private const double IntegerNoise = 1e-9;

    public override void Undo(Span<double> values)
    {
        values[variable] = 0;
        Interval allowed = Interval.Entire;
        foreach (Row row in rows)
        {
            var rest = default(CompensatedSum);
            for (int k = 0; k < row.Body.Count; k++)
            {
                rest.Add(row.Body.Coefficients[k] * values[row.Body.Nodes[k]]);
            }

            allowed = allowed.Intersect(row.Solve(row.Body.CoefficientOf(variable), rest.Value));
        }

        if (isInteger)
        {
            allowed = new(Math.Ceiling(allowed.Lower - IntegerNoise), Math.Floor(allowed.Upper + IntegerNoise));
        }

        values[variable] = bounds.Clamp(allowed.Clamp(0));
    }
}
