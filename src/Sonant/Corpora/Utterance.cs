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
    // Seconds. Segment times are rounded, or measured on another encoding of the audio; Kaldi allows the same.
    private const double MaxOvershoot = 0.5;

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

    /// <summary>How problems name it: the recording, and for a segment also the id.</summary>
    internal string Source => IsSegment ? $"{Recording.Name} ({Id})" : Recording.Name;

    private bool IsSegment => Start != 0 || End is not null;

    /// <summary>Its stretch of <paramref name="recording"/>, which is <see cref="Recording"/> decoded at any rate.</summary>
    internal Waveform Cut(Waveform recording)
    {
        if (!IsSegment)
        {
            return recording;
        }

        if (!(Start >= 0 && (End is null || End > Start)))
        {
            throw BadSegment($"the segment from {Start:0.###} s to {End:0.###} s is not a stretch of time");
        }

        int length = recording.Samples.Length;
        double first = Math.Round(Start * recording.SampleRate);
        if (first >= length)
        {
            throw BadSegment($"the segment starts at {Start:0.###} s, but the recording lasts {recording.Duration:0.###} s");
        }

        if (End > recording.Duration + MaxOvershoot)
        {
            throw BadSegment($"the segment ends at {End:0.###} s, but the recording lasts {recording.Duration:0.###} s");
        }

        double last = End is { } end ? Math.Min(length, Math.Round(end * recording.SampleRate)) : length;
        return new Waveform(recording.Samples[(int)first..(int)last], recording.SampleRate);
    }

    private InputException BadSegment(FormattableString cause) =>
        new(Source, FormattableString.Invariant(cause), "check that its times are in seconds and belong to this recording");
}
