using Thalweg.Numerics;
using Thalweg.Presolve;
using Thalweg.Search;
using Thalweg.Search.Relaxations;

namespace Thalweg.Solving;

/// <summary>The switches that users can set. Each is on unless set to off.</summary>
internal static class Settings
{
    public static IReadOnlyList<MethodSwitch> All { get; } =
    [
        new("presolve", "All reductions before the search"),
        .. Presolver.Switches,
        ComponentMethod.Switch,
        SymmetryMethod.Switch,
        new(Restart.Name, "Presolve again when the search has fixed or bounded many variables early"),
        new("structure", "All special treatment of structure"),
        .. Reformulator.Methods,
        new("structure.convex-problem", "Prove a convex continuous problem optimal from the interior-point method's duals"),
        .. ConicMethod.Switches,
        .. ConvexQuadraticMethod.Switches,
        .. Strategies.Methods,
        .. Search.Complex.ComplexSwitches.All,
        .. SemidefiniteMethod.Methods,
        new("highs", "Pass mixed-integer linear problems and large linear ones to HiGHS"),
    ];

    /// <summary>A log with the settings' switches.</summary>
    /// <exception cref="ArgumentException">A key or a value is unknown.</exception>
    public static MethodLog Parse(IReadOnlyDictionary<string, string> settings)
    {
        List<string> switchedOff = [];
        foreach ((string key, string value) in settings)
        {
            if (!All.Any(known => known.Name == key))
            {
                throw new ArgumentException($"There is no setting '{key}'; 'thalweg options' lists them.");
            }

            bool isOn = value.ToUpperInvariant() switch
            {
                "ON" or "TRUE" or "YES" or "1" => true,
                "OFF" or "FALSE" or "NO" or "0" => false,
                _ => throw new ArgumentException($"The setting '{key}' is on or off, not '{value}'."),
            };
            switchedOff.AddRange(isOn ? [] : [key]);
        }

        return new(switchedOff);
    }
}
