using Thalweg.Numerics;

namespace Thalweg.Engines.Simplex;

/// <summary>
/// Counts pivots, and ends a solve at the caller's limit, at the deadline, or when an attempt is going nowhere.
/// </summary>
internal sealed class IterationBudget(ScaledLp lp, Basis basis, Deadline deadline)
{
    private const int StepsPerVariable = 30;
    private const int LeastSteps = 2000;
    private const int MostRepairs = 20;
    private const long WorkBetweenPolls = 100_000;

    private long _lastIteration, _stepsLeft, _nextPoll;
    private int _lastRepair;

    public long Iterations { get; set; }

    public void BeginSolve(int iterationLimit) => _lastIteration = Iterations + iterationLimit;

    public void BeginAttempt()
    {
        _stepsLeft = LeastSteps + ((long)StepsPerVariable * lp.VariableCount);
        _lastRepair = basis.Repairs + MostRepairs;
    }

    /// <summary>Accounts for one try at a pivot. Returns the reason to stop, if there is one.</summary>
    public LpStatus? Step()
    {
        if (Iterations >= _lastIteration)
        {
            return LpStatus.IterationLimit;
        }

        lp.Work += 100;
        if (lp.Work >= _nextPoll)
        {
            if (deadline.Expired)
            {
                return LpStatus.Interrupted;
            }

            _nextPoll = lp.Work + WorkBetweenPolls;
        }

        return --_stepsLeft < 0 || basis.Repairs > _lastRepair ? LpStatus.Failed : null;
    }
}
