using Thalweg.Numerics;

namespace Thalweg.Engines.Nonlinear;

/// <summary>Factors and solves [H + D, A'; A, -E], where A is the Jacobian of a standard form and D and E are diagonal.</summary>
/// <remarks>
/// The slacks are eliminated into E, so that one pattern serves every form of a problem. The rest is scaled to entries of at
/// most 1, and solutions are refined on the whole system.
/// </remarks>
internal sealed class KktMatrix
{
    private const double RefinedError = 1e-11;
    private const int RefinementLimit = 8;
    private const double FirstThreshold = 1e-8, LargestThreshold = 1e-2;
    private const double SmallestRowWeight = 1e-8;

    private readonly StandardForm _form;
    private readonly KktPattern _pattern;
    private readonly SparseLdl _factor;
    private readonly int _variableCount, _jacobianOffset;
    private readonly double[] _entries, _scaled, _scales, _shifted, _rowShifts, _condensed, _residual, _candidate;
    private double _threshold = FirstThreshold;

    public KktMatrix(StandardForm form)
    {
        (_form, _pattern, _factor) = (form, form.Problem.Pattern, form.Problem.Pattern.Factor!);
        (_variableCount, _jacobianOffset) = (_pattern.Variables.Length, _pattern.Size + _pattern.HessianSource.Length);
        (_entries, _scaled) = (new double[_pattern.EntryRow.Length], new double[_pattern.EntryRow.Length]);
        (_scales, _condensed, _rowShifts) = (new double[_pattern.Size], new double[_pattern.Size], new double[form.RowCount]);
        (Diagonal, _shifted) = (new double[form.Size], new double[form.Size]);
        (_residual, _candidate) = (new double[form.Size + form.RowCount], new double[form.Size + form.RowCount]);
    }

    /// <summary>The diagonal of H + D, positive for the slacks.</summary>
    public double[] Diagonal { get; }

    /// <summary>H below its diagonal, in the pattern's order.</summary>
    public Span<double> Hessian => _entries.AsSpan(_pattern.Size.._jacobianOffset);

    public Span<double> Jacobian => _entries.AsSpan(_jacobianOffset);

    /// <summary>Whether the last factor shows dependent rows: it has a zero pivot or too few negative ones.</summary>
    public bool IsSingular => _factor.ZeroPivots > 0 || _factor.NegativePivots < _form.RowCount;

    /// <summary>Makes later factorisations more stable. False if they already are as stable as they get.</summary>
    public bool TryRaiseThreshold()
    {
        bool canRise = _threshold < LargestThreshold;
        _threshold = Math.Min(LargestThreshold, _threshold * 1000);
        return canRise;
    }

    /// <summary>
    /// Factors with the primal shift added to D, and E the dual shift. Stops at more negative pivots than rows.
    /// </summary>
    public LdlStatus Factor(double primalShift, double dualShift)
    {
        int n = _variableCount;
        double[] entries = _entries, scales = _scales;
        int[] rows = _pattern.EntryRow, columns = _pattern.EntryColumn;
        for (int j = 0; j < _shifted.Length; j++)
        {
            _shifted[j] = Diagonal[j] + primalShift;
        }

        _shifted.AsSpan(0, n).CopyTo(entries);
        entries.AsSpan(n.._pattern.Size).Clear();
        for (int k = 0; k < _form.Slacks.Length; k++)
        {
            entries[n + _form.Slacks[k].Row] -= 1 / _shifted[n + k];
        }

        ScaleVariables();
        for (int i = 0, k = _jacobianOffset; i < _rowShifts.Length; i++)
        {
            double largest = Math.Sqrt(-entries[n + i]);
            for (int end = _jacobianOffset + _pattern.JacobianStart[i + 1]; k < end; k++)
            {
                largest = double.MaxNative(largest, Math.Abs(entries[k]) * scales[columns[k]]);
            }

            // The shift shrinks with a small row, which it would otherwise drown.
            _rowShifts[i] = dualShift * (largest == 0 ? 1 : Math.Clamp(largest * largest, SmallestRowWeight, 1));
            entries[n + i] -= _rowShifts[i];
            largest = Math.Max(largest, Math.Sqrt(_rowShifts[i]));
            scales[n + i] = largest > 0 ? 1 / largest : 1;
        }

        for (int k = 0; k < entries.Length; k++)
        {
            _scaled[k] = entries[k] * scales[rows[k]] * scales[columns[k]];
        }

        long before = _factor.Work;
        LdlStatus status = _factor.Factor(_scaled, _threshold, _form.RowCount);
        _form.Problem.Effort.Spend(_factor.Work - before + (3L * entries.Length) + (2 * _form.PassWork));
        return status;
    }

