using System.Diagnostics;

namespace Thalweg.Numerics;

/// <summary>A method that can be switched off, as the list of options shows it.</summary>
internal sealed record MethodSwitch(string Name, string Description);

/// <summary>
/// The switch and the running totals of one method, such as "presolve.probing". Its time is only ever reported.
/// </summary>
internal sealed class Method(string name, bool enabled)
{
    private long _ticks;

    public string Name { get; } = name;

    public bool Enabled { get; } = enabled;

    public long Calls { get; set; }

    /// <summary>What the method is for: reductions made, cuts added, better points found.</summary>
    public long Successes { get; set; }

    public long Work { get; set; }

    public TimeSpan Time => Stopwatch.GetElapsedTime(0, _ticks);

    /// <summary>Counts a call, and its time until the result is disposed.</summary>
    public Call Begin()
    {
        Calls++;
        return new(this, Stopwatch.GetTimestamp());
    }

    public void Absorb(Method other)
    {
        Calls += other.Calls;
        Successes += other.Successes;
        Work += other.Work;
        _ticks += other._ticks;
    }

    internal readonly struct Call(Method method, long started) : IDisposable
    {
        public void Dispose() => method._ticks += Stopwatch.GetTimestamp() - started;
    }
}

/// <summary>
/// The methods of one thread, by name. Switching off a family, such as "presolve", switches off all its members.
/// </summary>
internal sealed class MethodLog(params IEnumerable<string> switchedOff)
{
    private readonly HashSet<string> _switchedOff = [.. switchedOff];
    private readonly Dictionary<string, Method> _methods = [];

    public IEnumerable<Method> Methods => _methods.Values.OrderBy(method => method.Name, StringComparer.Ordinal);

    public Method this[string name]
    {
        get
        {
            if (!_methods.TryGetValue(name, out Method? method))
            {
                _methods[name] = method = new(name, !_switchedOff.Contains(name) && !_switchedOff.Contains(name.Split('.')[0]));
            }

            return method;
        }
    }

    /// <summary>Whether a method that applies is switched on; if so, that counts as a success.</summary>
    public bool TryUse(string name, bool applies = true)
    {
        bool isUsed = applies && this[name].Enabled;
        this[name].Successes += isUsed ? 1 : 0;
        return isUsed;
    }

    /// <summary>An empty log with these switches, and the further methods off.</summary>
    public MethodLog Fork(params IEnumerable<string> alsoOff) => new(_switchedOff.Concat(alsoOff));

    public void Absorb(MethodLog other)
    {
        foreach (Method method in other._methods.Values)
        {
            this[method.Name].Absorb(method);
        }
    }
}
