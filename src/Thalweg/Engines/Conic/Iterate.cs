using Thalweg.Engines.Conic.Cones;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>What is needed of an iterate to recover a solution from it.</summary>
internal sealed record Snapshot(double[] X, double[] Z, double[][] WholeDuals, double Tau)
{
    /// <summary>A copy, in the arrays of an earlier one if there is one.</summary>
    public Snapshot CopyOver(Snapshot? earlier)
    {
        earlier ??= new(new double[X.Length], new double[Z.Length], [.. WholeDuals.Select(dual => new double[dual.Length])], Tau);
        X.CopyTo(earlier.X, 0);
        Z.CopyTo(earlier.Z, 0);
        for (int c = 0; c < WholeDuals.Length; c++)
        {
            WholeDuals[c].CopyTo(earlier.WholeDuals[c], 0);
        }

        return earlier with { Tau = Tau };
    }
}

/// <summary>
/// A point of the homogeneous embedding of a standard form (Andersen and Ye 1999), and how far it is from a solution.
/// </summary>
/// <remarks>
/// The embedding asks for s = G x + h tau in the cones, z in their duals, P x + q tau = G'z and kappa = -q'x - h'z - x'Px / tau,
/// with tau, kappa >= 0. Then (x, z) / tau is optimal if tau > 0, and z or x is a ray if kappa > 0.
/// </remarks>
internal sealed class Iterate
{
    private const double RayRatio = 3;

    private readonly StandardForm _form;
    private readonly double[][] _wholeDuals;

    public Iterate(StandardForm form, ConeState[] cones)
    {
        (_form, _wholeDuals) = (form, [.. cones.Select(cone => cone.WholeDual)]);
        (X, Hessian, DualResidual) =
            (new double[form.VariableCount], new double[form.VariableCount], new double[form.VariableCount]);
        (S, Z, PrimalResidual) = (new double[form.RowCount], new double[form.RowCount], new double[form.RowCount]);
        Degree = 1 + cones.Sum(cone => cone.Degree);
        foreach (ConeState cone in cones)
        {
            cone.Start(cone.Of(form.H), cone.Of(S), cone.Of(Z));
        }
    }

    public double[] X { get; }

    public double[] S { get; }

    public double[] Z { get; }

    public double Tau { get; set; } = 1;

    public double Kappa { get; set; } = 1;

    public int Degree { get; }

    public double Mu { get; private set; }

    /// <summary>P x.</summary>
    public double[] Hessian { get; }

    /// <summary>G x + h tau - s.</summary>
    public double[] PrimalResidual { get; }

    /// <summary>P x + q tau - G'z.</summary>
    public double[] DualResidual { get; }

    /// <summary>The objective at x / tau, unscaled like those that follow.</summary>
    public double PrimalObjective { get; private set; }

    public double DualObjective { get; private set; }

    /// <summary>s'z, which is the gap if there are no residuals.</summary>
    public double Complementarity { get; private set; }

    /// <summary>The largest of the relative residuals and gap.</summary>
    public double Error { get; private set; }

    /// <summary>The error without the gap.</summary>
    public (double Primal, double Dual) Infeasibility { get; private set; }

    public bool SuggestsRay => Kappa > RayRatio * Tau;

    /// <summary>Shares the arrays, so it holds only until the next step.</summary>
    public Snapshot Current => new(X, Z, _wholeDuals, Tau);

    public void Measure()
    {
        (StandardForm form, Equilibration scaling) = (_form, _form.Scaling);
        form.G.Multiply(X, PrimalResidual);
        double activity = Tau / scaling.Primal, cost = Tau / scaling.Dual, primal = 0, dual = 0;
        for (int i = 0; i < S.Length; i++)
        {
            activity = Math.Max(activity, Math.Abs(PrimalResidual[i]) / scaling.Rows[i]);
        }

        for (int i = 0; i < S.Length; i++)
        {
            PrimalResidual[i] += (form.H[i] * Tau) - S[i];
            primal = Math.Max(primal, Math.Abs(PrimalResidual[i]) / ((activity * scaling.Rows[i]) + Math.Abs(form.H[i] * Tau)));
        }

        form.P.Multiply(X, Hessian);
        for (int j = 0; j < X.Length; j++)
        {
            DualResidual[j] = Hessian[j] + (form.Q[j] * Tau);
            cost = Math.Max(cost, Math.Max(Math.Abs(Hessian[j]), Math.Abs(form.Q[j] * Tau)) / scaling.Columns[j]);
        }

        form.G.AddTransposed(-1, Z, DualResidual);
        for (int j = 0; j < X.Length; j++)
        {
            dual = Math.Max(dual, Math.Abs(DualResidual[j]) / (cost * scaling.Columns[j]));
        }

        double unit = scaling.Primal * scaling.Dual / Tau, quadratic = DenseKernels.Dot(X, Hessian) / (2 * Tau);
        double products = DenseKernels.Dot(S, Z);
        PrimalObjective = form.Constant + (unit * (quadratic + DenseKernels.Dot(form.Q, X)));
        DualObjective = form.Constant - (unit * (quadratic + DenseKernels.Dot(form.H, Z)));
        Complementarity = unit * products / Tau;
        double gap = Math.Max(Math.Abs(PrimalObjective - DualObjective), Complementarity)
            / Math.Max(1, Math.Min(Math.Abs(PrimalObjective), Math.Abs(DualObjective)));
        (Mu, Infeasibility, Error) = ((products + (Tau * Kappa)) / Degree, (primal, dual), Math.Max(gap, Math.Max(primal, dual)));
    }
}
