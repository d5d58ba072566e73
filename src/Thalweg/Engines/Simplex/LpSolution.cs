using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>What a solve reports, in true units. Both arrays list the columns and then the rows.</summary>
internal sealed class LpSolution
{
    public double[] Values { get; private set; } = [];

    /// <summary>The reduced costs of the columns, then the duals of the rows.</summary>
    public double[] Duals { get; private set; } = [];

    public double Objective { get; set; }

    public double SafeBound { get; set; } = double.NegativeInfinity;

    public void Reserve(int variables)
    {
        if (Values.Length < variables)
        {
            Values = Buffers.Grown(Values, variables);
            Duals = Buffers.Grown(Duals, variables);
        }
    }

    public void CopyFrom(LpSolution source, int variables)
    {
        Values = Buffers.Copy(source.Values, Values, variables);
        Duals = Buffers.Copy(source.Duals, Duals, variables);
        (Objective, SafeBound) = (source.Objective, source.SafeBound);
    }

    public void SetValues(ScaledLp lp, BasicSolution point)
    {
        Span<double> values = Values.AsSpan(0, lp.VariableCount);
        ReadOnlySpan<double> scaled = point.Value.AsSpan(0, values.Length), scale = lp.Scale.AsSpan(0, values.Length);
        for (int variable = 0; variable < values.Length; variable++)
        {
            values[variable] = scaled[variable] * scale[variable];
        }

        lp.Work += 2 * values.Length;
    }

    /// <summary>Takes the duals of the last proof, times a power of two.</summary>
    public void SetDuals(ScaledLp lp, DualCertificate certificate, double factor)
    {
        double[] duals = Duals, scale = lp.Scale, reducedCosts = certificate.ReducedCosts;
        for (int column = 0; column < reducedCosts.Length; column++)
        {
            duals[column] = factor * reducedCosts[column] / scale[column];
        }

        Array.Clear(duals, lp.ColumnCount, lp.RowCount);
        foreach (int row in certificate.Duals.Nonzeros)
        {
            duals[lp.ColumnCount + row] = factor * certificate.Duals.Values[row] / scale[lp.ColumnCount + row];
        }
    }
}
