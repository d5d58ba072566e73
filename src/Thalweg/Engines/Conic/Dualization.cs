using Thalweg.Numerics;

namespace Thalweg.Engines.Conic;

/// <summary>
/// The dual of a linear problem over self-dual cones. It pays where a large matrix consists of variables: the Newton system then has
/// an unknown for each row and not for each element.
/// </summary>
/// <remarks>
/// The dual's variables are the multipliers of the rows, bounds and cones, and it asks for each variable's slope, its cost less the
/// multiples of its column, to be zero. A cone defines its variables if each element is a multiple of one of its own plus a
/// constant. Those slopes then give the cone's dual, which needs no variables. Likewise a bound makes the slope an inequality.
/// </remarks>
internal sealed class Dualization : IReformulation
{
    private const int None = -1;

    /// <summary>The dual is taken if that shrinks the largest semidefinite term of the Newton matrix to this share.</summary>
    private const double Shrinkage = 0.7;

    private const int SmallestOrder = 8;

    private readonly ConicProblem _primal;
    private readonly bool[] _defines;

    /// <summary>For each variable: its multiples of the dual's variables, its base, and its row in the dual unless it is defined.</summary>
    private readonly List<(int Variable, double Coefficient)>[] _columns;
    private readonly double[] _bases;
    private readonly int[] _rowOf;
    private readonly List<(int Row, int Variable)> _rowMultipliers = [];

    private Dualization(ConicProblem primal, bool[] defines, bool[] isDefined, Deadline deadline)
    {
        (_primal, _defines, _bases, _rowOf) = (primal, defines, new double[isDefined.Length], new int[isDefined.Length]);
        _columns = [.. isDefined.Select(_ => new List<(int, double)>())];
        for (int j = 0; j < isDefined.Length; j++)
        {
            (double lower, double upper) = EnforcedBounds(primal, j);
            _bases[j] = isDefined[j] ? 0 : double.IsFinite(lower) ? lower : double.IsFinite(upper) ? upper : 0;
            if (isDefined[j] || (double.IsFinite(lower) && lower < upper))
            {
                AddMultipliers(None, isDefined[j] ? lower : double.NegativeInfinity, upper, ConicForm.Of(j));
            }
        }

        for (int i = 0; i < primal.Rows.Count; i++)
        {
            deadline.Poll(i);
            AddMultipliers(i, primal.RowLower[i], primal.RowUpper[i], primal.Rows[i]);
        }

        ConicBlock?[] cones = [.. primal.Cones.Select((block, c) => defines[c] ? null : AddMultipliers(block))];
        Problem.Cones.AddRange(cones.Select((block, c) => block ?? DualOfDefined(primal.Cones[c])));
        Problem.Constant = -primal.Constant;
        for (int j = 0; j < isDefined.Length; j++)
        {
            deadline.Poll(j);
            Problem.Constant -= _bases[j] * primal.Cost[j];
            _columns[j].ForEach(term => Problem.Cost[term.Variable] += _bases[j] * term.Coefficient);
            (double lower, double upper) = EnforcedBounds(primal, j);
            _rowOf[j] = isDefined[j] || lower == upper ? None : Problem.AddRow(
                double.IsFinite(lower) || double.IsInfinity(upper) ? 0 : double.NegativeInfinity,
                double.IsFinite(lower) ? double.PositiveInfinity : 0,
                new([.. _columns[j].Select(term => term.Variable)], [.. _columns[j].Select(term => -term.Coefficient)], primal.Cost[j]));
        }
    }

    /// <summary>Minimises minus the dual objective. Its cones correspond to the original's.</summary>
    public ConicProblem Problem { get; } = new();

