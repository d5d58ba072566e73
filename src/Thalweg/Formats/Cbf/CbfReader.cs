namespace Thalweg.Formats.Cbf;

/// <summary>
/// Reads the Conic Benchmark Format, versions 1 to 3 (Friberg 2016). Scalar variables and affine rows are each split into runs
/// that lie in cones; matrix variables and affine matrices are semidefinite. Indices count from 0. A symmetric coefficient matrix
/// is given by one triangle.
/// </summary>
internal sealed class CbfReader
{
    private const int Objective = -1;

    /// <summary>A file need mention few of a matrix's variables, so it may declare this many times more of them.</summary>
    private const int MatrixAllowance = 3;

    private readonly LineScanner _lines;
    private readonly WarningLog _warnings;
    private readonly CbfCones _cones;
    private readonly Model _model = new();
    private readonly HashSet<string> _seen = [];

    /// <summary>Matrix is -1 for the scalar variable First, and otherwise the term is on that matrix's (First, Second).</summary>
    private readonly Dictionary<(int Row, int Matrix, int First, int Second), double> _terms = [];

    private readonly Dictionary<int, double> _constants = [];
    private readonly List<int> _integers = [];
    private List<CbfDomain> _variableDomains = [];
    private List<CbfDomain> _rowDomains = [];
    private int[] _matrixOrders = [];
    private MatrixDraft[] _matrixRows = [];
    private int _variables;
    private int _rows;
    private bool _isMaximum;

    private CbfReader(InputFile file)
    {
        (_lines, _warnings) = (new(file, "#"), new(file));
        _cones = new(_lines);
    }

    public static LoadedModel Read(InputFile file) => new CbfReader(file).Read();

    private LoadedModel Read()
    {
        while (_lines.TryNextLine())
        {
            string keyword = _lines.File.Text(_lines.Word("a keyword")).ToUpperInvariant();
            if (_seen.Count == 0 && keyword != "VER")
            {
                throw _lines.Unexpected("the keyword VER");
            }

            if (keyword == "CHANGE")
            {
                _warnings.Add(_lines.Position, "only the first problem is read; CHANGE and what follows are ignored");
                break;
            }

            Action read = SectionOf(keyword) ?? throw _lines.Unexpected("a keyword");
            _lines.EndLine();
            (_seen.Add(keyword) ? read : throw _lines.Error($"a second {keyword} section"))();
            _lines.EndLine();
        }

        Build(_seen.Contains("OBJSENSE") ? _isMaximum : throw _lines.File.Error("there is no OBJSENSE section"));
        return new(_model, "cbf", _warnings.ToList(), null);
    }

    private Action? SectionOf(string keyword) => keyword switch
    {
        "VER" => () => _lines.NextLine("the version").Integer("a version", 1, 3),
        "OBJSENSE" => ReadSense,
        "POWCONES" or "POW*CONES" => () => _cones.ReadPowers(isDual: keyword == "POW*CONES"),
        "VAR" => () => _variableDomains = _cones.ReadDomains("variables", out _variables),
        "CON" => () => _rowDomains = _cones.ReadDomains("rows", out _rows),
        "PSDVAR" => ReadMatrixVariables,
        "PSDCON" => () => _matrixRows = Array.ConvertAll(ReadOrders(), order => new MatrixDraft(order)),
        "INT" => () => ReadList(() => _integers.Add(Variable())),
        "OBJACOORD" => () => ReadList(() => Set(_terms, (Objective, -1, Variable(), 0))),
        "OBJFCOORD" => () => ReadList(() => ReadMatrixTerm(Objective)),
        "OBJBCOORD" => () => _constants[Objective] = _lines.NextLine("a constant").Finite("a constant"),
        "ACOORD" => () => ReadList(() => Set(_terms, (Row(), -1, Variable(), 0))),
        "FCOORD" => () => ReadList(() => ReadMatrixTerm(Row())),
        "BCOORD" => () => ReadList(() => Set(_constants, Row())),
        "HCOORD" or "DCOORD" => () => ReadList(() => ReadMatrixElement(isConstant: keyword == "DCOORD")),
        _ => null,
    };

    private int Index(string item, int count) => _lines.Integer(item, 0, count - 1);

    private int Variable() => Index("a variable", _variables);

    private int Row() => Index("a row", _rows);

    private void Set<TKey>(Dictionary<TKey, double> values, TKey key)
        where TKey : notnull => MatrixDraft.Set(values, key, _lines.Finite("a coefficient"), _lines, _warnings);

