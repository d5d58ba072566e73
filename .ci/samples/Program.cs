// A user's program. It fails unless both answers are right and the MILP has loaded HiGHS.
using System.Diagnostics;
using Thalweg;

var model = new Model();
Variable width = model.Integer("width", 0, 10);
Variable height = model.Continuous("height", 0, 10);
model.Add(3 * width + 4 * height <= 24);
model.Maximize(width * height);

bool isRight = IsOptimal(model.Solve(), 12) & IsOptimal(ModelFile.Read(args[0]).Solve(), 203);
bool hasHighs = Process.GetCurrentProcess().Modules.Cast<ProcessModule>().Any(module => module.ModuleName.Contains("highs"));
Console.WriteLine($"HiGHS loaded: {hasHighs}");
return isRight && hasHighs ? 0 : 1;

static bool IsOptimal(SolveResult result, double optimum)
{
    Console.WriteLine(result);
    return result is { Status: SolveStatus.Optimal, Objective: { } objective } && Math.Abs(objective - optimum) <= 1e-4 * optimum;
}