    /// <summary>Null if the dual cannot be formed or would not pay.</summary>
    public static Dualization? Of(ConicProblem problem, ConicChoice choice, Deadline deadline)
    {
        if (choice == ConicChoice.Never || problem.Quadratic.Count > 0
            || problem.Cones.Exists(block => block.Kind is ConicKind.Exponential or ConicKind.Power)
            || (choice == ConicChoice.Automatic && !problem.Cones.Exists(block => block.IsMatrix && block.Size >= SmallestOrder)))
        {
            return null;
        }

        (bool[] defines, bool[] isDefined) = (new bool[problem.Cones.Count], new bool[problem.VariableCount]);
        double saved = 0, added = 0;
        foreach (int c in Enumerable.Range(0, defines.Length).OrderByDescending(c => Dimension(problem.Cones[c])))
        {
            ConicBlock block = problem.Cones[c];
            defines[c] = TryDefine(block, isDefined);
            int defined = defines[c] ? block.Entries.Count(entry => entry.Variable != ConicEntry.One) : 0;
            (saved, added) = block.IsMatrix ? (saved + defined, added + Dimension(block) - defined) : (saved, added);
        }

        // Only what touches the matrices is dense in the dual.
        added += problem.Rows.Count(row => Array.Exists(row.Variables, variable => isDefined[variable]));
        for (int j = 0; j < isDefined.Length; j++)
        {
            (double lower, double upper) = EnforcedBounds(problem, j);
            added += !isDefined[j] ? 0 : (double.IsFinite(lower) ? 1 : 0) + (double.IsFinite(upper) && lower < upper ? 1 : 0);
        }

        added += problem.Cones.Where((block, c) => !defines[c] && !block.IsMatrix
            && Array.Exists(block.Entries, entry => entry.Variable != ConicEntry.One && isDefined[entry.Variable])).Sum(Dimension);
        return choice == ConicChoice.Always || added < Shrinkage * saved ? new(problem, defines, isDefined, deadline) : null;
    }

