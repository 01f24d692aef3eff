namespace Sonant.Evaluation;

/// <summary>How many 10 ms frames have the wrong label.</summary>
/// <param name="Frames">The number of frames scored.</param>
/// <param name="Errors">The number whose label differs from the reference's.</param>
/// <param name="Coverage">What was scored.</param>
internal sealed record FrameScore(long Frames, long Errors, Coverage Coverage)
{
    /// <summary>The percentage of frames that are wrong.</summary>
    public double ErrorRate => 100.0 * Errors / Frames;
}
