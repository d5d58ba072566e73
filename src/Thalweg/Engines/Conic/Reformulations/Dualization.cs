using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Reformulations;

/// <summary>
/// The dual of a linear problem over self-dual cones. It pays where a large matrix consists of variables: the Newton system then
/// has an unknown for each row and not for each element.
/// </summary>
/// <remarks>
/// The dual's variables are the multipliers of the rows, bounds and elements of cones. It asks for each variable's slope, its
/// cost less the multiples of its column, to be zero. An element that is a constant plus a multiple of one variable can define
/// that variable: the slope then gives the element's multiplier, and neither needs a place in the dual. Likewise a bound of
/// another variable makes its slope an inequality.
/// </remarks>
internal sealed class Dualization : IReformulation
{
    private const int None = -1, SmallestOrder = 8;

    /// <summary>The dual is taken if that shrinks the dense part of the Newton matrix to this share.</summary>
    private const double Shrinkage = 0.7;

    private readonly ConicProblem _primal;

    /// <summary>For each cone, the terms that define variables.</summary>
    private readonly ConicEntry[][] _definitions;

    /// <summary>
    /// For each variable: its coefficients on the multipliers, and its value where its slope's own multiplier is zero.
    /// </summary>
    private readonly List<(int Multiplier, double Coefficient)>[] _columns;
    private readonly double[] _bases;
    private readonly int[] _rowOf;
    private readonly List<(int Row, int Multiplier)> _rowMultipliers = [];

