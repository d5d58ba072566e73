using System.Numerics;
using Thalweg.Expressions;
using Thalweg.Numerics;

namespace Thalweg.Structure;

/// <summary>A block as a remainder plus squares of single variables, which on average take this share of its diagonal.</summary>
internal sealed record DiagonalSplit(QuadraticBlock Remainder, List<(int Pivot, Square Square)> Squares, double Share);

/// <summary>
/// Takes a large diagonal D out of a positive definite Q, leaving Q - D positive definite (Frangioni and Gentile 2007). It
/// maximises w'd + mu log det(Q - D) one entry at a time for a falling mu, updating the inverse by Sherman and Morrison (Dong
/// 2016).
/// </summary>
internal static class Diagonal
{
    private const int LargestSize = 500;

    /// <summary>The sweeps end when the barrier holds back less than this share of the weighted trace.</summary>
    private const double Accuracy = 1e-3;

    private const double BarrierFactor = 0.5;

    /// <summary>Lowering the barrier before the entries have settled jams them against the boundary, unevenly.</summary>
    private const int StepsPerBarrier = 800;

    /// <summary>On the matrix scaled to a unit diagonal, a smaller pivot or entry of D is as good as none.</summary>
    private const double Smallest = 1e-7;

    /// <summary>
    /// Splits off squares of the wanted variables; null if none is wanted, or the block is not positive definite.
    /// </summary>
    public static DiagonalSplit? Split(QuadraticBlock block, Func<int, bool> isWanted, Deadline deadline)
    {
        if (block.Variables.Length > LargestSize || !block.Variables.Any(isWanted)
            || Extract(block.ToMatrix(), [.. block.Variables.Select(isWanted)], deadline) is not { } diagonal)
        {
            return null;
        }

        QuadraticEntry Reduced(QuadraticEntry e) => e.First == e.Second ? e with { Weight = e.Weight - diagonal[e.First] } : e;
        return new(
            block with { Entries = Array.ConvertAll(block.Entries, Reduced) },
            [.. block.Variables.Zip(diagonal).Where(d => d.Second > 0)
                .Select(d => (d.First, new Square(d.Second, LinearForm.OfNode(d.First))))],
            block.Entries.Where(e => e.First == e.Second).Average(e => diagonal[e.First] / e.Weight));
    }

    private static double[]? Extract(double[] matrix, bool[] isWanted, Deadline deadline)
    {
        int size = isWanted.Length;
        double[] scales = [.. Enumerable.Range(0, size).Select(i => matrix[i * (size + 1)])];
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k] /= Math.Sqrt(scales[k / size] * scales[k % size]);
        }

        if (!TryInvert(matrix, size))
        {
            return null;
        }

        // A variable with a small square is cheap, so it tends to be the large one in a solution: its share of D counts more.
        double typical = scales.Min();
        double[] weights = Array.ConvertAll(scales, scale => Math.Max(Math.Pow(typical / scale, 2), 1e-3));
        double[] diagonal = new double[size], column = new double[size];
        int sweepsPerBarrier = Math.Clamp(StepsPerBarrier / size, 2, 50);
        double Trace() => Enumerable.Range(0, size).Sum(i => weights[i] * diagonal[i]);
        double barrier = Enumerable.Range(0, size).Where(i => isWanted[i]).Max(i => weights[i] / matrix[i * (size + 1)]);
        for (int sweep = 0; barrier > Smallest && barrier * size > Accuracy * Trace() && !deadline.Expired; sweep++)
        {
            barrier *= sweep % sweepsPerBarrier == 0 ? BarrierFactor : 1;
            for (int i = 0; i < size; i++)
            {
                double inverse = matrix[i * (size + 1)], step = Math.Max((1 / inverse) - (barrier / weights[i]), -diagonal[i]);
                if (isWanted[i] && Math.Abs(step * inverse) > 1e-3)
                {
                    diagonal[i] += step;
                    matrix.AsSpan(i * size, size).CopyTo(column);
                    AddOuterProduct(matrix, column, step / (1 - (step * inverse)));
                }
            }
        }

        return [.. diagonal.Select((entry, i) => entry > Smallest ? entry * scales[i] : 0)];
    }

    /// <summary>
    /// Inverts a symmetric matrix in place by sweeping each pivot; false unless it is safely positive definite.
    /// </summary>
    private static bool TryInvert(double[] matrix, int size)
    {
        double[] column = new double[size];
        for (int pivot = 0; pivot < size; pivot++)
        {
            matrix.AsSpan(pivot * size, size).CopyTo(column);
            if (!(column[pivot] > Smallest))
            {
                return false;
            }

            AddOuterProduct(matrix, column, -1 / column[pivot]);
            for (int i = 0; i < size; i++)
            {
                matrix[(i * size) + pivot] = matrix[(pivot * size) + i] = (i == pivot ? -1 : column[i]) / column[pivot];
            }
        }

        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k] = -matrix[k];
        }

        return true;
    }

    private static void AddOuterProduct(double[] matrix, double[] column, double factor)
    {
        int size = column.Length, width = Vector<double>.Count;
        for (int i = 0; i < size; i++)
        {
            double scale = factor * column[i];
            int j = 0;
            for (; j + width <= size; j += width)
            {
                (new Vector<double>(matrix, (i * size) + j) + (scale * new Vector<double>(column, j)))
                    .CopyTo(matrix, (i * size) + j);
            }

            for (; j < size; j++)
            {
                matrix[(i * size) + j] += scale * column[j];
            }
        }
    }
}