    /// <summary>Solves with the last factor, and returns the residual relative to the sizes of the two vectors.</summary>
    public double Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        solution.Clear();
        AddSolution(right, solution);
        double size = DenseKernels.MaxNorm(right), error = Residual(right, solution, size);
        for (int step = 0; step < RefinementLimit && error > RefinedError; step++)
        {
            solution.CopyTo(_candidate);
            AddSolution(_residual, _candidate);
            double previous = error, refined = Residual(right, _candidate, size);
            if (refined < previous)
            {
                _candidate.CopyTo(solution);
                error = refined;
            }

            if (!(refined < 0.5 * previous))
            {
                break;
            }
        }

        return error;
    }

    private void ScaleVariables()
    {
        double[] entries = _entries, scales = _scales;
        int[] rows = _pattern.EntryRow, columns = _pattern.EntryColumn;
        for (int j = 0; j < _variableCount; j++)
        {
            scales[j] = Math.Abs(entries[j]);
        }

        for (int k = _pattern.Size; k < entries.Length; k++)
        {
            scales[columns[k]] = double.MaxNative(scales[columns[k]], Math.Abs(entries[k]));
        }

        for (int k = _pattern.Size; k < _jacobianOffset; k++)
        {
            scales[rows[k]] = double.MaxNative(scales[rows[k]], Math.Abs(entries[k]));
        }

        for (int j = 0; j < _variableCount; j++)
        {
            scales[j] = scales[j] > 0 ? 1 / Math.Sqrt(scales[j]) : 1;
        }
    }

    private void AddSolution(ReadOnlySpan<double> right, Span<double> solution)
    {
        int n = _variableCount, size = _form.Size;
        Slack[] slacks = _form.Slacks;
        double[] condensed = _condensed;
        right[..n].CopyTo(condensed);
        right[size..].CopyTo(condensed.AsSpan(n));
        for (int k = 0; k < slacks.Length; k++)
        {
            condensed[n + slacks[k].Row] -= slacks[k].Sign * right[n + k] / _shifted[n + k];
        }

        long before = _factor.Work;
        ApplyScales(condensed);
        _factor.Solve(condensed);
        ApplyScales(condensed);
        _form.Problem.Effort.Spend(_factor.Work - before + (2L * _entries.Length) + (3 * _form.PassWork));
        DenseKernels.AddMultiple(solution, 1, condensed.AsSpan(0, n));
        DenseKernels.AddMultiple(solution[size..], 1, condensed.AsSpan(n));
        for (int k = 0; k < slacks.Length; k++)
        {
            solution[n + k] += (right[n + k] - (slacks[k].Sign * condensed[n + slacks[k].Row])) / _shifted[n + k];
        }
    }

    private void ApplyScales(double[] vector)
    {
        for (int k = 0; k < vector.Length; k++)
        {
            vector[k] *= _scales[k];
        }
    }

    private double Residual(ReadOnlySpan<double> right, ReadOnlySpan<double> solution, double rightSize)
    {
        int size = _form.Size;
        double[] residual = _residual, entries = _entries;
        int[] rows = _pattern.EntryRow, columns = _pattern.EntryColumn;
        for (int j = 0; j < size; j++)
        {
            residual[j] = right[j] - (_shifted[j] * solution[j]);
        }

        for (int k = _pattern.Size; k < _jacobianOffset; k++)
        {
            residual[rows[k]] -= entries[k] * solution[columns[k]];
            residual[columns[k]] -= entries[k] * solution[rows[k]];
        }

        for (int i = 0, k = _jacobianOffset; i < _rowShifts.Length; i++)
        {
            double dual = solution[size + i], sum = right[size + i] + (_rowShifts[i] * dual);
            for (int end = _jacobianOffset + _pattern.JacobianStart[i + 1]; k < end; k++)
            {
                sum -= entries[k] * solution[columns[k]];
                residual[columns[k]] -= entries[k] * dual;
            }

            residual[size + i] = sum;
        }

        for (int k = 0, j = _variableCount; j < size; k++, j++)
        {
            (int row, double sign, _, _) = _form.Slacks[k];
            residual[j] -= sign * solution[size + row];
            residual[size + row] -= sign * solution[j];
        }

        double error = DenseKernels.MaxNorm(residual);
        return error == 0 ? 0 : error / (Math.Min(DenseKernels.MaxNorm(solution), 1e6 * rightSize) + rightSize);
    }
}
