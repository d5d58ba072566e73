using System.Runtime.InteropServices;
using Thalweg.Numerics;

namespace Thalweg.Modeling;

/// <summary>
/// Expressions as a list of steps in which operands come first, so that no later walk recurses or repeats a shared part.
/// </summary>
internal sealed class ExprProgram
{
    private readonly List<Expr> _steps = [];
    private readonly List<int> _operandStarts = [0];
    private readonly List<int> _operands = [];

    public ExprProgram(IEnumerable<Expr> roots, Deadline? deadline = null)
    {
        var shared = new Dictionary<Expr, int>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<(Expr Expr, int Visited)>();
        var finished = new List<int>();
        foreach (Expr root in roots)
        {
            pending.Push((root, 0));
            while (pending.TryPop(out (Expr Expr, int Visited) top))
            {
                Expr[] operands = top.Expr is OperationExpr operation ? operation.Operands : [];
                if (top.Visited == 0 && top.Expr.IsShared && shared.TryGetValue(top.Expr, out int known))
                {
                    finished.Add(known);
                }
                else if (top.Visited < operands.Length)
                {
                    pending.Push((top.Expr, top.Visited + 1));
                    pending.Push((operands[top.Visited], 0));
                }
                else
                {
                    if (top.Expr.IsShared)
                    {
                        shared[top.Expr] = _steps.Count;
                    }

                    _operands.AddRange(CollectionsMarshal.AsSpan(finished)[^operands.Length..]);
                    _operandStarts.Add(_operands.Count);
                    finished.RemoveRange(finished.Count - operands.Length, operands.Length);
                    finished.Add(_steps.Count);
                    _steps.Add(top.Expr);
                    deadline?.Poll(_steps.Count);
                }
            }
        }

        Roots = [.. finished];
    }

    /// <summary>The step of each expression given.</summary>
    public int[] Roots { get; }

    public int Count => _steps.Count;

    public Expr this[int step] => _steps[step];

    public ReadOnlySpan<int> OperandsOf(int step) =>
        CollectionsMarshal.AsSpan(_operands)[_operandStarts[step].._operandStarts[step + 1]];
}
