using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>One thread's way of evaluating the machines of <see cref="PairwiseStates"/> on a block of frames.</summary>
internal interface IPairEvaluator
{
    /// <summary>
    /// With a column for each frame: one over each class's posterior, and the log-odds of each machine of the context pairs.
    /// </summary>
    (Panel Reciprocals, Panel ContextLogOdds) Evaluate(MatrixView frames);
}

/// <summary>Counts the work of all threads.</summary>
internal sealed class EvaluationTally
{
    private long frames, machines;

    /// <summary>The mean number of machines that were evaluated on a frame.</summary>
    public double MachinesPerFrame => Interlocked.Read(ref machines) / (double)Math.Max(1, Interlocked.Read(ref frames));

    public void Add(int frameCount, long machineCount)
    {
        Interlocked.Add(ref frames, frameCount);
        Interlocked.Add(ref machines, machineCount);
    }
}
