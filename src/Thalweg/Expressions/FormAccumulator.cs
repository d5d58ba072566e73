namespace Thalweg.Expressions;

/// <summary>Adds up terms in any order, and hands them back as a <see cref="LinearForm"/>. Reusable.</summary>
internal sealed class FormAccumulator
{
    /// <summary>A total this small beside its largest part is the rounding error of a cancellation.</summary>
    private const double Cancellation = 1e-15;

    private readonly List<int> _nodes = [];
    private double[] _totals = [];
    private double[] _largest = [];
    private double _constant;

    public void AddConstant(double value) => _constant += value;

    public void Add(int node, double coefficient)
    {
        if (coefficient == 0)
        {
            return;
        }

        if (node >= _totals.Length)
        {
            Array.Resize(ref _totals, (2 * node) + 16);
            Array.Resize(ref _largest, _totals.Length);
        }

        if (_largest[node] == 0)
        {
            _nodes.Add(node);
        }

        _totals[node] += coefficient;
        _largest[node] = Math.Max(_largest[node], Math.Abs(coefficient));
    }

    public void Add(LinearForm form, double factor = 1)
    {
        _constant += factor * form.Constant;
        for (int k = 0; k < form.Count; k++)
        {
            Add(form.Nodes[k], factor * form.Coefficients[k]);
        }
    }

    /// <summary>The sum so far. The accumulator is empty afterwards.</summary>
    public LinearForm Take()
    {
        _nodes.Sort();
        int count = 0;
        foreach (int node in _nodes)
        {
            count += Survives(node) ? 1 : 0;
        }

        var form = new LinearForm(count == 0 ? [] : new int[count], count == 0 ? [] : new double[count], _constant);
        count = 0;
        foreach (int node in _nodes)
        {
            if (Survives(node))
            {
                form.Nodes[count] = node;
                form.Coefficients[count++] = _totals[node];
            }

            _totals[node] = _largest[node] = 0;
        }

        _nodes.Clear();
        _constant = 0;
        return form;
    }

    private bool Survives(int node) => !double.IsFinite(_totals[node]) || Math.Abs(_totals[node]) > Cancellation * _largest[node];
}
