using Thalweg.Expressions;
using Thalweg.Modeling;
using Thalweg.Verification;

namespace Thalweg.Solving;

/// <summary>
/// Turns a model's cones into those of a problem. An entry that is not affine gets a variable and a row, and a power cone with
/// more than three entries becomes a chain of cones with three.
/// </summary>
internal sealed class ConeTranslator
{
    private readonly int _firstVariable;

    /// <summary>The value of each new variable, given those of the nodes and of the new variables before it.</summary>
    private readonly List<Func<double[], double>> _definitions = [];

    private readonly List<(int Variable, int Root, int Direction)> _links = [];

    /// <param name="model">The model.</param>
    /// <param name="forms">Its expressions, on a graph without the new variables.</param>
    /// <param name="variableCount">The number of variables of that graph.</param>
    /// <param name="linkAt">The value of the k-th of the <see cref="Links"/> at given values of the problem's nodes.</param>
    public ConeTranslator(ModelSnapshot model, ExprTranslator forms, int variableCount, Func<int, double[], double> linkAt)
    {
        _firstVariable = variableCount;
        int root = model.ObjectiveRoot + 1;
        foreach (ConeConstraint cone in model.Cones)
        {
            var entries = new LinearForm[cone.Entries.Length];
            for (int k = 0; k < entries.Length; k++, root++)
            {
                entries[k] = forms.FormOf(root);
                if (entries[k].Nodes is [.., int last] && last >= variableCount)
                {
                    int link = _links.Count;
                    entries[k] = AddVariable(values => linkAt(link, values));
                    _links.Add((entries[k].Nodes[0], root, cone.Shape.FreeDirection(k)));
                }
            }

            if (cone.Kind == ConeKind.Power)
            {
                AddPower(cone.Shape.Weights, entries);
            }
            else
            {
                Cones.Add(new(cone.Shape, entries));
            }
        }
    }

    public List<ConeRow> Cones { get; } = [];

    /// <summary>The number of new variables, which are free.</summary>
    public int VariableCount => _definitions.Count;

    /// <summary>
    /// The rows on entry - variable. Where the entry may safely be larger than the cone needs, or smaller, an inequality is
    /// enough, and keeps a convex model convex.
    /// </summary>
    public IEnumerable<Row> Links(ExprTranslator forms, GraphBuilder builder) => _links.Select(link => Row.Of(
        builder.Add(forms.FormOf(link.Root), LinearForm.OfNode(link.Variable), -1),
        link.Direction < 0 ? double.NegativeInfinity : 0,
        link.Direction > 0 ? double.PositiveInfinity : 0));

    /// <summary>Fills in the new variables, which are zero so far, given the values of all other nodes.</summary>
    public void Lift(double[] values)
    {
        for (int k = 0; k < _definitions.Count; k++)
        {
            values[_firstVariable + k] = _definitions[k](values);
        }
    }

    /// <summary>The mean of the first k + 1 sides is a mean of the next side and the mean of the first k.</summary>
    private void AddPower(double[] weights, LinearForm[] entries)
    {
        LinearForm[] vector = entries[weights.Length..];
        if (weights.Length == 1)
        {
            Cones.Add(new(ConeShape.SecondOrder, entries));
            return;
        }

        LinearForm norm = vector is [var only] ? only : LinearForm.Zero;
        if (vector.Length > 1)
        {
            norm = AddVariable(values => ConeResidual.Norm(Array.ConvertAll(vector, entry => entry.At(values))));
            Cones.Add(new(ConeShape.SecondOrder, [norm, .. vector]));
        }

        (LinearForm mean, double weight) = (entries[0], weights[0]);
        for (int k = 1; k < weights.Length; weight += weights[k++])
        {
            (LinearForm x, LinearForm y, ConeShape shape) = (mean, entries[k], ConeShape.Power(weight, weights[k]));
            mean = k == weights.Length - 1 ? norm : AddVariable(values =>
                Math.Pow(Math.Max(0, x.At(values)), shape.Weights[0]) * Math.Pow(Math.Max(0, y.At(values)), shape.Weights[1]));
            Cones.Add(new(shape, [x, y, mean]));
        }
    }

    private LinearForm AddVariable(Func<double[], double> definition)
    {
        _definitions.Add(definition);
        return LinearForm.OfNode(_firstVariable + _definitions.Count - 1);
    }
}
