// A user's program. It fails unless the power flow is solved and its report has the diagram and the script that moves it.
using Thalweg;
using Thalweg.Energy;
using Thalweg.Reports;

PowerNetwork network = MatpowerFile.Read(args[0]);
var history = new SolveHistory();
var options = new PowerFlowOptions { Solver = new() { Progress = history } };
PowerFlowResult result = network.Solve(options);
HtmlReport.ForPowerFlow("Valley", network, options, result, history).Save("valley.html");

Console.WriteLine(result);
string page = File.ReadAllText("valley.html");
return result.Status == SolveStatus.Optimal && page.Contains("class=\"diagram\"") && page.Contains("class Diagram") ? 0 : 1;
