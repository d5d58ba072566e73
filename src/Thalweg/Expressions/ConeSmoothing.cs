using Thalweg.Expressions.Operators;
using Thalweg.Numerics.Dense;

namespace Thalweg.Expressions;

/// <summary>
/// Writes a problem's cones as smooth rows, for a local solver. The variables and rows keep their places, and new ones follow. A
/// vector cone is widened a little, so that its row has derivatives at the tip. A semidefinite matrix equals L L' for a triangle
/// L of new variables (Burer and Monteiro 2003).
/// </summary>
internal sealed class ConeSmoothing
{
    /// <summary>The rows of a larger matrix have too many products.</summary>
    public const int LargestOrder = 60;

    private const double NormMargin = 1e-7, SideMargin = 1e-9;

    /// <summary>A start lies this far inside a cone.</summary>
    private const double StartMargin = 1e-2;

    private readonly Problem _original;
    private readonly GraphBuilder _builder;
    private readonly FormAccumulator _sum = new();
    private readonly List<Row> _rows = [];
    private readonly List<double> _lower;

    /// <summary>The start values of the new variables, in order and in groups, given those of the old.</summary>
    private readonly List<Func<double[], IEnumerable<double>>> _starts = [];

    public ConeSmoothing(Problem problem)
    {
        (_original, _lower, Problem) = (problem, [.. problem.Lower], problem);
        int added = problem.Cones.Sum(NewVariablesOf);
        _builder = new(problem.VariableCount + added);
        if (problem.Cones.Length == 0)
        {
            return;
        }

        var images = new LinearForm[problem.Graph.Count];
        for (int id = 0; id < images.Length; id++)
        {
            images[id] = problem.Graph.IsVariable(id) ? LinearForm.OfNode(id) : _builder.Copy(problem.Graph[id], images);
        }

        _rows.AddRange(problem.Rows.Select(row => Row.Of(_builder.Copy(row.Body, images), row.Lower, row.Upper)));
        Array.ForEach(problem.Cones, Add);
        Problem = _builder.Finish(
            [.. _lower], [.. problem.Upper, .. Enumerable.Repeat(double.PositiveInfinity, added)],
            [.. problem.IsInteger, .. new bool[added]], _builder.Copy(problem.Objective, images), _rows, problem.Sets,
            keepDomains: false);
    }

    /// <summary>The problem without cones.</summary>
    public Problem Problem { get; }

    public static bool Suits(Problem problem) => Array.TrueForAll(problem.Cones, cone => cone.Shape.Order <= LargestOrder);

    /// <summary>Completes a start, whose entries may be NaN or missing.</summary>
    public double[] Extend(double[] start)
    {
        double Value(int j) => j < start.Length && double.IsFinite(start[j]) ? start[j] : 0;
        double[] point = [.. _original.Lower.Select((lower, j) => Math.Min(Math.Max(Value(j), lower), _original.Upper[j]))];
        return _original.Cones.Length == 0 ? start : [.. point, .. _starts.SelectMany(group => group(point))];
    }

    private static int NewVariablesOf(ConeRow cone) => cone.Kind switch
    {
        ConeKind.Semidefinite => cone.Shape.Order * (cone.Shape.Order + 1) / 2,
        ConeKind.Exponential or ConeKind.Power => 2,
        _ => 0,
    };

    /// <summary>The rows of the Cholesky factor of the matrix at a point, shifted until it has one.</summary>
    private static IEnumerable<double> FactorAt(ConeRow cone, double[] point)
    {
        int order = cone.Shape.Order;
        (MatrixView matrix, double[] values) = (MatrixView.Allocate(order, order), cone.At(point));
        var algebra = new DenseAlgebra(1, Numerics.Deadline.None);
        for (double shift = StartMargin * StartMargin; double.IsFinite(shift); shift *= 4)
        {
            matrix.Clear();
            for (int k = 0; k < values.Length; k++)
            {
                matrix[cone.Shape.Places[k].Row, cone.Shape.Places[k].Column] = values[k];
            }

            matrix.AddToDiagonal(shift);
            if (algebra.Cholesky(matrix))
            {
                break;
            }
        }

        return SymmetricMatrix.Triangle(order).Select(place => matrix[place.Row, place.Column]);
    }

    private void Add(ConeRow cone)
    {
        LinearForm[] s = cone.Entries;
        switch (cone.Kind)
        {
            case ConeKind.SecondOrder:
                AddNorm(s[0], s[1..]);
                break;
            case ConeKind.Rotated:
                double half = Math.Sqrt(0.5);
                AddNorm(_builder.Add(s[0], s[1]).Times(half), [_builder.Add(s[0], s[1], -1).Times(half), .. s[2..]]);
                break;
            case ConeKind.Exponential:
                (LinearForm x, LinearForm y) = (Side(s[0]), Side(s[1]));
                LinearForm logarithm = _builder.Add(_builder.Apply(new Log(), x), _builder.Apply(new Log(), y), -1);
                AddAtLeast(_builder.Multiply(y, logarithm), s[2]);
                break;
            case ConeKind.Power:
                LinearForm mean =
                    _builder.Multiply(_builder.Power(Side(s[0]), cone.Exponent), _builder.Power(Side(s[1]), 1 - cone.Exponent));
                AddAtLeast(mean, s[2]);
                AddAtLeast(mean, s[2].Times(-1));
                break;
            default:
                AddMatrix(cone);
                break;
        }
    }

    private void AddAtLeast(LinearForm larger, LinearForm smaller) =>
        _rows.Add(Row.Of(_builder.Add(larger, smaller, -1), 0, double.PositiveInfinity));

    private void AddNorm(LinearForm radius, LinearForm[] vector)
    {
        _sum.AddConstant(NormMargin * NormMargin);
        Array.ForEach(vector, entry => _sum.Add(_builder.Power(entry, 2)));
        AddAtLeast(radius.WithConstant(radius.Constant + NormMargin), _builder.Power(_sum.Take(), 0.5));
    }

    /// <summary>A positive variable for a side, since bounds hold at every iterate and rows do not.</summary>
    private LinearForm Side(LinearForm entry)
    {
        var side = LinearForm.OfNode(_lower.Count);
        _lower.Add(SideMargin);
        _starts.Add(point => [Math.Max(StartMargin, entry.At(point))]);
        _rows.Add(Row.Of(_builder.Add(side, entry, -1), SideMargin, SideMargin));
        return side;
    }

    private void AddMatrix(ConeRow cone)
    {
        int first = _lower.Count;
        LinearForm Factor(int row, int column) => LinearForm.OfNode(first + (row * (row + 1) / 2) + column);
        var elements = cone.Shape.Places.Zip(cone.Entries).ToDictionary();
        _starts.Add(point => FactorAt(cone, point));
        foreach ((int row, int column) in SymmetricMatrix.Triangle(cone.Shape.Order))
        {
            _lower.Add(double.NegativeInfinity);
            _sum.Add(elements.GetValueOrDefault((row, column), LinearForm.Zero), -1);
            for (int k = 0; k <= column; k++)
            {
                _sum.Add(_builder.Multiply(Factor(row, k), Factor(column, k)));
            }

            _rows.Add(Row.Of(_sum.Take(), 0, 0));
        }
    }
}
