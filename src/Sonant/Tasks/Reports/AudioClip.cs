using Sonant.Corpora;

namespace Sonant.Reports;

/// <summary>
/// A span of an utterance whose audio is to be embedded in a report. Times are seconds from the start of the utterance.
/// Clips are compared by reference, so two clips with the same times are embedded separately.
/// </summary>
internal sealed class AudioClip(Utterance utterance, double start, double end)
{
    public Utterance Utterance => utterance;

    public double Start { get; } = Math.Max(0, start);

    /// <summary>The end time. It may lie past the end of the audio, whose length is not known until it is read.</summary>
    public double End => end;

    public double Duration => End - Start;

    /// <summary>
    /// The end time of the clip's last label. Audio that stops well before this time is not the audio that was labelled.
    /// </summary>
    public double LastLabelEnd { get; init; }
}
