using Thalweg.Expressions;
using Thalweg.Expressions.Tapes;
using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>What remains of a problem once some variables are fixed, and the analysed pattern of its KKT matrix.</summary>
/// <remarks>
/// The matrix has the free variables first, then the rows that have a side and a free variable. Its entries are the whole
/// diagonal, then the Hessian below the diagonal, then the Jacobian by rows.
/// </remarks>
internal sealed class KktPattern
{
    public KktPattern(Problem problem, ProblemTape tape, int[] variables, Deadline deadline)
    {
        Variables = variables;
        ColumnOf = new int[problem.VariableCount];
        Array.Fill(ColumnOf, -1);
        for (int j = 0; j < variables.Length; j++)
        {
            ColumnOf[variables[j]] = j;
        }

        List<int> rows = [], jacobianStart = [0], jacobianSource = [];
        for (int i = 0; i < problem.Rows.Length; i++)
        {
            (int first, int end) = problem.Rows[i].IsFree ? (0, 0) : tape.GradientRange(i);
            for (int k = first; k < end; k++)
            {
                if (ColumnOf[tape.Gradients.Variables[k]] >= 0)
                {
                    jacobianSource.Add(k);
                }
            }

            if (jacobianSource.Count > jacobianStart[^1])
            {
                rows.Add(i);
                jacobianStart.Add(jacobianSource.Count);
            }
        }

        (Rows, JacobianStart, JacobianSource) = ([.. rows], [.. jacobianStart], [.. jacobianSource]);
        JacobianColumn = Array.ConvertAll(JacobianSource, k => ColumnOf[tape.Gradients.Variables[k]]);
        DiagonalSource = new int[variables.Length];
        HessianSource = SelectHessian(tape.Hessian);
        EntryRow = new int[Size + HessianSource.Length + JacobianColumn.Length];
        EntryColumn = new int[EntryRow.Length];
        ListEntries(tape.Hessian);
        Factor = deadline.Expired ? null : SparseLdl.Analyse(Size, EntryRow, EntryColumn, deadline);
    }

    /// <summary>The problem's index of each free variable.</summary>
    public int[] Variables { get; }

    /// <summary>The inverse of <see cref="Variables"/>, with -1 for a fixed variable.</summary>
    public int[] ColumnOf { get; }

    /// <summary>The problem's index of each remaining row.</summary>
    public int[] Rows { get; }

    public int Size => Variables.Length + Rows.Length;

    public int[] JacobianStart { get; }

    public int[] JacobianColumn { get; }

    /// <summary>Where each Jacobian entry lies in the tape's gradients.</summary>
    public int[] JacobianSource { get; }

    /// <summary>Where each variable's diagonal entry lies in the tape's Hessian, or -1.</summary>
    public int[] DiagonalSource { get; }

    /// <summary>Where each entry below the diagonal lies in the tape's Hessian.</summary>
    public int[] HessianSource { get; }

    public int[] EntryRow { get; }

    public int[] EntryColumn { get; }

    /// <summary>Null if the factor is too large or time ran out.</summary>
    public SparseLdl? Factor { get; }

    private int[] SelectHessian(SparseHessian hessian)
    {
        var below = new int[hessian.Rows.Length];
        int count = 0;
        Array.Fill(DiagonalSource, -1);
        for (int j = 0; j < Variables.Length; j++)
        {
            for (int k = hessian.ColumnStart[Variables[j]]; k < hessian.ColumnStart[Variables[j] + 1]; k++)
            {
                if (ColumnOf[hessian.Rows[k]] is >= 0 and int row)
                {
                    (row == j ? ref DiagonalSource[j] : ref below[count++]) = k;
                }
            }
        }

        return below[..count];
    }

    private void ListEntries(SparseHessian hessian)
    {
        int entry = 0, variable = 0;
        for (; entry < Size; entry++)
        {
            EntryRow[entry] = EntryColumn[entry] = entry;
        }

        foreach (int k in HessianSource)
        {
            while (hessian.ColumnStart[variable + 1] <= k)
            {
                variable++;
            }

            (EntryRow[entry], EntryColumn[entry]) = (ColumnOf[hessian.Rows[k]], ColumnOf[variable]);
            entry++;
        }

        JacobianColumn.CopyTo(EntryColumn, entry);
        for (int i = 0; i < Rows.Length; i++)
        {
            EntryRow.AsSpan((entry + JacobianStart[i])..(entry + JacobianStart[i + 1])).Fill(Variables.Length + i);
        }
    }
}
