namespace Thalweg.Formats.Lp;

/// <summary>
/// Reads a sum of constants, linear terms and bracketed quadratic terms. It ends at the first term without a sign.
/// </summary>
internal sealed class LpExpressionReader(
    LpLexer lexer, LpKeywords keywords, LpVariables variables, Model model, WarningLog warnings)
{
    private readonly SumBuilder _sum = new(model);
    private readonly List<(double Coefficient, int First, int Second)> _bracket = [];
    private double _constant;

    public Expr ReadObjective()
    {
        if (!keywords.EndsObjective(lexer.Current) && lexer.Current.Kind != LpTokenKind.EndOfFile)
        {
            ReadTerms(inObjective: true);
        }

        _sum.Add(_constant);
        return _sum.Take();
    }

    /// <summary>The terms with variables, and apart from them the sum of the constants. A row may have no terms.</summary>
    public (Expr Body, double Constant) ReadRow()
    {
        _constant = 0;
        if (!lexer.Current.IsComparison)
        {
            ReadTerms(inObjective: false);
        }

        return (_sum.Take(), _constant);
    }

    private void ReadTerms(bool inObjective)
    {
        do
        {
            ReadTerm(inObjective);
        }
        while (lexer.Current.IsSign);
    }

    private void ReadTerm(bool inObjective)
    {
        double coefficient = lexer.TakeSigns();
        if (lexer.Current.Kind == LpTokenKind.Number)
        {
            coefficient *= lexer.File.FiniteNumber(lexer.Take().Word);
            bool isFactor = lexer.TryTake(LpTokenKind.Times) || lexer.Current.Kind == LpTokenKind.OpenBracket
                || (lexer.Current.Kind == LpTokenKind.Name && !(inObjective && keywords.EndsObjective(lexer.Current)));
            if (!isFactor)
            {
                _constant = Finite(_constant + coefficient);
                return;
            }
        }

        if (lexer.TryTake(LpTokenKind.OpenBracket))
        {
            ReadBracket(coefficient, inObjective);
            return;
        }

        int variable = variables.TakeIndex();
        if (lexer.Current.Kind is LpTokenKind.Times or LpTokenKind.Caret)
        {
            _sum.Add(coefficient, variable, TakeSecondFactor(variable));
        }
        else
        {
            _sum.Add(coefficient, variable);
        }
    }

    private void ReadBracket(double factor, bool inObjective)
    {
        _bracket.Clear();
        while (!lexer.TryTake(LpTokenKind.CloseBracket))
        {
            if (_bracket.Count > 0 && !lexer.Current.IsSign)
            {
                throw lexer.Unexpected("+, - or ]");
            }

            double coefficient = lexer.TakeSigns();
            if (lexer.Current.Kind == LpTokenKind.Number)
            {
                coefficient *= lexer.File.FiniteNumber(lexer.Take().Word);
                lexer.TryTake(LpTokenKind.Times);
            }

            int first = variables.TakeIndex();
            _bracket.Add((coefficient, first, TakeSecondFactor(first)));
        }

        if (lexer.TryTake(LpTokenKind.Slash))
        {
            factor /= TakeTwo("2 after ] /");
        }
        else if (inObjective)
        {
            warnings.Add(lexer.Position, "the objective's brackets have no / 2, so their terms count in full");
        }

        foreach ((double coefficient, int first, int second) in _bracket)
        {
            lexer.File.ThrowIfCancelled();
            _sum.Add(Finite(factor * coefficient), first, second);
        }
    }

    private int TakeSecondFactor(int first)
    {
        if (lexer.TryTake(LpTokenKind.Caret))
        {
            TakeTwo("the exponent 2, the only one in LP files");
            return first;
        }

        // Old writers leave out the *. Within brackets two names can mean nothing else.
        if (lexer.Current.Kind != LpTokenKind.Name)
        {
            lexer.Take(LpTokenKind.Times, "* or ^ in a quadratic term");
        }

        return variables.TakeIndex();
    }

    private double TakeTwo(string expected) =>
        lexer.Current.Kind == LpTokenKind.Number && lexer.File.Number(lexer.Current.Word) == 2
            ? lexer.File.Number(lexer.Take().Word)
            : throw lexer.Unexpected(expected);

    private double Finite(double value) => double.IsFinite(value) ? value : throw lexer.Error("a coefficient overflows");
}
