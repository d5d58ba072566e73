using System.Runtime.InteropServices;
using Thalweg.Engines.Conic;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Search.Complex;

/// <summary>
/// A conic problem being written in columns. A column becomes a variable when it is first used, unless it is fixed.
/// </summary>
internal sealed class ConicAssembly(LiftedModel model, PolarBox box, LiftedWatch? watch, bool enforcesVariables)
{
    /// <summary>The number of each column's variable, from 1.</summary>
    private readonly int[] _places = new int[model.ColumnCount];

    private readonly List<int> _variables = [];
    private readonly List<double> _coefficients = [];
    private readonly List<(int Row, int Column)> _cuts = [];
    private readonly LiftedWatch? _watch = watch?.IsIn(box) == true ? watch : null;

    public ConicProblem Problem { get; } = new();

    /// <summary>The column of each variable.</summary>
    public List<int> Columns { get; } = [];

    /// <summary>Whether a row of fixed columns fails.</summary>
    public bool IsInfeasible { get; private set; }

    public bool IsUsed(int column) => _places[column] > 0 || box.IsFixed(column);

    public void SetObjective(LinearForm objective)
    {
        (int[] variables, double[] coefficients, Problem.Constant) = FormOf(objective);
        CollectionsMarshal.AsSpan(Problem.Cost).Clear();
        for (int k = 0; k < variables.Length; k++)
        {
            Problem.Cost[variables[k]] += coefficients[k];
        }
    }

    public void AddRow(string source, LinearForm form, double lower, double upper) =>
        AddRow(source, form.Nodes, form.Coefficients, new Interval(lower, upper) - form.Constant);

    /// <summary>Adds a row of distinct columns. The last may be -1 for none.</summary>
    public void AddRow(string source, ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, Interval sides)
    {
        _watch?.CheckRow(source, columns, coefficients, sides);
        ConicForm form = FormOf(columns, coefficients, 0);
        if (form.Variables.Length > 0)
        {
            Problem.AddRow(sides.Lower - form.Constant, sides.Upper - form.Constant, form with { Constant = 0 });
        }
        else
        {
            IsInfeasible |= !DebugSolution.Allows(form.Constant, sides.Lower, sides.Upper);
        }
    }

    public void AddCut(string source, in Minor minor, in MinorCut cut)
    {
        int row = Problem.Rows.Count;
        AddRow(
            source, [model.Entries[minor.First].Square, model.Entries[minor.Second].Square, minor.Real, minor.Imaginary],
            [cut.First, cut.Second, cut.Real, cut.Imaginary], new(-cut.Constant, double.PositiveInfinity));
        if (Problem.Rows.Count > row)
        {
            _cuts.Add((row, minor.Real));
        }
    }

    /// <summary>For the column of each minor's real part, the sum of the duals of the minor's cuts.</summary>
    public double[] CutDualsAt(double[] rowDuals)
    {
        double[] sums = new double[model.ColumnCount];
        _cuts.ForEach(cut => sums[cut.Column] += cut.Row < rowDuals.Length ? Math.Abs(rowDuals[cut.Row]) : 0);
        return sums;
    }

    /// <summary>The two sides of a rotated cone are balanced, where one is constant and the other has a range.</summary>
    public void AddCone(LiftedCone cone)
    {
        if (cone is { Parts: [], Right: null })
        {
            AddRow(ComplexSwitches.LinearCuts, cone.Left, 0, double.PositiveInfinity);
            return;
        }

        ConicForm[] parts = Array.ConvertAll(cone.Parts, FormOf);
        if (cone.Right is null)
        {
            Problem.AddSecondOrderCone([FormOf(cone.Left), .. parts]);
            return;
        }

        double size = cone.Right.IsConstant ? Math.Sqrt(PolarPropagation.RangeOf(cone.Left, box).Upper / cone.Right.Constant) : 1;
        double scale = double.IsFinite(size) && size > 0 ? Math.ScaleB(1, Math.Clamp(Math.ILogB(size), -10, 20)) : 1;
        Problem.AddRotatedCone([FormOf(cone.Left.Times(1 / scale)), FormOf(cone.Right.Times(scale / 2)), .. parts]);
    }

    /// <summary>|W|^2 is at most the product of the squares.</summary>
    public void AddMinor(in Minor minor)
    {
        ConicForm[] forms =
        [
            FormOf([model.Entries[minor.First].Square], [1], 0), FormOf([model.Entries[minor.Second].Square], [0.5], 0),
            FormOf([minor.Real], [1], 0), FormOf([minor.Imaginary], [1], 0),
        ];
        Problem.AddRotatedCone(forms.AsSpan(0, minor.IsReal ? 3 : 4));
    }

    public void AddClique(Clique clique)
    {
        List<ConicEntry> entries = new(clique.Dimension);
        void Add(int row, int column, int source, bool isImaginary = false)
        {
            if (source >= 0)
            {
                entries.Add(box.IsFixed(source)
                    ? new(row, column, ConicEntry.One, box.Lower[source], isImaginary)
                    : new(row, column, VariableOf(source), 1, isImaginary));
            }
        }

        for (int row = 0; row < clique.Size; row++)
        {
            Add(row, row, model.Entries[clique.Entries[row]].Square);
            for (int column = row + 1; column < clique.Size; column++)
            {
                Add(row, column, model.Minors[clique.MinorOf(row, column)].Real);
                Add(row, column, model.Minors[clique.MinorOf(row, column)].Imaginary, isImaginary: true);
            }
        }

        Problem.Cones.Add(new(clique.IsReal ? ConicKind.Semidefinite : ConicKind.Hermitian, clique.Size, [.. entries]));
    }

    /// <summary>The values of the columns at a point of the problem; NaN for those that it leaves open.</summary>
    public double[] ValuesAt(double[] point)
    {
        double[] values = new double[model.ColumnCount];
        for (int column = 0; column < values.Length; column++)
        {
            values[column] =
                _places[column] > 0 ? point[_places[column] - 1] : box.IsFixed(column) ? box.Lower[column] : double.NaN;
        }

        return values;
    }

    private ConicForm FormOf(LinearForm form) => FormOf(form.Nodes, form.Coefficients, form.Constant);

    private ConicForm FormOf(ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, double constant)
    {
        _variables.Clear();
        _coefficients.Clear();
        for (int k = 0; k < columns.Length; k++)
        {
            if (columns[k] >= 0 && box.IsFixed(columns[k]))
            {
                constant += coefficients[k] * box.Lower[columns[k]];
            }
            else if (columns[k] >= 0 && coefficients[k] != 0)
            {
                _variables.Add(VariableOf(columns[k]));
                _coefficients.Add(coefficients[k]);
            }
        }

        return new([.. _variables], [.. _coefficients], constant);
    }

    private int VariableOf(int column)
    {
        if (_places[column] == 0)
        {
            bool isEnforced = model.IsEnforced[column] || (enforcesVariables && column < model.Problem.VariableCount);
            _places[column] = 1 + Problem.AddVariable(box.Lower[column], box.Upper[column], implied: !isEnforced);
            Columns.Add(column);
        }

        return _places[column] - 1;
    }
}
