using Sonant.Features;

namespace Sonant.ForcedAlignment;

/// <summary>
/// An aligned phone. In a <see cref="TranscriptAlignment"/> its times are in seconds from the start of the utterance. In the
/// input of <see cref="AlignmentJob.MergeResults"/> they are in frames, and they and the word index are relative to one part.
/// </summary>
/// <param name="Phone">The phone's number. Speech that is not in the transcript is the filler.</param>
/// <param name="WordIndex">The index of the phone's word in the transcript, or −1 if it is in no word.</param>
/// <param name="Start">The start time.</param>
/// <param name="End">The end time.</param>
/// <param name="Fit">The phone's log-likelihood ratio against the filler, from <see cref="AlignmentConfidence"/>.</param>
internal readonly record struct PhoneTiming(int Phone, int WordIndex, double Start, double End, float Fit);

/// <summary>An aligned word, as its phones in order. Its times are in seconds.</summary>
internal sealed record WordTiming(PhoneTiming[] Phones)
{
    public int WordIndex => Phones[0].WordIndex;

    public double Start => Phones[0].Start;

    public double End => Phones[^1].End;

    public double DurationInFrames => (End - Start) * FrontEndSettings.FramesPerSecond;

    /// <summary>The word's log-likelihood ratio against the filler, summed over its frames.</summary>
    public double Fit => Phones.Sum(phone => phone.Fit);
}

/// <summary>The result of aligning one utterance with its transcript.</summary>
/// <param name="Words">The words that were said, in order of both time and transcript position.</param>
/// <param name="UntranscribedSpeech">The stretches of speech that are not in the transcript, in seconds and in order.</param>
internal sealed record TranscriptAlignment(List<WordTiming> Words, List<(double Start, double End)> UntranscribedSpeech);