    public PrimalDual Recover(PrimalDual solution, bool isRay)
    {
        double[] point = isRay ? new double[_bases.Length] : [.. _bases], rowDuals = new double[_primal.Rows.Count];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] += _rowOf[j] == None ? 0 : solution.RowDuals[_rowOf[j]];
        }

        for (int c = 0; c < _defines.Length; c++)
        {
            ConicBlock block = _primal.Cones[c];
            foreach (ConicEntry entry in _defines[c] ? block.Entries : [])
            {
                if (entry.Variable != ConicEntry.One)
                {
                    point[entry.Variable] += solution.ConeDuals[c][block.PlaceOf(entry)] / entry.Coefficient;
                }
            }
        }

        _rowMultipliers.ForEach(pair => rowDuals[pair.Row] += solution.Point[pair.Variable]);
        return new(point, rowDuals, [.. Problem.Cones.Select(block => block.At(solution.Point, isRay))]);
    }

    private static double Dimension(ConicBlock block) => block.Kind switch
    {
        ConicKind.Semidefinite => block.Size * (block.Size + 1.0) / 2,
        ConicKind.Hermitian => (double)block.Size * block.Size,
        _ => block.Size,
    };

    private static (double Lower, double Upper) EnforcedBounds(ConicProblem problem, int variable) => problem.BoundsAreImplied[variable]
        ? (double.NegativeInfinity, double.PositiveInfinity)
        : (problem.Lower[variable], problem.Upper[variable]);

    /// <summary>The place of an entry's element, whichever triangle it is given in.</summary>
    private static int ElementOf(ConicBlock block, ConicEntry entry) =>
        block.PlaceOf(entry.Row >= entry.Column ? entry : entry with { Row = entry.Column, Column = entry.Row });

    /// <summary>Marks the block's variables as defined, if no element has more than one and none is used twice or defined already.</summary>
    private static bool TryDefine(ConicBlock block, bool[] isDefined)
    {
        ConicEntry[] terms = Array.FindAll(block.Entries, entry => entry.Variable != ConicEntry.One);
        if (2 * terms.Length < Dimension(block)
            || Array.Exists(terms, entry => isDefined[entry.Variable] || entry.Coefficient == 0 || block.CountOf(entry) == 0)
            || terms.DistinctBy(entry => entry.Variable).Count() < terms.Length
            || terms.DistinctBy(entry => ElementOf(block, entry)).Count() < terms.Length)
        {
            return false;
        }

        Array.ForEach(terms, entry => isDefined[entry.Variable] = true);
        return true;
    }

    private static IEnumerable<ConicEntry> Elements(ConicBlock block)
    {
        for (int row = 0; row < block.Size; row++)
        {
            for (int column = 0; column <= (block.IsMatrix ? row : 0); column++)
            {
                yield return new(row, column, ConicEntry.One, 1);
                if (block.Kind == ConicKind.Hermitian && column < row)
                {
                    yield return new(row, column, ConicEntry.One, 1, Imaginary: true);
                }
            }
        }
    }

    private void AddMultipliers(int row, double lower, double upper, ConicForm form)
    {
        Add(lower, lower == upper ? double.NegativeInfinity : 0, double.PositiveInfinity);
        Add(lower == upper ? double.PositiveInfinity : upper, double.NegativeInfinity, 0);

        void Add(double side, double least, double most)
        {
            if (double.IsFinite(side))
            {
                int multiplier = Problem.AddVariable(least, most, form.Constant - side);
                _rowMultipliers.AddRange(row == None ? [] : [(row, multiplier)]);
                for (int k = 0; k < form.Variables.Length; k++)
                {
                    _columns[form.Variables[k]].Add((multiplier, form.Coefficients[k]));
                }
            }
        }
    }

    /// <summary>The dual of a cone as new variables.</summary>
    private ConicBlock AddMultipliers(ConicBlock block)
    {
        ConicEntry[] dual = [.. Elements(block).Select(element => element with { Variable = Problem.AddVariable() })];
        Dictionary<int, int> multiplierOf = dual.ToDictionary(block.PlaceOf, element => element.Variable);
        foreach (ConicEntry entry in block.Entries.Where(entry => block.CountOf(entry) > 0))
        {
            double coefficient = block.CountOf(entry) * entry.Coefficient * (entry.Imaginary && entry.Row < entry.Column ? -1 : 1);
            int multiplier = multiplierOf[ElementOf(block, entry)];
            if (entry.Variable == ConicEntry.One)
            {
                Problem.Cost[multiplier] += coefficient;
            }
            else
            {
                _columns[entry.Variable].Add((multiplier, coefficient));
            }
        }

        return block with { Entries = dual };
    }

    /// <summary>The dual of a defining cone, from the slopes. Only its constant elements need variables.</summary>
    private ConicBlock DualOfDefined(ConicBlock block)
    {
        double[] constants = block.At(_bases, isRay: false);
        var hasVariable = new bool[constants.Length];
        List<ConicEntry> dual = [];
        foreach (ConicEntry entry in block.Entries.Where(entry => entry.Variable != ConicEntry.One))
        {
            (int j, double factor) = (entry.Variable, 1 / (block.CountOf(entry) * entry.Coefficient));
            (hasVariable[ElementOf(block, entry)], _bases[j]) = (true, -constants[block.PlaceOf(entry)] / entry.Coefficient);
            dual.AddRange(_columns[j].Select(term => entry with { Variable = term.Variable, Coefficient = -factor * term.Coefficient }));
            if (_primal.Cost[j] != 0)
            {
                dual.Add(entry with { Variable = ConicEntry.One, Coefficient = factor * _primal.Cost[j] });
            }
        }

        dual.AddRange(Elements(block).Where(element => !hasVariable[block.PlaceOf(element)]).Select(element =>
            element with { Variable = Problem.AddVariable(cost: block.CountOf(element) * constants[block.PlaceOf(element)]) }));
        return block with { Entries = [.. dual] };
    }
}
