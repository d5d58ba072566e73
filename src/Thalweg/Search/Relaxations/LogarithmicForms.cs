using Thalweg.Expressions;
using Thalweg.Expressions.Operators;
using Thalweg.Numerics;
using Thalweg.Structure;

namespace Thalweg.Search.Relaxations;

/// <summary>
/// Relaxes w = product of x_k^a_k, on positive bases, also as w = exp(sum of a_k log x_k). Every term in that has one argument,
/// so its envelopes are exact, and a convex monomial is approximated factor by factor (Lundell and Westerlund 2009).
/// </summary>
internal sealed class LogarithmicForms(Problem problem, ColumnTable columns)
{
    /// <summary>A logarithm's secant over a wider ratio than this is too weak to be worth a row.</summary>
    private const double WidestRatio = 1e4;

    private readonly Dictionary<Affine, Term> _logarithms = [];
    private readonly Needs[] _needs = NeedsByColumn(columns);
    private readonly FormAccumulator _sum = new();

    public bool IsNeeded(int column) => column >= problem.VariableCount && _needs[column] != Needs.None;

    /// <summary>
    /// The row that sums the logarithms, whose terms are added as implied ones; null where that would not help.
    /// </summary>
    public LinearRow? RowFor(Monomial monomial, Affine image, NodeImages images, bool hasCurvature)
    {
        Affine?[] bases = [.. monomial.Factors.Select(factor => images.Find(factor.Base))];
        bool IsSuitable(Affine? affine) => affine is { } found && !columns.IsBinary(found.Column)
            && columns.RangeOf(found) is { Lower: > 0 } range && (hasCurvature || range.Upper < WidestRatio * range.Lower);
        if (bases.Length < 3 || !bases.All(IsSuitable) || image is not { Scale: > 0, Offset: 0 })
        {
            return null;
        }

        Needs needs = _needs[image.Column];
        _sum.AddConstant(-Math.Log(image.Scale));
        for (int k = 0; k < bases.Length; k++)
        {
            _sum.Add(Logarithm(bases[k]!.Value, needs.Times(monomial.Factors[k].Exponent)), monomial.Factors[k].Exponent);
        }

        LinearForm sum = _sum.Take();
        Affine exponent = columns.AffineOf(sum);
        columns.Terms.Add(
            new UnaryTerm(image.Column, new Exp(), exponent, isIntegral: false) { IsImplied = true, Needs = needs });
        _sum.Add(sum);
        _sum.Add(ColumnTable.FormOf(exponent), -1);
        return LinearRow.Of(_sum.Take(), 0, 0);
    }

    private static Needs[] NeedsByColumn(ColumnTable columns)
    {
        var needs = new Needs[columns.Count];
        foreach (Term term in columns.Terms.Where(term => !term.IsImplied))
        {
            needs[term.Result.Column] |= term.Needs;
        }

        return needs;
    }

    private int Logarithm(Affine argument, Needs needs)
    {
        if (!_logarithms.TryGetValue(argument, out Term? term))
        {
            var log = new Log(Math.Min(Tolerances.OpenDomain, columns.RangeOf(argument).Lower));
            _logarithms[argument] = term =
                new UnaryTerm(columns.Count, log, argument, isIntegral: false) { IsImplied = true, Owner = -1 };
            columns.Define(term, log.Image(columns.RangeOf(argument)));
        }

        term.Needs |= needs;
        return term.Result.Column;
    }
}