    private Dualization(ConicProblem primal, ConicEntry[][] definitions, bool[] isDefined, Interval[] bounds, Deadline deadline)
    {
        (_primal, _definitions, _bases, _rowOf) = (primal, definitions, new double[bounds.Length], new int[bounds.Length]);
        _columns = [.. bounds.Select(_ => new List<(int, double)>())];
        for (int j = 0; j < bounds.Length; j++)
        {
            deadline.Poll(j);
            (double lower, double upper) = (bounds[j].Lower, bounds[j].Upper);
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

        List<ConicEntry>[] duals = [.. primal.Cones.Select((block, c) => AddMultipliers(block, definitions[c]))];
        Problem.Cones.AddRange(primal.Cones.Select((block, c) => block with
        {
            Entries = [.. duals[c], .. definitions[c].SelectMany(definition => Slope(block, definition))],
        }));
        Problem.Constant = -primal.Constant;
        for (int j = 0; j < bounds.Length; j++)
        {
            deadline.Poll(j);
            Problem.Constant -= _bases[j] * primal.Cost[j];
            foreach ((int multiplier, double coefficient) in _columns[j])
            {
                Problem.Cost[multiplier] += _bases[j] * coefficient;
            }

            _rowOf[j] = isDefined[j] || bounds[j].Lower == bounds[j].Upper ? None : AddSlopeRow(j, bounds[j]);
        }
    }

    /// <summary>Minimises minus the dual objective. Its cones correspond to the original's.</summary>
    public ConicProblem Problem { get; } = new();

    /// <summary>Null if the dual cannot be formed or would not pay.</summary>
    public static Dualization? Of(ConicProblem problem, ConicChoice choice, Deadline deadline)
    {
        if (choice == ConicChoice.Never || problem.Quadratic.Count > 0
            || problem.Cones.Exists(block => block.Kind is ConicKind.Exponential or ConicKind.Power)
            || (choice == ConicChoice.Automatic && !problem.Cones.Exists(MayPay)))
        {
            return null;
        }

        (var definitions, var isDefined) = (new ConicEntry[problem.Cones.Count][], new bool[problem.VariableCount]);
        double saved = 0, added = 0;
        foreach ((int c, ConicBlock block) in problem.Cones.Index().OrderByDescending(cone => Dimension(cone.Item)))
        {
            definitions[c] = Define(block, isDefined);
            saved += block.IsMatrix ? definitions[c].Length : 0;
            added += block.IsMatrix
                || Array.Exists(block.Entries, entry => entry.Variable != ConicEntry.One && isDefined[entry.Variable])
                ? Dimension(block) - definitions[c].Length
                : 0;
        }

        Interval[] bounds = NeededBounds.Of(problem);
        added += problem.Rows.Count(row => Array.Exists(row.Variables, variable => isDefined[variable]));
        added += bounds.Where((_, j) => isDefined[j]).Sum(range =>
            (double.IsFinite(range.Lower) ? 1 : 0) + (double.IsFinite(range.Upper) && range.Lower < range.Upper ? 1 : 0));
        return choice == ConicChoice.Always || added < Shrinkage * saved
            ? new(problem, definitions, isDefined, bounds, deadline) : null;
    }

    public PrimalDual Recover(PrimalDual solution, bool isRay)
    {
        double[] point = isRay ? new double[_bases.Length] : [.. _bases], rowDuals = new double[_primal.Rows.Count];
        for (int j = 0; j < point.Length; j++)
        {
            point[j] += _rowOf[j] == None ? 0 : solution.RowDuals[_rowOf[j]];
        }

        foreach ((int c, ConicBlock block) in _primal.Cones.Index())
        {
            Array.ForEach(
                _definitions[c], term => point[term.Variable] += solution.ConeDuals[c][block.PlaceOf(term)] / term.Coefficient);
        }

        _rowMultipliers.ForEach(pair => rowDuals[pair.Row] += solution.Point[pair.Multiplier]);
        return new(point, rowDuals, [.. Problem.Cones.Select(block => block.At(solution.Point, isRay))]);
    }

    private static bool MayPay(ConicBlock block) => block.IsMatrix && block.Size >= SmallestOrder
        && 2 * block.Entries.Count(entry => entry.Variable != ConicEntry.One) > Dimension(block);

    private static double Dimension(ConicBlock block) => block.Kind switch
    {
        ConicKind.Semidefinite => block.Size * (block.Size + 1.0) / 2,
        ConicKind.Hermitian => (double)block.Size * block.Size,
        _ => block.Size,
    };

    /// <summary>The terms that are alone in their elements, and whose variables they are the first to mark as defined.</summary>
    private static ConicEntry[] Define(ConicBlock block, bool[] isDefined)
    {
        ConicEntry[] terms = Array.FindAll(block.Entries, entry => entry.Variable != ConicEntry.One && block.CountOf(entry) > 0);
        var counts = new int[block.ElementCount];
        Array.ForEach(terms, term => counts[block.ElementOf(term)]++);
        List<ConicEntry> definitions = [];
        foreach (ConicEntry term in terms)
        {
            if (counts[block.ElementOf(term)] == 1 && term.Coefficient != 0 && !isDefined[term.Variable])
            {
                isDefined[term.Variable] = true;
                definitions.Add(term);
            }
        }

        return [.. definitions];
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

    /// <summary>
    /// Gives the elements that define nothing their multipliers, and returns those as entries of the cone's dual.
    /// </summary>
    private List<ConicEntry> AddMultipliers(ConicBlock block, ConicEntry[] definitions)
    {
        (double[] constants, int[] multiplierOf) = (new double[block.ElementCount], new int[block.ElementCount]);
        Array.ForEach(
            block.Entries, entry => block.Add(constants, entry, entry.Variable == ConicEntry.One ? entry.Coefficient : 0));
        foreach (ConicEntry term in definitions)
        {
            (multiplierOf[block.ElementOf(term)], _bases[term.Variable]) =
                (None, -constants[block.PlaceOf(term)] / term.Coefficient);
        }

        List<ConicEntry> dual = [];
        foreach (ConicEntry element in Elements(block).Where(element => multiplierOf[block.PlaceOf(element)] != None))
        {
            int place = block.PlaceOf(element);
            multiplierOf[place] = Problem.AddVariable(cost: block.CountOf(element) * constants[place]);
            dual.Add(element with { Variable = multiplierOf[place] });
        }

        foreach (ConicEntry entry in block.Entries)
        {
            int multiplier = multiplierOf[block.ElementOf(entry)];
            if (entry.Variable != ConicEntry.One && block.CountOf(entry) > 0 && multiplier != None)
            {
                double sign = entry.Imaginary && entry.Row < entry.Column ? -1 : 1;
                _columns[entry.Variable].Add((multiplier, sign * block.CountOf(entry) * entry.Coefficient));
            }
        }

        return dual;
    }

    /// <summary>The multiplier of a defining element, as the entries that make it up.</summary>
    private IEnumerable<ConicEntry> Slope(ConicBlock block, ConicEntry definition)
    {
        (double cost, double factor) =
            (_primal.Cost[definition.Variable], 1 / (block.CountOf(definition) * definition.Coefficient));
        foreach ((int multiplier, double coefficient) in _columns[definition.Variable])
        {
            yield return definition with { Variable = multiplier, Coefficient = -factor * coefficient };
        }

        if (cost != 0)
        {
            yield return definition with { Variable = ConicEntry.One, Coefficient = factor * cost };
        }
    }

    private int AddSlopeRow(int variable, Interval bounds) => Problem.AddRow(
        double.IsFinite(bounds.Lower) || double.IsInfinity(bounds.Upper) ? 0 : double.NegativeInfinity,
        double.IsFinite(bounds.Lower) ? double.PositiveInfinity : 0,
        new(
            [.. _columns[variable].Select(term => term.Multiplier)], [.. _columns[variable].Select(term => -term.Coefficient)],
            _primal.Cost[variable]));
}
