using System.Numerics;
using Thalweg.Energy;
using Thalweg.Energy.PowerFlow.Formulations;
using Thalweg.Expressions;
using Thalweg.Numerics;
using Thalweg.Search;
using Thalweg.Search.Complex;
using Thalweg.Solving;
using Thalweg.Tests.Solving;

namespace Thalweg.Tests.Search.Lifting;

public sealed class ComplexSearchTests
{
    /// <summary>The linear tree needs thousands of nodes for some, so there its bound and point enclose the optimum.</summary>
    [Theory]
    [InlineData(5, 12, "")]
    [InlineData(24, 6, "complex.optimization complex.reliability")]
    [InlineData(32, 6, "complex.semidefinite")]
    [InlineData(44, 6, "complex.semidefinite complex.cone-cuts complex.linear-cuts complex.rows")]
    public void A_random_complex_model_has_the_optimum_of_its_real_expansion(int first, int count, string off)
    {
        int proved = 0;
        foreach (int seed in Enumerable.Range(first, count))
        {
            (Model model, double[] point) = ComplexModels.Random(seed, seed % 3 == 0 ? 2 : 3);
            SolveResult real = model.Solve(Solves.Without("complex") with { AbsoluteGap = 1e-3, NodeLimit = 60 });
            point = real.Objective is null ? point : [.. model.Variables.Select(variable => real[variable])];

            SearchResult lifted = Search(model, point, off.Split(' '));

            Assert.True(lifted.IsSettled(Settings().Gap), $"seed {seed}: {lifted}");
            Assert.InRange(lifted.Best!.Objective, real.Bound - 1e-4, (real.Objective ?? double.PositiveInfinity) + 1e-3);
            Assert.False(lifted.Bound > real.Objective + 1e-5, $"seed {seed}: {lifted}");
            proved += real.Status == SolveStatus.Optimal ? 1 : 0;
        }

        Assert.True(3 * proved >= count);
    }

    /// <summary>With a gate that lets nothing pass, the debug solution stays below the cut-off throughout.</summary>
    [Fact]
    public void No_step_loses_an_optimum_just_below_the_cut_off()
    {
        for (int seed = 100; seed < 109; seed++)
        {
            LiftedModel lifted = ComplexModels.Lift(ComplexModels.Random(seed, 3 + (seed % 2)).Model);
            SearchSettings settings = Settings() with { NodeLimit = 3 };
            SearchResult first = ComplexMethod.Search(lifted, new ProblemGate(lifted.Problem, Deadline.None), settings, new());
            Solution best = first.Best!;
            settings = settings with { Debug = new(best.Point, best.Objective), Cutoff = best.Objective + 0.01, NodeLimit = 8 };

            SearchResult result = ComplexMethod.Search(
                lifted, new ClosedGate(), settings, new(seed % 3 == 0 ? [ComplexSwitches.Semidefinite] : []));

            Assert.True(result.Bound <= best.Objective + 1e-5, $"seed {seed}: {result}");
        }
    }

    [Theory]
    [InlineData("", 1e-6)]
    [InlineData("", 0.05)]
    [InlineData("matpower/case9.m", 0.02)]
    [InlineData("pglib-opf/pglib_opf_case5_pjm.m", 1e-5)]
    [InlineData("pglib-opf/sad/pglib_opf_case14_ieee__sad.m", 1e-4)]
    public void No_step_loses_the_optimum_of_a_network_below_the_cut_off(string file, double margin)
    {
        PowerNetwork network = file == "" ? Energy.OpfNetworks.Ring() : MatpowerFile.Read(SampleData.Require(file));
        OperatingPoint point = network.Solve(new() { Solver = Energy.OpfNetworks.Local }).Point!;
        var formulation = Formulation.Exact(network, new(), point, Deadline.None);
        LiftedModel lifted = ComplexModels.Lift(formulation.Model);
        double cost = lifted.Objective.At(lifted.Lift(formulation.Start));
        SearchSettings settings =
            Settings() with { Debug = new(formulation.Start, cost), Cutoff = cost * (1 + margin), NodeLimit = 4 };
        var log = new MethodLog();

        SearchResult result = ComplexMethod.Search(lifted, new ClosedGate(), settings, log);

        Assert.InRange(result.Bound, 0.99 * cost, cost * (1 + 1e-7));
        Assert.True(log[ComplexSwitches.Hubs].Successes > 0 && log[ComplexSwitches.Centre].Successes > 0);
    }

