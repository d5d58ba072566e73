namespace Thalweg.Engines.Conic;

/// <summary>
/// Minimise x'Px/2 + q'x + constant, for a positive semidefinite P, over variable bounds, linear rows and cones. The lists can be
/// edited between solves. A variable or row with equal bounds is an equation.
/// </summary>
internal sealed class ConicProblem
{
    public List<double> Lower { get; } = [];

    public List<double> Upper { get; } = [];

    public List<double> Cost { get; } = [];

    /// <summary>
    /// Whether a variable's bounds are known to hold at the points of interest and need not be enforced. They then serve only the
    /// valid bound and cost nothing, which suits the elements of a large matrix variable.
    /// </summary>
    public List<bool> BoundsAreImplied { get; } = [];

    public double Constant { get; set; }

    /// <summary>The terms Coefficient x[First] x[Second] of the objective, whose sum x'Px/2 must be convex.</summary>
    public List<(int First, int Second, double Coefficient)> Quadratic { get; } = [];

    public List<ConicForm> Rows { get; } = [];

    public List<double> RowLower { get; } = [];

    public List<double> RowUpper { get; } = [];

    public List<ConicBlock> Cones { get; } = [];

    public int VariableCount => Cost.Count;

    public int AddVariable(
        double lower = double.NegativeInfinity, double upper = double.PositiveInfinity, double cost = 0, bool implied = false)
    {
        Lower.Add(lower);
        Upper.Add(upper);
        Cost.Add(cost);
        BoundsAreImplied.Add(implied);
        return Cost.Count - 1;
    }

    /// <summary>Adds coefficient x[first] x[second] to the objective.</summary>
    public void AddQuadratic(int first, int second, double coefficient) => Quadratic.Add((first, second, coefficient));

    public int AddRow(double lower, double upper, ReadOnlySpan<int> variables, ReadOnlySpan<double> coefficients) =>
        AddRow(lower, upper, new ConicForm(variables.ToArray(), coefficients.ToArray()));

    public int AddRow(double lower, double upper, ConicForm form)
    {
        Rows.Add(form);
        RowLower.Add(lower);
        RowUpper.Add(upper);
        return Rows.Count - 1;
    }

    /// <summary>s0 >= |(s1, s2, ...)|. Like the other cones, returns its place in <see cref="Cones"/>.</summary>
    public int AddSecondOrderCone(params ReadOnlySpan<ConicForm> s) => AddVector(ConicKind.SecondOrder, s);

    /// <summary>2 s0 s1 >= |(s2, s3, ...)|^2, with s0, s1 >= 0.</summary>
    public int AddRotatedCone(params ReadOnlySpan<ConicForm> s) => AddVector(ConicKind.Rotated, s);

    /// <summary>x >= y exp(z / y), with y >= 0.</summary>
    public int AddExponentialCone(ConicForm x, ConicForm y, ConicForm z) => AddVector(ConicKind.Exponential, [x, y, z]);

    /// <summary>x^exponent y^(1 - exponent) >= |z|, for an exponent strictly between 0 and 1.</summary>
    public int AddPowerCone(double exponent, ConicForm x, ConicForm y, ConicForm z) =>
        AddVector(ConicKind.Power, [x, y, z], exponent);

    public int AddSemidefiniteCone(int order, ReadOnlySpan<ConicEntry> entries) =>
        Add(new(ConicKind.Semidefinite, order, entries.ToArray()));

    public int AddHermitianCone(int order, ReadOnlySpan<ConicEntry> entries) =>
        Add(new(ConicKind.Hermitian, order, entries.ToArray()));

    public ConicProblem WithoutCones()
    {
        var copy = new ConicProblem { Constant = Constant };
        copy.Lower.AddRange(Lower);
        copy.Upper.AddRange(Upper);
        copy.Cost.AddRange(Cost);
        copy.BoundsAreImplied.AddRange(BoundsAreImplied);
        copy.Quadratic.AddRange(Quadratic);
        copy.Rows.AddRange(Rows);
        copy.RowLower.AddRange(RowLower);
        copy.RowUpper.AddRange(RowUpper);
        return copy;
    }

    public double Objective(ReadOnlySpan<double> point)
    {
        double sum = Constant;
        for (int j = 0; j < point.Length; j++)
        {
            sum += Cost[j] * point[j];
        }

        foreach ((int first, int second, double coefficient) in Quadratic)
        {
            sum += coefficient * point[first] * point[second];
        }

        return sum;
    }

    private int AddVector(ConicKind kind, ReadOnlySpan<ConicForm> forms, double exponent = 0)
    {
        List<ConicEntry> entries = [];
        for (int row = 0; row < forms.Length; row++)
        {
            (int[] variables, double[] coefficients, double constant) = forms[row];
            for (int k = 0; k < variables.Length; k++)
            {
                entries.Add(new(row, 0, variables[k], coefficients[k]));
            }

            if (constant != 0)
            {
                entries.Add(new(row, 0, ConicEntry.One, constant));
            }
        }

        return Add(new(kind, forms.Length, [.. entries], exponent));
    }

    private int Add(ConicBlock block)
    {
        Cones.Add(block);
        return Cones.Count - 1;
    }
}
