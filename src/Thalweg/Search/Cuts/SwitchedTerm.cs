using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search.Propagation;
using Thalweg.Search.Relaxations;

namespace Thalweg.Search.Cuts;

/// <summary>
/// A convex side of a term whose arguments a binary can fix, at the values Off. On is 0 where it does, and 1 where they lie in
/// OnRanges.
/// </summary>
internal sealed record SwitchedTerm(int Term, Side Side, Affine On, double[] Off, Interval[] OnRanges)
{
    /// <summary>Ranges this narrow are what rounding leaves of single values.</summary>
    private const double Narrow = 1e-12;

    private const int MostSwitchesPerTerm = 2;

    /// <summary>
    /// Fixes each binary each way within the global bounds and propagates, which follows bounds, big-M rows, ordered sets and
    /// chains of implications.
    /// </summary>
    public static List<SwitchedTerm> FindAll(SearchState search, long workLimit)
    {
        Formulation formulation = search.Formulation;
        var domain = new Domain(search.IsRoot ? search.Domain : search.GlobalBounds, formulation.IsIntegral, search.Debug);
        var propagation = new ConstraintPropagation(formulation, domain, search.Incumbent, new(), search.Deadline);
        ILookup<int, int> termsByArgument = formulation.Terms.Index().Where(entry => SideOf(entry.Item, formulation) is not null)
            .SelectMany(entry => entry.Item.Arguments, (entry, column) => (column, entry.Index))
            .ToLookup(use => use.column, use => use.Index);
        List<SwitchedTerm> found = [];
        int[] switches = new int[formulation.Terms.Length];
        HashSet<int> touched = [];
        int[] binaries = [.. formulation.Integers.Where(j => formulation.IsBinary(j) && !domain.IsFixed(j))];

        // Zeros go first: a term's own switch gives stronger cuts than the rivals that exclude it by being 1.
        for (int value = 0; value < 2; value++)
        {
            foreach (int binary in binaries.TakeWhile(_ => propagation.Work < workLimit && !search.Deadline.Expired))
            {
                (int mark, int first) = (domain.Mark, found.Count);
                touched.Clear();
                if (domain.Decide(BoundChange.Fix(binary, value)) && propagation.Propagate())
                {
                    foreach (BoundChange change in domain.Trail[mark..])
                    {
                        touched.UnionWith(termsByArgument[change.Column]);
                    }
                }

                foreach (int index in touched)
                {
                    Term term = formulation.Terms[index];
                    if (Array.TrueForAll(term.Arguments, column => domain[column].Width <= Narrow)
                        && switches[index]++ < MostSwitchesPerTerm)
                    {
                        Affine on = value == 0 ? new(binary) : new(binary, -1, 1);
                        found.Add(new(
                            index, SideOf(term, formulation)!.Value, on,
                            Array.ConvertAll(term.Arguments, column => domain.Lower[column]), []));
                    }
                }

                domain.Undo(mark);
                if (found.Count > first && !(domain.Decide(BoundChange.Fix(binary, 1 - value)) && propagation.Propagate()))
                {
                    domain.Undo(mark);
                }

                for (int k = first; k < found.Count; k++)
                {
                    found[k] = found[k] with
                    {
                        OnRanges = Array.ConvertAll(formulation.Terms[found[k].Term].Arguments, column => domain[column]),
                    };
                }

                domain.Undo(mark);
            }
        }

        search.AddWork(propagation.Work);
        return found;
    }

    /// <summary>The side on which the term is convex and has not the shape of a perspective already, if there is one.</summary>
    public static Side? SideOf(Term term, Formulation formulation) =>
        term is not (UnaryTerm or GradientTerm) || term.IsImplied ? null
        : term.Needs.Has(Side.Under) && term.IsConvex(Side.Under, formulation.Bounds) ? Side.Under
        : term.Needs.Has(Side.Over) && term.IsConvex(Side.Over, formulation.Bounds) ? Side.Over
        : null;
}
