using Sonant.Annotations;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Corpora;

/// <summary>A stretch of one recording by one speaker, with what is known of its content.</summary>
/// <param name="Id">The name that identifies it within its corpus.</param>
/// <param name="Speaker">Utterances with the same speaker are normalised and adapted together.</param>
/// <param name="Recording">The audio that holds it.</param>
public sealed record Utterance(string Id, string Speaker, Recording Recording)
{
    /// <summary>Seconds by which times may outlast the audio, as in Kaldi. They are rounded, or from another encoding.</summary>
    internal const double MaxOvershootSeconds = 0.5;

    /// <summary>Where it starts in the recording, in seconds.</summary>
    public double Start { get; init; }

    /// <summary>Where it ends in the recording, in seconds; null for the recording's end.</summary>
    public double? End { get; init; }

    /// <summary>The transcript as written, which may have several lines; null when there is none.</summary>
    public string? Text { get; init; }

    /// <summary>Times that came with the corpus, in seconds from the utterance's start.</summary>
    public IReadOnlyList<Tier> Tiers { get; init; } = [];

    /// <inheritdoc cref="Annotation.RelativePath"/>
    public string? RelativePath { get; init; }

    /// <summary>Why a loaded utterance has no <see cref="Text"/>. Only tasks that need a transcript raise it.</summary>
    internal Problem? TranscriptProblem { get; init; }

    /// <summary>The text file that its transcript was read from, which no output may replace.</summary>
    internal string? TranscriptFile { get; init; }

    /// <summary>How problems name it: the recording, and for a segment also the id.</summary>
    internal string Source => IsSegment ? $"{Recording.Name} ({Id})" : Recording.Name;

    /// <summary>Set when its result is to be part of one for its whole recording.</summary>
    internal SpeakerTurn? Turn { get; init; }

    /// <summary>True for a copy in another condition, which was made for training.</summary>
    internal bool IsAugmented { get; init; }

    internal bool IsSegment => Start != 0 || End is not null;

    /// <summary>Its stretch of <paramref name="recording"/>, which is <see cref="Recording"/> decoded at any rate.</summary>
    internal Waveform ExtractSegment(Waveform recording)
    {
        using var tape = new SlidingAudioReader(recording);
        return ExtractSegment(tape);
    }

    /// <summary>The same from a tape. It lasts until the tape moves on.</summary>
    internal Waveform ExtractSegment(SlidingAudioReader reader)
    {
        if (!(Start >= 0 && (End is null || End > Start)))
        {
            throw InvalidSegmentError($"the segment from {Start:0.###} s to {End:0.###} s is not a stretch of time");
        }

        int SampleAt(double seconds) => int.CreateSaturating(Math.Round(seconds * reader.SampleRate));
        ReadOnlyMemory<float> samples = reader.Read(SampleAt(Start), SampleAt(End ?? double.PositiveInfinity));
        double? duration = (double?)reader.Length / reader.SampleRate;
        if (SampleAt(Start) >= reader.Length)
        {
            throw InvalidSegmentError($"the segment starts at {Start:0.###} s, but the recording lasts {duration:0.###} s");
        }

        return End > duration + MaxOvershootSeconds
            ? throw InvalidSegmentError($"the segment ends at {End:0.###} s, but the recording lasts {duration:0.###} s")
            : new Waveform(samples, reader.SampleRate);
    }

    private InputException InvalidSegmentError(FormattableString cause) =>
        new(Source, FormattableString.Invariant(cause), "check that its times are in seconds and belong to this recording");
}
