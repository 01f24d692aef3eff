namespace Sonant.Evaluation;

/// <summary>How many 10 ms frames have the wrong label.</summary>
/// <param name="FrameCount">The number of frames scored.</param>
/// <param name="ErrorCount">The number of frames whose label differs from the reference's.</param>
/// <param name="Coverage">Which tier and utterances were scored.</param>
internal sealed record FrameErrorScore(long FrameCount, long ErrorCount, Coverage Coverage)
{
    /// <summary>The percentage of frames that are wrong.</summary>
    public double ErrorRate => 100.0 * ErrorCount / FrameCount;
}
