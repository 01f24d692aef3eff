namespace Sonant.Svm;

/// <summary>Counts the SVM evaluations of all threads, which shows how much work tying and pruning save. Thread-safe.</summary>
internal sealed class SvmEvaluationCounter
{
    private long totalFrames, totalEvaluations;

    /// <summary>The mean number of SVMs that were evaluated on a frame.</summary>
    public double SvmsPerFrame =>
        Interlocked.Read(ref totalEvaluations) / (double)Math.Max(1, Interlocked.Read(ref totalFrames));

    public void Add(int frameCount, long evaluationCount)
    {
        Interlocked.Add(ref totalFrames, frameCount);
        Interlocked.Add(ref totalEvaluations, evaluationCount);
    }
}
