using Sonant.Corpora;

namespace Sonant.Reports;

/// <summary>A stretch of sound that a page is to hold. Times are seconds from the start of the utterance.</summary>
internal sealed class AudioClip(Utterance utterance, double start, double end)
{
    public Utterance Utterance => utterance;

    public double Start { get; } = Math.Max(0, start);

    /// <summary>It may lie past the end of the audio, whose length is not known until it is read.</summary>
    public double End => end;

    /// <summary>Where its last label ends. Audio that stops well before this is not the audio that was labelled.</summary>
    public double LastLabelEnd { get; init; }
}
