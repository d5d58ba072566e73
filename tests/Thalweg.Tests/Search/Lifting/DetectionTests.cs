using System.Numerics;
using Thalweg.Numerics;
using Thalweg.Search.Complex;
using Thalweg.Solving;

namespace Thalweg.Tests.Search.Lifting;

public sealed class DetectionTests
{
    [Fact]
    public void The_lifted_model_agrees_with_the_problem_at_a_point()
    {
        for (int seed = 0; seed < 100; seed++)
        {
            (Model model, double[] point) = ComplexModels.Random(seed, 2 + (seed % 5));
            LiftedModel lifted = ComplexModels.Lift(model);

            double[] values = lifted.Lift(point);

            Assert.Equal(
                new ProblemGate(lifted.Problem, Deadline.None).Check(point, "")!.Objective, lifted.Objective.At(values), 1e-12);
            Assert.All(lifted.Rows, row => Assert.InRange(row.Body.At(values), row.Lower - 1e-12, row.Upper + 1e-12));
            Assert.Equal(2 + (seed % 5) + 1, lifted.Entries.Length);
        }
    }

    [Fact]
    public void A_network_with_a_reference_needs_no_entry_one()
    {
        LiftedModel lifted = Detect(ComplexModels.FiveBuses())!;

        Assert.Equal(4, lifted.Entries.Count(entry => !entry.IsReal));
        Assert.Equal(6, lifted.Minors.Count(minor => minor.Weight > 0));
        Assert.DoesNotContain(lifted.Entries, entry => entry.IsAnchored);
    }

    [Fact]
    public void Parts_are_paired_in_whatever_order_they_were_declared()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 6).Select(j => model.Continuous($"x{j}", -2, 2))];
        ComplexExpr[] w = [new(x[0], x[4]), new(x[5], x[1]), new(x[3], x[2])];
        Array.ForEach(w, entry => model.Add(entry.SquaredModulus == 1));
        model.Minimize((new Complex(1, 2) * ((w[0] * w[1].Conjugate) + (w[1] * w[2].Conjugate))).Real);

        Assert.Equal([(0, 4), (3, 2), (5, 1)], Detect(model)!.Entries[..^1].Select(entry => (entry.Real, entry.Imaginary)));
    }

    [Fact]
    public void A_pair_in_a_form_that_is_not_Hermitian_is_two_real_entries()
    {
        var model = new Model();
        ComplexVariable w = model.Complex("w");
        model.Add(w.SquaredModulus == 1);
        model.Minimize((w * w).Imaginary);

        Assert.All(ComplexModels.Lift(model).Entries, entry => Assert.True(entry.IsReal));
        Assert.Null(Detect(model));
    }

    [Fact]
    public void Points_of_a_plane_are_left_to_the_linear_tree()
    {
        var model = new Model();
        (ComplexVariable u, ComplexVariable v) = (model.Complex("u"), model.Complex("v"));
        Array.ForEach([u, v], point => model.Add(point.Modulus <= 1));
        model.Maximize((u - v).SquaredModulus);

        Assert.Null(Detect(model));
    }

    private static LiftedModel? Detect(Model model) => ComplexMethod.Detect(ComplexModels.ProblemOf(model), new(), Deadline.None);
}
