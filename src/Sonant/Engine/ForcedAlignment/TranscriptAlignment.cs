namespace Sonant.ForcedAlignment;

/// <summary>A phone in its whole utterance.</summary>
/// <param name="Phone">Its number, which is the filler's for speech that is not in the text.</param>
/// <param name="WordIndex">Its word's place in the transcript; -1 for such speech.</param>
/// <param name="Start">In seconds.</param>
/// <param name="End">In seconds.</param>
/// <param name="Fit">As <see cref="AlignmentConfidence.PhoneLogLikelihoodRatios"/> gives.</param>
internal readonly record struct PhoneTiming(int Phone, int WordIndex, double Start, double End, float Fit);

/// <summary>A word's phones, in order.</summary>
internal sealed record WordTiming(PhoneTiming[] Phones)
{
    public int WordIndex => Phones[0].WordIndex;

    public double Start => Phones[0].Start;

    public double End => Phones[^1].End;

    public double DurationInFrames => (End - Start) * Features.FrontEndSettings.FramesPerSecond;

    public double Fit => Phones.Sum(phone => phone.Fit);
}

/// <summary>What alignment found in one utterance. Words that were not said are absent.</summary>
/// <param name="Words">In order of both time and text.</param>
/// <param name="UntranscribedSpeech">The stretches, in seconds and in order, that hold speech which is not in the text.</param>
internal sealed record TranscriptAlignment(List<WordTiming> Words, List<(double Start, double End)> UntranscribedSpeech);
