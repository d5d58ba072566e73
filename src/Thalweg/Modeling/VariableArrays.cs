namespace Thalweg;

/// <summary>Adds indexed arrays of variables to a model.</summary>
public static class VariableArrays
{
    /// <summary>Adds continuous variables named name[i], counted from 0.</summary>
    public static Variable[] ContinuousArray(
        this Model model, string name, int count,
        double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Array(name, count, indexed => model.Continuous(indexed, lower, upper));

    /// <summary>Adds continuous variables named name[i,j], counted from 0.</summary>
    public static Variable[,] ContinuousMatrix(
        this Model model, string name, int rows, int columns,
        double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Matrix(name, rows, columns, indexed => model.Continuous(indexed, lower, upper));

    /// <summary>Adds integer variables named name[i], counted from 0.</summary>
    public static Variable[] IntegerArray(
        this Model model, string name, int count,
        double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Array(name, count, indexed => model.Integer(indexed, lower, upper));

    /// <summary>Adds integer variables named name[i,j], counted from 0.</summary>
    public static Variable[,] IntegerMatrix(
        this Model model, string name, int rows, int columns,
        double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) =>
        Matrix(name, rows, columns, indexed => model.Integer(indexed, lower, upper));

    /// <summary>Adds binary variables named name[i], counted from 0.</summary>
    public static Variable[] BinaryArray(
        this Model model, string name, int count) =>
        Array(name, count, indexed => model.Binary(indexed));

    /// <summary>Adds binary variables named name[i,j], counted from 0.</summary>
    public static Variable[,] BinaryMatrix(
        this Model model, string name, int rows, int columns) =>
        Matrix(name, rows, columns, indexed => model.Binary(indexed));

    /// <summary>Adds semicontinuous variables named name[i], counted from 0.</summary>
    public static Variable[] SemicontinuousArray(
        this Model model, string name, int count, double lower, double upper) =>
        Array(name, count, indexed => model.Semicontinuous(indexed, lower, upper));

    /// <summary>Adds semicontinuous variables named name[i,j], counted from 0.</summary>
    public static Variable[,] SemicontinuousMatrix(
        this Model model, string name, int rows, int columns, double lower, double upper) =>
        Matrix(name, rows, columns, indexed => model.Semicontinuous(indexed, lower, upper));

    /// <summary>Adds complex variables named name[i], counted from 0.</summary>
    public static ComplexVariable[] ComplexArray(
        this Model model, string name, int count) =>
        Array(name, count, indexed => model.Complex(indexed));

    private static T[] Array<T>(string name, int count, Func<string, T> add)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var variables = new T[count];
        for (int i = 0; i < count; i++)
        {
            variables[i] = add($"{name}[{i}]");
        }

        return variables;
    }

    private static Variable[,] Matrix(string name, int rows, int columns, Func<string, Variable> add)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        var variables = new Variable[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                variables[i, j] = add($"{name}[{i},{j}]");
            }
        }

        return variables;
    }
}
