using Thalweg.Engines.Conic.Cones;
using Thalweg.Numerics;

namespace Thalweg.Engines.Conic.Newton;

/// <summary>
/// Forms M = P + G'DG over the rows of the cones, and E from the equations. Pattern and numbers go in the same order.
/// </summary>
internal sealed class NewtonAssembly
{
    private readonly StandardForm _form;
    private readonly SchurBlock?[] _blocks;
    private readonly HermitianBlock?[] _hermitianBlocks;

    /// <summary>For each entry of G in a cone with terms, the place of its variable among those of the cone.</summary>
    private readonly int[][] _places;
    private readonly double[] _scratch;

    public NewtonAssembly(StandardForm form, Deadline deadline)
    {
        (_form, Pattern, _scratch) = (form, new(form.VariableCount), new double[form.VariableCount]);
        (_blocks, _places) = (new SchurBlock?[form.Ranges.Count], new int[form.Ranges.Count][]);
        _hermitianBlocks = new HermitianBlock?[form.Ranges.Count];
        (SparseRows g, int[] scratch) = (form.G, new int[form.VariableCount]);
        for (int row = 0; row < form.VariableCount; row++)
        {
            foreach (int column in form.P.ColumnsOf(row))
            {
                if (column <= row)
                {
                    Pattern.Add(GroupKind.Entry, [row, column]);
                }
            }
        }

        for (int row = 0; row < form.EquationCount; row++)
        {
            Pattern.Add(GroupKind.Equation, g.ColumnsOf(row));
        }

        for (int c = 0; c < form.Ranges.Count; c++)
        {
            ConeRange range = form.Ranges[c];
            deadline.Poll(c);
            if (range.ComplexOrder > 0)
            {
                _hermitianBlocks[c] = new(g, range.Offset, range.ComplexOrder);
                Pattern.Add(GroupKind.Block, _hermitianBlocks[c]!.Variables);
                continue;
            }

            if (range.Pattern is { } elements)
            {
                _blocks[c] = deadline.Expired ? throw new DeadlineException() : new(g, range.Offset, elements, scratch);
                Pattern.Add(GroupKind.Block, _blocks[c]!.Variables);
                continue;
            }

            for (int i = 0; range.HasDiagonal && i < range.Length; i++)
            {
                Pattern.Add(GroupKind.Row, g.ColumnsOf(range.Offset + i));
            }

            (int[] variables, _places[c]) = Support(g.Columns.AsSpan(g.Start[range.Offset]..g.Start[range.End]), scratch);
            for (int term = 0; term < range.TermCount; term++)
            {
                Pattern.Add(GroupKind.Row, variables);
            }
        }
    }

    public NewtonPattern Pattern { get; }

    /// <summary>The distinct columns, and the place among them of each of the given ones. The scratch is left zero.</summary>
    public static (int[] Variables, int[] Places) Support(ReadOnlySpan<int> columns, int[] scratch)
    {
        List<int> variables = [];
        var places = new int[columns.Length];
        for (int k = 0; k < columns.Length; k++)
        {
            if (scratch[columns[k]] == 0)
            {
                variables.Add(columns[k]);
                scratch[columns[k]] = variables.Count;
            }

            places[k] = scratch[columns[k]] - 1;
        }

        variables.ForEach(variable => scratch[variable] = 0);
        return ([.. variables], places);
    }

    public void Assemble(ConeState[] cones, MatrixWorkspace workspace, NewtonMatrix matrix)
    {
        matrix.Clear();
        (SparseRows g, SparseRows p, int group) = (_form.G, _form.P, 0);
        for (int row = 0; row < p.Count; row++)
        {
            for (int k = p.Start[row]; k < p.Start[row + 1]; k++)
            {
                if (p.Columns[k] <= row)
                {
                    matrix.AddEntry(group++, p.Values[k]);
                }
            }
        }

        for (int row = 0; row < _form.EquationCount; row++)
        {
            matrix.AddEquation(group++, g.ValuesOf(row));
        }

        for (int c = 0; c < cones.Length; c++)
        {
            if (_hermitianBlocks[c] is { } hermitian)
            {
                hermitian.Assemble((HermitianCone)cones[c], workspace, matrix, group++, _scratch);
                continue;
            }

            if (cones[c] is not VectorCone cone)
            {
                _blocks[c]!.Assemble((MatrixCone)cones[c], workspace, matrix, group++, _scratch);
                continue;
            }

            for (int i = 0; i < cone.Diagonal.Length; i++)
            {
                workspace.Algebra.Deadline.Poll(group);
                matrix.AddRow(group++, cone.Diagonal[i], g.ValuesOf(cone.Offset + i));
            }

            for (int term = 0; term < cone.Weights.Length; term++, group++)
            {
                matrix.AddRow(group, cone.Weights[term], Combine(cone, term, _places[c], Pattern[group].Length));
            }
        }
    }

    /// <summary>G'v over a cone's variables, for the vector of one of its terms.</summary>
    private Span<double> Combine(VectorCone cone, int term, int[] places, int length)
    {
        Span<double> sum = _scratch.AsSpan(0, length), vector = cone.Vector(term);
        sum.Clear();
        for (int i = 0, at = 0; i < vector.Length; i++)
        {
            foreach (double value in _form.G.ValuesOf(cone.Offset + i))
            {
                sum[places[at++]] += vector[i] * value;
            }
        }

        return sum;
    }
}
