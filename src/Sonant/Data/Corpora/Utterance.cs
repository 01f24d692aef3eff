using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Corpora;

/// <summary>A stretch of one recording by one speaker, with what is known of its content.</summary>
/// <param name="Id">The name that identifies the utterance within its corpus.</param>
/// <param name="Speaker">The speaker's name. Utterances with the same speaker are normalised and adapted together.</param>
/// <param name="Recording">The audio that holds the utterance.</param>
public sealed record Utterance(string Id, string Speaker, Recording Recording)
{
    /// <summary>
    /// How far a segment may end past the end of its audio, as in Kaldi. Its times may be rounded, or may have been measured on
    /// another encoding of the audio.
    /// </summary>
    internal const double MaxOvershootSeconds = 0.5;

    // Null unless the loader has divided the present Text into passages.
    private readonly IReadOnlyList<TranscriptPassage>? passages;

    /// <summary>Where the utterance starts in the recording, in seconds.</summary>
    public double Start { get; init; }

    /// <summary>Where the utterance ends in the recording, in seconds; null for the recording's end.</summary>
    public double? End { get; init; }

    /// <summary>The transcript as written, which may have several lines; null when there is none.</summary>
    public string? Text
    {
        get;
        init
        {
            field = value;
            passages = null;
        }
    }

    /// <summary>Timed labels that came with the corpus, in seconds from the utterance's start.</summary>
    public IReadOnlyList<Tier> Tiers { get; init; } = [];

    /// <inheritdoc cref="Annotation.RelativePath"/>
    public string? RelativePath { get; init; }

    /// <summary>What is said in <see cref="Text"/>, without its markup. Set it after the text, which resets it.</summary>
    internal IReadOnlyList<TranscriptPassage> Passages
    {
        get => passages ?? TranscriptCleaner.PassagesOf(Text ?? "");
        init => passages = value;
    }

    /// <summary>True if <see cref="Passages"/> was set, and is not merely derived from the text.</summary>
    internal bool HasOwnPassages => passages is not null;

    /// <summary>Why a loaded utterance has no <see cref="Text"/>. Only tasks that need a transcript raise it.</summary>
    internal Problem? TranscriptProblem { get; init; }

    /// <summary>The text file that the transcript was read from, which no output may replace.</summary>
    internal string? TranscriptFile { get; init; }

    /// <summary>What messages call the utterance: its recording, and for a segment also its id.</summary>
    internal string Source => IsSegment ? $"{Recording.Name} ({Id})" : Recording.Name;

    /// <summary>Set when the utterance's result is to be joined with others into one for the whole recording.</summary>
    internal SpeakerTurn? Turn { get; init; }

    /// <summary>True for a perturbed copy of an utterance, which was made to augment the training data.</summary>
    internal bool IsAugmented { get; init; }

    internal bool IsSegment => Start != 0 || End is not null;

    /// <summary>Cuts the utterance from <paramref name="recording"/>, which is <see cref="Recording"/> at any rate.</summary>
    internal Waveform ExtractSegment(Waveform recording)
    {
        using var reader = new SlidingAudioReader(recording);
        return ExtractSegment(reader);
    }

    /// <summary>Reads the utterance from its open recording. The samples are valid until the reader moves on.</summary>
    /// <exception cref="InputException">The utterance's times do not fit the recording.</exception>
    internal Waveform ExtractSegment(SlidingAudioReader reader)
    {
        if (!(Start >= 0 && (End is null || End > Start)))
        {
            throw InvalidSegmentError($"the segment from {Start:0.###} s to {End:0.###} s is not a stretch of time");
        }

        int SampleAt(double seconds) => int.CreateSaturating(Math.Round(seconds * reader.SampleRate));
        ReadOnlyMemory<float> samples = reader.Read(SampleAt(Start), SampleAt(End ?? double.PositiveInfinity));

        // While the reader does not yet know the length, it is null, and neither comparison below holds.
        double? duration = (double?)reader.Length / reader.SampleRate;
        if (SampleAt(Start) >= reader.Length)
        {
            throw InvalidSegmentError($"the segment starts at {Start:0.###} s, but the recording lasts {duration:0.###} s");
        }

        if (End > duration + MaxOvershootSeconds)
        {
            throw InvalidSegmentError($"the segment ends at {End:0.###} s, but the recording lasts {duration:0.###} s");
        }

        return new Waveform(samples, reader.SampleRate);
    }

    private InputException InvalidSegmentError(FormattableString cause) =>
        new(Source, FormattableString.Invariant(cause), "check that its times are in seconds and belong to this recording");
}