    private void ReadSense() =>
        _isMaximum = _lines.File.Text(_lines.NextLine("MIN or MAX").Word("MIN or MAX")).ToUpperInvariant() switch
        {
            "MIN" => false,
            "MAX" => true,
            _ => throw _lines.Unexpected("MIN or MAX"),
        };

    private void ReadList(Action readItem)
    {
        for (int left = _lines.NextLine("the number of items").Count("the number of items"); left > 0; left--)
        {
            _lines.EndLine();
            _lines.NextLine("a further item");
            readItem();
        }
    }

    private int[] ReadOrders()
    {
        List<int> orders = [];
        ReadList(() => orders.Add(_lines.Integer("the order of a matrix", 1, int.MaxValue)));
        Limits.Declared(orders.Sum(order => (long)order), "rows in its matrices", _lines);
        return [.. orders];
    }

    private void ReadMatrixVariables()
    {
        _matrixOrders = ReadOrders();
        long variables = _matrixOrders.Sum(order => order * (order + 1L) / 2);
        if (MatrixVariables.Refusal(_matrixOrders.DefaultIfEmpty().Max(), variables) is { } cause)
        {
            throw _lines.Error($"the matrix variables are too large: {cause}");
        }

        Limits.Declared(variables, "variables in its matrices", _lines, factor: MatrixAllowance);
    }

    private void ReadMatrixTerm(int row)
    {
        int matrix = Index("a matrix variable", _matrixOrders.Length);
        (int first, int second) = (Index("a row", _matrixOrders[matrix]), Index("a column", _matrixOrders[matrix]));
        Set(_terms, (row, matrix, Math.Max(first, second), Math.Min(first, second)));
    }

    private void ReadMatrixElement(bool isConstant)
    {
        MatrixDraft matrix = _matrixRows[Index("a matrix constraint", _matrixRows.Length)];
        int variable = isConstant ? MatrixDraft.Constant : Variable();
        (int row, int column) = (Index("a row", matrix.Order), Index("a column", matrix.Order));
        matrix.Set(row, column, variable, _lines.Finite("a coefficient"), _lines, _warnings);
    }

    private void Build(bool isMaximum)
    {
        SymmetricMatrix[] matrices = AddVariables();
        var sum = new SumBuilder(_model);
        var termsOf = _terms.ToLookup(term => term.Key.Row);
        Expr Function(int row, bool withConstant = true)
        {
            _lines.File.ThrowIfCancelled();
            foreach (((_, int matrix, int first, int second), double value) in termsOf[row])
            {
                int variable = matrix < 0 ? first : ((Variable)matrices[matrix][first, second]).Index;
                sum.Add(matrix >= 0 && first != second ? 2 * value : value, variable);
            }

            sum.Add(withConstant ? _constants.GetValueOrDefault(row) : 0);
            return sum.Take();
        }

        (isMaximum ? _model.Maximize : (Action<Expr>)_model.Minimize)(Function(Objective));
        foreach (CbfDomain domain in _rowDomains)
        {
            IEnumerable<int> rows = Enumerable.Range(domain.First, domain.Size);
            if (domain.Shape is not null)
            {
                domain.AddCone(_model, [.. rows.Select(row => Function(row))], $"g{domain.First}..g{rows.Last()}");
                continue;
            }

            foreach (int row in rows)
            {
                double constant = _constants.GetValueOrDefault(row);
                Expr body = Function(row, withConstant: false);
                _model.Add(body.Between(domain.Lower - constant, domain.Upper - constant), $"g{row}");
            }
        }

        for (int i = 0; i < _matrixRows.Length; i++)
        {
            _lines.File.ThrowIfCancelled();
            _model.AddSemidefinite(_matrixRows[i].Build(sum), $"G{i}");
        }
    }

    /// <summary>Adds the scalar variables and then the matrix ones, with their cones.</summary>
    private SymmetricMatrix[] AddVariables()
    {
        foreach (CbfDomain domain in _variableDomains)
        {
            _lines.File.ThrowIfCancelled();
            IEnumerable<int> indices = Enumerable.Range(domain.First, domain.Size);
            Expr[] members = [.. indices.Select(j => _model.Continuous($"x{j}", domain.Lower, domain.Upper))];
            if (domain.Shape is not null)
            {
                domain.AddCone(_model, members, $"{members[0]}..{members[^1]}");
            }
        }

        _integers.ForEach(j => _model.Variables[j].IsInteger = true);
        var matrices = new SymmetricMatrix[_matrixOrders.Length];
        for (int j = 0; j < matrices.Length; j++)
        {
            _lines.File.ThrowIfCancelled();
            _model.AddSemidefinite(matrices[j] = _model.Symmetric($"X{j}", _matrixOrders[j]), $"X{j}");
        }

        return matrices;
    }
}
