using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>One thread's way of evaluating the machines of <see cref="SvmHmmModel"/> on a block of frames.</summary>
internal interface IPairEvaluator
{
    /// <summary>
    /// With a column for each frame: one over each class's posterior, and the log-odds of each machine of the context pairs.
    /// </summary>
    (Panel Reciprocals, Panel ContextLogOdds) Evaluate(MatrixView frames);
}

/// <summary>Counts the work of all threads.</summary>
internal sealed class SvmEvaluationCounter
{
    private long totalFrames, totalEvaluations;

    /// <summary>The mean number of machines that were evaluated on a frame.</summary>
    public double MachinesPerFrame => Interlocked.Read(ref totalEvaluations) / (double)Math.Max(1, Interlocked.Read(ref totalFrames));

    public void Add(int frameCount, long machineCount)
    {
        Interlocked.Add(ref totalFrames, frameCount);
        Interlocked.Add(ref totalEvaluations, machineCount);
    }
}
