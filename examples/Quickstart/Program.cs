using Thalweg;

var model = new Model();
Variable flow = model.Continuous("flow", 0, 100);
Variable open = model.Binary("open");
model.Add(flow <= 100 * open, "capacity");
model.Minimize(3 * open + Expr.Pow(flow - 40, 2) + Expr.Sin(flow));

SolveResult result = model.Solve(new() { TimeLimit = TimeSpan.FromSeconds(30) });
Console.WriteLine($"{result.Status}: {result.Objective} >= {result.Bound}, flow = {result[flow]}");
