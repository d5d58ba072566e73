using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>
/// A problem as: minimise x'Px/2 + q'x with s = G x + h, where s is zero on the first rows and in cones on the others. Fixed
/// variables are substituted, bounds become rows, and the data are equilibrated.
/// </summary>
internal sealed class StandardForm
{
    /// <summary>A row without variables is dropped if it holds within this much.</summary>
    private const double EmptyRowTolerance = 1e-9;

    private const int None = -1;

    private readonly ConicProblem _problem;
    private readonly int[] _columnOf;

    /// <summary>The problem's row, or none for a bound, and the sign of each linear row.</summary>
    private readonly List<(int Row, double Sign)> _origins = [];
    private readonly List<double> _constants = [];
    private readonly SparseRows.Builder _entries = new();

    public StandardForm(ConicProblem problem, Deadline deadline)
    {
        (_problem, _columnOf) = (problem, new int[problem.VariableCount]);
        for (int j = 0; j < _columnOf.Length; j++)
        {
            _columnOf[j] = problem.Lower[j] == problem.Upper[j] && !problem.BoundsAreImplied[j] ? None : VariableCount++;
        }

        AddLinearRows(equations: true, deadline);
        EquationCount = _constants.Count;
        AddLinearRows(equations: false, deadline);
        Ranges.Add(new(EquationCount, _constants.Count - EquationCount));
        int step = 0;
        Action<int, int, double> add = (row, variable, coefficient) =>
        {
            deadline.Poll(step++);
            AddTerm(row, variable, coefficient);
        };
        foreach (ConicBlock block in problem.Cones)
        {
            Ranges.Add(ConeRange.Of(block, _constants.Count));
            _constants.AddRange(Enumerable.Repeat(0.0, Ranges[^1].Length));
            Ranges[^1].Write(add);
        }

        (G, H, Q) = (_entries.Build(_constants.Count, VariableCount), [.. _constants], new double[VariableCount]);
        P = BuildObjective();
        Scaling = new(this, deadline);
    }

    public int VariableCount { get; }

    public int EquationCount { get; }

    public int RowCount => H.Length;

    /// <summary>The nonnegative rows, and then the problem's cones.</summary>
    public List<ConeRange> Ranges { get; } = [];

    public SparseRows G { get; }

    public double[] H { get; }

    /// <summary>Both triangles.</summary>
    public SparseRows P { get; }

    public double[] Q { get; }

    /// <summary>The objective's constant, which is not scaled.</summary>
    public double Constant { get; private set; }

    public Equilibration Scaling { get; }

    /// <summary>The work of an iteration outside the cones and the Newton matrix.</summary>
    public long WorkPerIteration => 1000 + (40L * (RowCount + VariableCount)) + (10L * G.Values.Length);

    /// <summary>Takes the problem's linear objective anew, in the same scaling. There must be no quadratic one.</summary>
    public void Reprice()
    {
        Array.Clear(Q);
        Constant = _problem.Constant;
        for (int j = 0; j < _columnOf.Length; j++)
        {
            AddCost(j, _problem.Cost[j] * (_columnOf[j] == None ? 1 : Scaling.Columns[_columnOf[j]] / Scaling.Dual));
        }
    }

    /// <summary>The problem's point and duals at an iterate, or its rays.</summary>
    public PrimalDual Recover(Snapshot iterate, bool isRay)
    {
        double primal = Scaling.Primal / (isRay ? 1 : iterate.Tau), dual = Scaling.Dual / (isRay ? 1 : iterate.Tau);
        (double[] point, double[] rowDuals) = (new double[_columnOf.Length], new double[_problem.Rows.Count]);
        for (int j = 0; j < point.Length; j++)
        {
            int column = _columnOf[j];
            point[j] = column != None ? primal * Scaling.Columns[column] * iterate.X[column] : isRay ? 0 : _problem.Lower[j];
        }

        for (int i = 0; i < _origins.Count; i++)
        {
            if (_origins[i] is (not None and int row, double sign))
            {
                rowDuals[row] += sign * dual * Scaling.Rows[i] * iterate.Z[i];
            }
        }

        double[][] coneDuals = [.. Ranges.Skip(1).Select((range, c) => range.Length == 0 ? [] : range.Read(
            iterate.Z.AsSpan(range.Offset, range.Length), iterate.WholeDuals[c + 1], dual * Scaling.Rows[range.Offset]))];
        return new(point, rowDuals, coneDuals);
    }

    private void AddLinearRows(bool equations, Deadline deadline)
    {
        for (int i = 0; i < _problem.Rows.Count; i++)
        {
            deadline.Poll(i);
            (ConicForm form, double lower, double upper) = (_problem.Rows[i], _problem.RowLower[i], _problem.RowUpper[i]);
            if (lower == upper == equations)
            {
                AddSide(i, 1, lower, form.Variables, form.Coefficients, form.Constant, equations);
                AddSide(
                    i, -1, equations ? double.PositiveInfinity : upper, form.Variables, form.Coefficients, form.Constant, false);
            }
        }

        for (int j = 0; !equations && j < _columnOf.Length; j++)
        {
            if (_columnOf[j] != None && !_problem.BoundsAreImplied[j])
            {
                AddSide(None, 1, _problem.Lower[j], [j], [1], 0, false);
                AddSide(None, -1, _problem.Upper[j], [j], [1], 0, false);
            }
        }
    }

    /// <summary>Adds sign (form - side) as a row.</summary>
    private void AddSide(
        int origin, double sign, double side, ReadOnlySpan<int> variables, ReadOnlySpan<double> coefficients, double constant,
        bool isEquation)
    {
        if (double.IsInfinity(side))
        {
            return;
        }

        int row = _constants.Count;
        bool isEmpty = true;
        _constants.Add(sign * (constant - side));
        _origins.Add((origin, sign));
        for (int k = 0; k < variables.Length; k++)
        {
            AddTerm(row, variables[k], sign * coefficients[k]);
            isEmpty &= _columnOf[variables[k]] == None;
        }

        if (isEmpty && (isEquation ? Math.Abs(_constants[row]) : -_constants[row]) <= EmptyRowTolerance)
        {
            _constants.RemoveAt(row);
            _origins.RemoveAt(row);
        }
    }

    private void AddTerm(int row, int variable, double coefficient)
    {
        if (variable == ConicEntry.One || _columnOf[variable] == None)
        {
            _constants[row] += coefficient * (variable == ConicEntry.One ? 1 : _problem.Lower[variable]);
        }
        else
        {
            _entries.Add(row, _columnOf[variable], coefficient);
        }
    }

    private SparseRows BuildObjective()
    {
        var hessian = new SparseRows.Builder();
        Constant = _problem.Constant;
        for (int j = 0; j < _columnOf.Length; j++)
        {
            AddCost(j, _problem.Cost[j]);
        }

        foreach ((int first, int second, double coefficient) in _problem.Quadratic)
        {
            if (_columnOf[first] == None || _columnOf[second] == None)
            {
                (int held, int other) = _columnOf[first] == None ? (first, second) : (second, first);
                AddCost(other, coefficient * _problem.Lower[held]);
                continue;
            }

            hessian.Add(_columnOf[first], _columnOf[second], coefficient);
            hessian.Add(_columnOf[second], _columnOf[first], coefficient);
        }

        return hessian.Build(VariableCount, VariableCount);
    }

    private void AddCost(int variable, double cost)
    {
        if (_columnOf[variable] == None)
        {
            Constant += cost * _problem.Lower[variable];
        }
        else
        {
            Q[_columnOf[variable]] += cost;
        }
    }
}
