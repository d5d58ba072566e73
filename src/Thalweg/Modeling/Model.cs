using System.Diagnostics.CodeAnalysis;
using Thalweg.Modeling;

namespace Thalweg;

/// <summary>The direction of an objective.</summary>
public enum ObjectiveSense
{
    /// <summary>Smaller is better.</summary>
    Minimize,

    /// <summary>Larger is better.</summary>
    Maximize,
}

/// <summary>
/// An optimisation problem: variables, constraints and an objective. A solve works on a copy taken when it starts, so the
/// model can be changed and solved again at any time. Change it from one thread at a time.
/// </summary>
public sealed class Model
{
    private const string OverloadsOfAdd = "No argument converts to the first parameter of two overloads.";

    private readonly List<Variable> _variables = [];
    private readonly Dictionary<string, Variable> _variablesByName = new(StringComparer.Ordinal);
    private readonly List<Constraint> _constraints = [];
    private readonly List<SpecialOrderedSet> _sets = [];
    private readonly List<ConeConstraint> _cones = [];
    private int _constraintsAdded;
    private int _setsAdded;
    private int _conesAdded;

    /// <summary>The variables, in the order of adding.</summary>
    public IReadOnlyList<Variable> Variables => _variables;

    /// <summary>The constraints, in the order of adding.</summary>
    public IReadOnlyList<Constraint> Constraints => _constraints;

    /// <summary>The special ordered sets, in the order of adding.</summary>
    public IReadOnlyList<SpecialOrderedSet> SpecialOrderedSets => _sets;

    /// <summary>The cone constraints, in the order of adding.</summary>
    public IReadOnlyList<ConeConstraint> Cones => _cones;

    /// <summary>The objective; 0 until one is set.</summary>
    public Expr Objective { get; private set; } = 0;

    /// <summary>Whether the objective is minimised or maximised.</summary>
    public ObjectiveSense Sense { get; private set; }

    /// <summary>Adds a real variable, which is free unless bounds are given.</summary>
    /// <exception cref="ArgumentException">The name is empty or taken, or a bound is NaN.</exception>
    public Variable Continuous(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        var variable = new Variable(this, _variables.Count, name, lower, upper);
        if (!_variablesByName.TryAdd(name, variable))
        {
            throw new ArgumentException($"The model already has a variable named '{name}'.", nameof(name));
        }

        _variables.Add(variable);
        return variable;
    }

    /// <summary>Adds a variable that takes whole numbers, of either sign unless bounds are given.</summary>
    /// <inheritdoc cref="Continuous" path="/exception"/>
    [SuppressMessage("Naming", "CA1720", Justification = "Integer is the field's word for such a variable.")]
    public Variable Integer(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        Variable variable = Continuous(name, lower, upper);
        variable.IsInteger = true;
        return variable;
    }

    /// <summary>Adds a variable that is 0 or 1.</summary>
    /// <inheritdoc cref="Continuous" path="/exception"/>
    public Variable Binary(string name) => Integer(name, 0, 1);

    /// <summary>Adds a variable that is either zero or within its bounds.</summary>
    /// <inheritdoc cref="Continuous" path="/exception"/>
    public Variable Semicontinuous(string name, double lower, double upper)
    {
        Variable variable = Continuous(name, lower, upper);
        variable.IsSemicontinuous = true;
        return variable;
    }

    /// <summary>Adds a complex variable, as the two free variables name.re and name.im.</summary>
    /// <exception cref="ArgumentException">The name is empty or taken.</exception>
    public ComplexVariable Complex(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return new(name, Continuous($"{name}.re"), Continuous($"{name}.im"));
    }

    /// <summary>The variable of that name, or null.</summary>
    public Variable? FindVariable(string name) => _variablesByName.GetValueOrDefault(name);

    /// <summary>Adds a constraint.</summary>
    /// <exception cref="ArgumentException">The relation holds a variable of another model.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = OverloadsOfAdd)]
    public Constraint Add(Relation relation, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(relation);
        Require.OwnedBy(this, relation.Body, nameof(relation));
        var constraint = new Constraint(relation, name, ++_constraintsAdded);
        _constraints.Add(constraint);
        return constraint;
    }