    [Fact]
    public void Optimisation_at_the_nodes_keeps_the_optimum()
    {
        LiftedModel lifted = ComplexModels.Lift(ComplexModels.FiveBuses());
        Solution best = ComplexMethod.Search(lifted, new ProblemGate(lifted.Problem, Deadline.None), Settings(), new()).Best!;
        SearchSettings settings = Settings() with { Debug = new(best.Point, best.Objective), Cutoff = 1100, NodeLimit = 12 };
        (MethodLog with, MethodLog without) = (new(), new(ComplexSwitches.NodeOptimization));

        Assert.All([with, without], log =>
            Assert.InRange(ComplexMethod.Search(lifted, new ClosedGate(), settings, log).Bound, 940, best.Objective + 1e-4));
        Assert.True(with[ComplexSwitches.Optimization].Calls > without[ComplexSwitches.Optimization].Calls);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_row_on_one_integer_gives_it_whole_bounds(int upper)
    {
        var model = new Model();
        (ComplexVariable u, ComplexVariable v) = (model.Complex("u"), model.Complex("v"));
        Variable count = model.Integer("count", 0, upper);
        model.Add(u.SquaredModulus <= 1);
        model.Add(v.SquaredModulus <= 1);
        model.Add(2 * count >= 1);
        model.Minimize(count + (u * v.Conjugate).Real + (u * v.Conjugate).Imaginary);

        SearchResult result = Search(model, null);

        Assert.True(result.IsSettled(Settings().Gap), $"{result}");
        Assert.Equal(1 - Math.Sqrt(2), result.Best!.Objective, 1e-4);
    }

    [Fact]
    public void A_real_model_is_the_special_case_without_pairs()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 4).Select(i => model.Continuous($"x{i}", -1, 2 + i))];
        model.Add((x[0] * x[1]) + (x[2] * x[3]) == 1);
        model.Add(Expr.Sum(x) == 2.5);
        model.Minimize((x[0] * x[2]) + (2 * x[1] * x[2]) - (x[1] * x[3]) + (x[0] * x[3]) + (x[3] * x[3]) - x[0]);
        double optimum = model.Solve(Solves.Without()).Objective!.Value;

        SearchResult result = Search(model, null, ComplexSwitches.Semidefinite, ComplexSwitches.Optimization);

        Assert.True(result.IsSettled(Settings().Gap) && result.Nodes > 1, $"{result}");
        Assert.Equal(optimum, result.Best!.Objective, 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_five_bus_network_is_proved_by_the_complex_search_alone(int threads)
    {
        SolveResult result =
            Solves.AssertOptimum(946.584, ComplexModels.FiveBuses(), Solves.Without() with { Threads = threads });

        Assert.Contains(result.Statistics, method => method.Name == ComplexSwitches.Relaxation);
        Assert.DoesNotContain(result.Statistics, method => method.Name == "structure");
    }

    [Fact]
    public void A_limit_on_apparent_power_is_the_same_as_a_cone_a_modulus_or_its_square()
    {
        double[] optima = [.. Enumerable.Range(0, 3).Select(way =>
        {
            Model model = ComplexModels.FiveBuses((model, flow) => _ = way switch
            {
                0 => (object)model.AddSecondOrderCone(1.3, [flow.Real, flow.Imaginary]),
                1 => model.Add(flow.Modulus <= 1.3),
                _ => model.Add(flow.SquaredModulus <= 1.3 * 1.3),
            });
            SolveResult result = model.Solve(Solves.Without());

            Assert.Equal(6, ComplexModels.Lift(model).Discs.Length);
            Assert.Equal(SolveStatus.Optimal, result.Status);
            Assert.DoesNotContain(result.Statistics, method => method.Name == "structure");
            return result.Objective!.Value;
        })];

        Assert.All(optima, optimum => Assert.Equal(optima[0], optimum, 0.2));
        Assert.True(optima[0] > 947);
    }

    [Fact]
    public void Cuts_raise_the_bound_of_the_minors_to_that_of_the_cliques()
    {
        Model ring = ComplexModels.Ring(5);
        double optimum = -5 * Math.Cos(0.2);

        Assert.Equal(-5, Bound(ring, LiftedStrength.Minors), 1e-6);
        Assert.Equal(optimum, Bound(ring, LiftedStrength.Cliques), 1e-6);
        Assert.InRange(Bound(ring, LiftedStrength.Cuts), optimum - 1e-3, optimum);
        Assert.InRange(Bound(ring, LiftedStrength.Cuts, ComplexSwitches.ConeCuts), optimum - 2e-2, optimum);
    }

    [Fact]
    public void Branching_closes_cycles_that_the_minors_cannot_see()
    {
        SearchResult result = Search(
            ComplexModels.Ring(3), null, ComplexSwitches.Semidefinite, ComplexSwitches.ConeCuts, ComplexSwitches.LinearCuts,
            ComplexSwitches.Optimization, ComplexSwitches.Reliability);

        Assert.Equal(-3, result.RootBound, 1e-5);
        Assert.Equal(-3 * Math.Cos(1.0 / 3), result.Bound, 1e-3);
    }

    [Fact]
    public void The_hull_proves_infeasible_what_the_cone_allows()
    {
        // With these magnitudes and angles, the real part of the product is at least 0.72.
        var model = new Model();
        (ComplexVariable u, ComplexVariable v) = (model.Complex("u"), model.Complex("v"));
        ComplexExpr product = u * v.Conjugate;
        Array.ForEach([u, v], w => model.Add(w.Modulus >= 0.9));
        Array.ForEach([u, v], w => model.Add(w.Modulus <= 1.1));
        model.Add(product.Imaginary <= 0.5 * product.Real);
        model.Add(product.Imaginary >= -0.5 * product.Real);
        model.Minimize(product.Real);

        Assert.Equal(0.81 / Math.Sqrt(1.25), Bound(model, LiftedStrength.Minors), 1e-6);
        model.Add(product.Real <= 0.7);
        Assert.Equal(SolveStatus.Infeasible, model.Solve(Solves.Without()).Status);
    }

    [Fact]
    public void Limits_that_cross_by_rounding_alone_leave_the_model_feasible()
    {
        // In doubles, the square of 1.1 is above 1.21.
        var model = new Model();
        (ComplexVariable u, ComplexVariable v) = (model.Complex("u"), model.Complex("v"));
        Array.ForEach([u, v], w => model.Add(w.Modulus >= 1.1));
        Array.ForEach([u, v], w => model.Add(w.SquaredModulus <= 1.21));
        model.Minimize((u * v.Conjugate).Imaginary);

        Assert.Equal(-1.21, Search(model, null).Bound, 1e-3);
    }

    [Fact]
    public void A_clique_too_large_for_the_memory_gets_the_cheaper_relaxation()
    {
        var model = new Model();
        ComplexVariable[] w = [.. Enumerable.Range(0, 24).Select(i => model.Complex($"w{i}"))];
        Array.ForEach(w, entry => model.Add(entry.SquaredModulus == 1));
        model.Minimize(ComplexExpr.Sum(w.Select((entry, i) => Complex.FromPolarCoordinates(1, i) * entry)).SquaredModulus);
        SearchSettings settings = Settings() with { MemoryLimitBytes = 1 << 20 };

        (SearchResult result, _) = LiftedBounds.Compute(ComplexModels.ProblemOf(model), LiftedStrength.Cliques, settings, new());

        Assert.InRange(result.Bound, -600, -1);
        Assert.Equal(0, Bound(model, LiftedStrength.Cliques), 1e-4);
    }

    [Fact]
    public void The_cone_bound_of_a_real_model_has_the_envelopes_of_its_products()
    {
        var model = new Model();
        Variable[] x = [.. Enumerable.Range(0, 5).Select(i => model.Binary($"x{i}"))];
        model.Maximize(Expr.Sum(Enumerable.Range(0, 5).Select(i => x[i] + x[(i + 1) % 5] - (2 * x[i] * x[(i + 1) % 5]))));

        Assert.Equal(5, new RootBounds(model, Solves.Without(), default).Compute(RootRelaxation.Soc).Bound, 1e-6);
        Assert.InRange(-Bound(model, LiftedStrength.Cliques), 4, 4.52255);
    }

    [Fact]
    public void The_cone_bound_refuses_a_model_that_is_not_quadratic()
    {
        var model = new Model();
        model.Minimize(Expr.Sin(model.Continuous("x", 0, 1)));

        Assert.Throws<NotSupportedException>(() => new RootBounds(model, Solves.Without(), default).Compute(RootRelaxation.Soc));
    }

    private static SearchSettings Settings() => new(new(1e-4, 1e-4), new(TimeSpan.FromSeconds(60), default), Strategies.Spatial);

    private static double Bound(Model model, LiftedStrength strength, params string[] off) =>
        LiftedBounds.Compute(ComplexModels.ProblemOf(model), strength, Settings(), new(off)).Item1.Bound;

    /// <summary>The complex search with no tree to follow it, whatever the default choice would be.</summary>
    private static SearchResult Search(Model model, double[]? optimum, params string[] off)
    {
        LiftedModel lifted = ComplexModels.Lift(model);
        var gate = new ProblemGate(lifted.Problem, Deadline.None);
        DebugSolution? debug = optimum is null ? null : new(optimum, lifted.Objective.At(lifted.Lift(optimum)));
        return ComplexMethod.Search(lifted, gate, Settings() with { Debug = debug }, new(off));
    }

    private sealed class ClosedGate : IGate
    {
        public Solution? Check(ReadOnlySpan<double> point, string source) => null;

        public IGate ForAnotherWorker() => this;
    }
}
