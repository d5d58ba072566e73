using Thalweg.Structure;

namespace Thalweg.Search.Semidefinite;

/// <summary>
/// The coordinates of a box: x = middle + half u, with u in [-1, 1]. The relaxation's matrix Y stands for (1, u)(1, u)', and has
/// a place for the constant, which is 0, and for each variable that is not fixed. Indices are those of a
/// <see cref="QuadraticProblem"/>. Immutable.
/// </summary>
internal sealed class Frame
{
    public Frame(Box box, bool[] isInteger)
    {
        int count = isInteger.Length + 1;
        (Places, Middle, Half) = (new int[count], new double[count], new double[count]);
        Middle[0] = 1;
        List<int> indices = [0];
        for (int j = 0; j < isInteger.Length; j++)
        {
            Middle[j + 1] = 0.5 * (box.Lower[j] + box.Upper[j]);
            if (!box.IsFixed(j))
            {
                Half[j + 1] = Math.Max(box.Upper[j] - Middle[j + 1], Middle[j + 1] - box.Lower[j]);
                Places[j + 1] = indices.Count;
                indices.Add(j + 1);
            }
        }

        Indices = [.. indices];
        IsSign = Array.ConvertAll(Indices, index => index == 0 || (isInteger[index - 1] && Half[index] == 0.5));
    }

    public int Order => Indices.Length;

    /// <summary>The index at each place.</summary>
    public int[] Indices { get; }

    /// <summary>The place of each index; 0 for a fixed variable.</summary>
    public int[] Places { get; }

    public double[] Middle { get; }

    public double[] Half { get; }

    /// <summary>Whether the coordinate at each place is 1 or -1, so that its square is 1.</summary>
    public bool[] IsSign { get; }

    public double ValueAt(int place, double coordinate) => Middle[Indices[place]] + (Half[Indices[place]] * coordinate);

    /// <summary>Writes the variables' values at the coordinates, which are given by place.</summary>
    public void ToPoint(ReadOnlySpan<double> coordinates, Span<double> point)
    {
        for (int index = 1; index < Places.Length; index++)
        {
            point[index - 1] = Middle[index] + (Half[index] * coordinates[Places[index]]);
        }
    }

    /// <summary>The coefficients by place of sign x (row - side), for a linear row.</summary>
    public double[] ToLinear(QuadraticRow row, double side, double sign)
    {
        double[] coefficients = new double[Order];
        foreach ((_, int index, double weight) in row.Entries)
        {
            coefficients[0] += sign * weight * Middle[index];
            coefficients[Places[index]] += sign * weight * Half[index];
        }

        coefficients[0] -= sign * side;
        return coefficients;
    }
}