    /// <summary>Adds a complex equation, as the two constraints name.re and name.im.</summary>
    /// <exception cref="ArgumentException">The equation holds a variable of another model.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = OverloadsOfAdd)]
    public (Constraint Real, Constraint Imaginary) Add(ComplexEquation equation, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(equation);
        Require.OwnedBy(this, equation.Imaginary.Body, nameof(equation));
        return (Add(equation.Real, name is null ? null : $"{name}.re"),
            Add(equation.Imaginary, name is null ? null : $"{name}.im"));
    }

    /// <summary>Adds a constraint that holds when a binary variable is 1 (value true) or 0 (value false).</summary>
    /// <remarks>The relation's expressions must be defined at a solution even when the constraint is switched off.</remarks>
    /// <exception cref="ArgumentException">The indicator is not binary, or a variable is of another model.</exception>
    public Constraint AddIndicator(Variable indicator, bool value, Relation relation, string? name = null)
    {
        if (Require.OwnedBy(this, indicator) is not { IsInteger: true, Lower: >= 0, Upper: <= 1 })
        {
            throw new ArgumentException($"The indicator '{indicator.Name}' is not binary.", nameof(indicator));
        }

        Constraint constraint = Add(relation, name);
        constraint.Indicator = indicator;
        constraint.IndicatorValue = value;
        return constraint;
    }

    /// <summary>Demands that at most one of the variables is not zero.</summary>
    /// <exception cref="ArgumentException">A variable is listed twice, or is of another model.</exception>
    public SpecialOrderedSet AddSos1(IEnumerable<Variable> variables, string? name = null) => AddSet(1, variables, name);

    /// <summary>Demands that at most two of the variables are not zero, and that those are neighbours in the list.</summary>
    /// <inheritdoc cref="AddSos1" path="/exception"/>
    public SpecialOrderedSet AddSos2(IEnumerable<Variable> variables, string? name = null) => AddSet(2, variables, name);

    /// <summary>Removes a constraint, and says whether the model held it.</summary>
    public bool Remove(Constraint constraint) => _constraints.Remove(constraint);

    /// <summary>Removes a special ordered set, and says whether the model held it.</summary>
    public bool Remove(SpecialOrderedSet set) => _sets.Remove(set);

    /// <summary>Removes a cone constraint, and says whether the model held it.</summary>
    public bool Remove(ConeConstraint cone) => _cones.Remove(cone);

    /// <summary>Sets the objective, to be made as small as possible.</summary>
    /// <exception cref="ArgumentException">The objective holds a variable of another model.</exception>
    public void Minimize(Expr objective) => (Objective, Sense) = (Require.OwnedBy(this, objective), ObjectiveSense.Minimize);

    /// <summary>Sets the objective, to be made as large as possible.</summary>
    /// <inheritdoc cref="Minimize" path="/exception"/>
    public void Maximize(Expr objective) => (Objective, Sense) = (Require.OwnedBy(this, objective), ObjectiveSense.Maximize);

    internal ConeConstraint AddCone(ConeShape shape, Expr[] entries, string? name)
    {
        Array.ForEach(entries, entry => Require.OwnedBy(this, entry));
        _conesAdded++;
        _cones.Add(new(name ?? $"k{_conesAdded}", shape, entries));
        return _cones[^1];
    }

    private SpecialOrderedSet AddSet(int type, IEnumerable<Variable> variables, string? name)
    {
        Variable[] members = [.. variables.Select(variable => Require.OwnedBy(this, variable, nameof(variables)))];
        if (members.Distinct().Count() < members.Length)
        {
            throw new ArgumentException("A variable is listed twice in the set.", nameof(variables));
        }

        _setsAdded++;
        var set = new SpecialOrderedSet(name ?? $"s{_setsAdded}", type, members);
        _sets.Add(set);
        return set;
    }
}
