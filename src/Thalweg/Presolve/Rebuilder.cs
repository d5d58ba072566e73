using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Presolve;

/// <summary>
/// Builds the workspace's problem anew under a <see cref="Rewrite"/>, without its empty rows and unused operations.
/// </summary>
internal sealed class Rebuilder
{
    /// <summary>A coefficient or side this small beside its parts is what rounding left of their cancellation.</summary>
    private const double Cancellation = 1e-12;

    /// <summary>However large the parts, a total beyond this counts.</summary>
    private const double LargestNoise = 1e-8;

    private readonly Workspace _old;
    private readonly Rewrite _rewrite;
    private readonly int[] _kept;
    private readonly GraphBuilder _builder;
    private readonly FormAccumulator _sum = new();

    /// <summary>The new number of each node that is simply renumbered, else -1.</summary>
    private readonly int[] _places;

    /// <summary>What each node becomes. For a variable that is fixed or renumbered it is filled in on demand.</summary>
    private readonly LinearForm[] _images;

    private readonly double[] _largestParts;
    private readonly List<int> _touched = [];

    public Rebuilder(Workspace old, Rewrite rewrite)
    {
        (_old, _rewrite) = (old, rewrite);
        _kept = rewrite.Close(old.VariableCount, old.Ranges);
        _builder = new(_kept.Length);
        _images = new LinearForm[old.Graph.Count];
        _largestParts = new double[_kept.Length];
        _places = new int[old.Graph.Count];
        Array.Fill(_places, -1);
        for (int k = 0; k < _kept.Length; k++)
        {
            _places[_kept[k]] = k;
        }
    }

    public (Problem Problem, List<double> RowScales) Build()
    {
        MapNodes();
        List<Row> rows = new(_old.Rows.Count);
        List<double> scales = new(_old.Rows.Count);
        for (int i = 0; i < _old.Rows.Count; i++)
        {
            Row row = _old.Rows[i];
            LinearForm body = Map(row.Body, out double largestConstant);
            double scale = Math.Max(_old.RowScales[i], Tolerances.SummandScale * largestConstant);
            double lower = Clean(row.Lower - body.Constant, largestConstant);
            double upper = Clean(row.Upper - body.Constant, largestConstant);
            if (body.IsConstant)
            {
                _old.Report(Math.Max(lower, -upper) / scale);
            }
            else
            {
                rows.Add(new(body.WithConstant(0), lower, upper));
                scales.Add(scale);
            }
        }

        Problem problem = _builder.Finish(
            Array.ConvertAll(_kept, j => _old.Ranges[j].Lower),
            Array.ConvertAll(_kept, j => _old.Ranges[j].Upper),
            Array.ConvertAll(_kept, j => _old.IsInteger[j]),
            Map(_old.Objective, out _),
            rows,
            [.. _old.Sets.Select(set => set with { Variables = Array.ConvertAll(set.Variables, j => _places[j]) })]);
        problem = problem with { Cones = [.. _old.Cones.Select(cone => cone.Map(entry => Map(entry, out _)))] };
        scales.AddRange(Enumerable.Repeat(1.0, problem.Rows.Length - rows.Count));
        if (!_rewrite.IsEmpty)
        {
            _old.History.Push(_rewrite);
            _old.History.Origins = Array.ConvertAll(_kept, j => _old.History.Origins[j]);
        }

        return (problem, scales);
    }

    private static double Clean(double total, double largestPart) =>
        Math.Abs(total) <= Math.Min(Cancellation * largestPart, LargestNoise) ? 0 : total;

