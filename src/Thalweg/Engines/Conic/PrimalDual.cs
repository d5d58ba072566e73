namespace Thalweg.Engines.Conic;

/// <summary>A point and duals of a problem, laid out as in <see cref="ConicSolution"/>, or a pair of rays.</summary>
internal sealed record PrimalDual(double[] Point, double[] RowDuals, double[][] ConeDuals);
