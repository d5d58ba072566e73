using System.Runtime.InteropServices;
using Thalweg.Expressions;

namespace Thalweg.Search.Complex;

/// <summary>An entry of the vector w, by its columns. A part that it lacks is -1.</summary>
/// <param name="Real">The real part.</param>
/// <param name="Imaginary">The imaginary part.</param>
/// <param name="Square">The square of the magnitude.</param>
internal readonly record struct Entry(int Real, int Imaginary, int Square)
{
    public bool IsReal => Imaginary < 0;

    /// <summary>Whether the parts are columns of the relaxation, as the product with the entry 1.</summary>
    public bool IsAnchored { get; init; }
}

/// <summary>The 2 x 2 minor of two entries, by the columns of W = w_First conj(w_Second). One that it lacks is -1.</summary>
/// <param name="First">The earlier entry.</param>
/// <param name="Second">The later entry.</param>
/// <param name="Real">The real part of W.</param>
/// <param name="Imaginary">The imaginary part, unless both entries are real.</param>
/// <param name="Angle">The phase of the first entry less that of the second, up to whole turns.</param>
/// <param name="Ratio">|w_First| / |w_Second|. It means nothing unless both are bounded away from zero.</param>
internal readonly record struct Minor(int First, int Second, int Real, int Imaginary, int Angle, int Ratio)
{
    public bool IsReal => Imaginary < 0;

    /// <summary>The largest coefficient of W in the model; 0 if only a clique needs it.</summary>
    public double Weight { get; init; }

    public int Other(int entry) => First + Second - entry;
}

/// <summary>A <see cref="Structure.Lifting.QuadraticCone"/> over columns.</summary>
internal sealed record LiftedCone(LinearForm[] Parts, LinearForm Left, LinearForm? Right, bool IsEpigraph = false);

/// <summary>A quadratic model in the columns of W = w w*, which are kept only where the model or a clique needs them.</summary>
/// <remarks>
/// The first columns are the model's variables, and the last entry of w is 1. A point lies in a box over the columns if it does
/// so for some choice of phases for its zero entries. So angles add up around every cycle, but a row says nothing of the angle of
/// a product that may be zero. Nobody writes to the arrays.
/// </remarks>
internal sealed record LiftedModel(
    Problem Problem, Entry[] Entries, Minor[] Minors, Box Bounds, LinearForm Objective, Row[] Rows, LiftedCone[] Cones)
{
    public int Unit => Entries.Length - 1;

    /// <summary>Variables that are left out, since each equals a short form in W.</summary>
    public required IReadOnlyDictionary<int, LinearForm> Definitions { get; init; }

    /// <summary>The columns whose bounds are rows of the relaxation. Those of the others follow from it, or nearly.</summary>
    public required bool[] IsEnforced { get; init; }

    public required Clique[] Cliques { get; init; }

    public required SpanningForest Forest { get; init; }

    /// <summary>The minors after this many are needed by hubs alone.</summary>
    public required int ChordalMinors { get; init; }

    public required Hub[] Hubs { get; init; }

    public Disc[] Discs { get; init; } = [];

    public int ColumnCount => Bounds.Count;

    public bool IsInteger(int column) => column < Problem.VariableCount && Problem.IsInteger[column];

    /// <summary>The values of all columns at a point of the problem.</summary>
    public double[] Lift(ReadOnlySpan<double> point)
    {
        double[] values = new double[ColumnCount];
        point[..Problem.VariableCount].CopyTo(values);
        (double Real, double Imaginary) Parts(Entry entry) =>
            (entry.Real < 0 ? 1 : values[entry.Real], entry.IsReal ? 0 : values[entry.Imaginary]);

        foreach (Entry entry in Entries)
        {
            (double e, double f) = Parts(entry);
            values[entry.Square] = (e * e) + (f * f);
        }

        foreach (Minor minor in Minors)
        {
            ((double e, double f), (double g, double h)) = (Parts(Entries[minor.First]), Parts(Entries[minor.Second]));
            values[minor.Real] = (e * g) + (f * h);
            values[minor.Angle] = Math.Atan2(f, e) - Math.Atan2(h, g);
            values[minor.Ratio] = double.Hypot(e, f) / double.Hypot(g, h);
            if (!minor.IsReal)
            {
                values[minor.Imaginary] = (f * g) - (e * h);
            }
        }

        foreach (HubPart part in Hubs.SelectMany(hub => hub.Parts))
        {
            values[part.Column] = part.Form.At(values);
        }

        foreach (LiftedCone cone in Cones.Where(cone => cone.IsEpigraph))
        {
            double square = cone.Parts.Sum(part => part.At(values) * part.At(values));
            values[cone.Left.Nodes[0]] = cone.Right is null ? Math.Sqrt(square) : square;
        }

        return values;
    }
}

/// <summary>Ascending entries whose products are all columns, and the minor of each two, by rows of a square matrix.</summary>
internal sealed record Clique(int[] Entries, int[] Minors, bool IsReal)
{
    public int Size => Entries.Length;

    /// <summary>The real numbers in its matrix.</summary>
    public int Dimension => IsReal ? Size * (Size + 1) / 2 : Size * Size;

    public int MinorOf(int row, int column) => Minors[(row * Size) + column];

    /// <summary>Those of the cliques that lie within no other.</summary>
    public static IEnumerable<Clique> Maximal(IEnumerable<Clique> cliques)
    {
        Dictionary<int, List<Clique>> holders = [];
        foreach (Clique clique in cliques.OrderByDescending(clique => clique.Size))
        {
            bool Holds(Clique other) => !clique.Entries.AsSpan().ContainsAnyExcept(other.Entries);
            if (holders.GetValueOrDefault(clique.Entries[0])?.Exists(Holds) != true)
            {
                foreach (int entry in clique.Entries)
                {
                    (CollectionsMarshal.GetValueRefOrAddDefault(holders, entry, out _) ??= []).Add(clique);
                }

                yield return clique;
            }
        }
    }
}