    private void MapNodes()
    {
        foreach ((int variable, Interval bounds) in _rewrite.Rescalings)
        {
            _images[variable] = new([_places[variable]], [bounds.Width], bounds.Lower);
            _places[variable] = -1;
        }

        foreach ((int node, LinearForm form) in _rewrite.Substitutions)
        {
            _images[node] = Map(form, out _);
        }

        for (int id = _old.VariableCount; id < _images.Length; id++)
        {
            if (_images[id] is not null)
            {
                continue;
            }

            Node node = _old.Graph[id];
            foreach (int child in node.Children)
            {
                ImageOf(child);
            }

            if (node.Operator is { } function && _images[node.Children[0]] is { IsConstant: true, Constant: var argument }
                && !double.IsFinite(function.Value(argument)) && !function.IsDefinedOn(Interval.Point(argument)))
            {
                _old.Report(Conflicts.OutsideDomain(function, Interval.Point(argument)));
            }

            LinearForm image = _images[id] = node.Form is { } form ? Map(form, out _) : _builder.Copy(node, _images);
            _places[id] = image is { Nodes: [int place], Coefficients: [1], Constant: 0 } ? place : -1;
        }
    }

    private LinearForm ImageOf(int node) =>
        _images[node] ??= _places[node] >= 0 ? LinearForm.OfNode(_places[node]) : LinearForm.Of(_old.Ranges[node].Lower);

    /// <summary>The form over the new nodes. Most forms only lose terms and keep their order, which needs no sorting.</summary>
    private LinearForm Map(LinearForm form, out double largestConstant)
    {
        var constant = default(CompensatedSum);
        constant.Add(form.Constant);
        (int count, int last, bool isOrdered, bool isSame) = (0, -1, true, true);
        for (int k = 0; k < form.Count; k++)
        {
            int node = form.Nodes[k];
            int place = _places[node];
            isSame &= place == node;
            if (place >= 0)
            {
                isOrdered &= place > last;
                (count, last) = (count + 1, place);
            }
            else
            {
                isOrdered &= _images[node] is null or { IsConstant: true };
                constant.Add(form.Coefficients[k] * (_images[node]?.Constant ?? _old.Ranges[node].Lower));
            }
        }

        largestConstant = constant.LargestTerm;
        double total = Clean(constant.Value, largestConstant);
        return isSame ? form : isOrdered ? Renumber(form, count, total) : Merge(form, total);
    }

    private LinearForm Renumber(LinearForm form, int count, double constant)
    {
        int[] nodes = count == 0 ? [] : new int[count];
        double[] coefficients = count == form.Count ? form.Coefficients : count == 0 ? [] : new double[count];
        for (int k = 0, next = 0; next < count; k++)
        {
            if (_places[form.Nodes[k]] is var place and >= 0)
            {
                nodes[next] = place;
                if (count < form.Count)
                {
                    coefficients[next] = form.Coefficients[k];
                }

                next++;
            }
        }

        return new(nodes, coefficients, constant);
    }

    private LinearForm Merge(LinearForm form, double constant)
    {
        for (int k = 0; k < form.Count; k++)
        {
            if (_places[form.Nodes[k]] is var place and >= 0)
            {
                AddTerm(place, form.Coefficients[k]);
            }
            else if (_images[form.Nodes[k]] is { } image)
            {
                for (int t = 0; t < image.Count; t++)
                {
                    AddTerm(image.Nodes[t], form.Coefficients[k] * image.Coefficients[t]);
                }
            }
        }

        LinearForm total = _sum.Take();
        int count = 0;
        for (int k = 0; k < total.Count; k++)
        {
            int node = total.Nodes[k];
            if (node >= _kept.Length || Clean(total.Coefficients[k], _largestParts[node]) != 0)
            {
                (total.Nodes[count], total.Coefficients[count]) = (node, total.Coefficients[k]);
                count++;
            }
        }

        _touched.ForEach(node => _largestParts[node] = 0);
        _touched.Clear();
        return count == total.Count ? total.WithConstant(constant)
            : new(total.Nodes[..count], total.Coefficients[..count], constant);
    }

    private void AddTerm(int node, double coefficient)
    {
        _sum.Add(node, coefficient);
        if (node < _kept.Length)
        {
            _touched.Add(node);
            _largestParts[node] = Math.Max(_largestParts[node], Math.Abs(coefficient));
        }
    }
}
