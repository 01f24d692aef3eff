using System.Collections;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>An utterance's cepstra or log-mel energies: the only features kept, since the rest are quick to derive.</summary>
internal sealed class StaticFeatures
{
    private const double MinSeconds = 0.05;

    private readonly BitArray? loudFrames;
    private readonly Matrix? framesInMemory;

    /// <summary>Throws <see cref="InputException"/> when there is nothing to listen to.</summary>
    public StaticFeatures(Utterance utterance, Waveform audio, MelAnalyzer analyzer)
        : this(utterance, new SlidingAudioReader(audio), analyzer)
    {
    }

    /// <inheritdoc cref="StaticFeatures(Utterance, Waveform, MelAnalyzer)"/>
    public StaticFeatures(Utterance utterance, SlidingAudioReader reader, MelAnalyzer analyzer)
    {
        var track = new FilterbankEnergies(reader, analyzer);
        (Utterance, Duration) = (utterance, track.Duration);
        if (Duration < MinSeconds)
        {
            string cause = FormattableString.Invariant(
                $"the recording is too short ({1000 * Duration:0} ms) to hold speech");
            throw new InputException(utterance.Source, cause, "check how it was cut, or leave it out");
        }

        EnergyVad loudness = track.MeasureLoudness();
        if (loudness.IsSilent)
        {
            throw new InputException(utterance.Source, "the recording is silent", "check its channel and level, or leave it out");
        }

        framesInMemory = track.TakeFeatures(loudness.SpeechPower);
        if (!double.IsFinite(TensorPrimitives.Sum(Frames.Values)))
        {
            throw new InputException(
                utterance.Source, "the samples are not finite, or far beyond full scale", "scale them to ±1");
        }

        loudFrames = new BitArray(Frames.RowCount);
        for (int frame = 0; frame < Frames.RowCount; frame++)
        {
            loudFrames[frame] = loudness.IsLoud(frame);
        }

        (PauseFrames, HasSpeechAboveNoise, LoudMoments) = (loudness.FindPauses(), loudness.HasSpeechAboveNoise, LoudMomentsOf(0, Frames.RowCount));
    }

    /// <summary>Frames that are already normalised.</summary>
    public StaticFeatures(Utterance utterance, Matrix frames, BitArray pauses) =>
        (Utterance, Duration, framesInMemory, PauseFrames, LoudMoments) =
            (utterance, FrontEndSettings.SecondsAt(frames.RowCount), frames, pauses, new DiagonalMoments(frames.ColumnCount));

    /// <summary>Frames that stay on disk.</summary>
    public StaticFeatures(Utterance utterance, double duration, FeatureCacheEntry entry, BitArray pauses, DiagonalMoments loudMoments) =>
        (Utterance, Duration, CacheEntry, PauseFrames, LoudMoments) = (utterance, duration, entry, pauses, loudMoments);

    public Utterance Utterance { get; }

    /// <summary>In seconds.</summary>
    public double Duration { get; }

    /// <summary>The length in seconds of the recording that the utterance is in, if it was read with its corpus.</summary>
    public double RecordingDuration { get; set; }

    /// <summary>The number of frames.</summary>
    public int FrameCount => PauseFrames.Length;

    public int Dimension => LoudMoments.Dimension;

    /// <summary>If they are on disk, each use reads them again.</summary>
    public Matrix Frames
    {
        get
        {
            if (framesInMemory is not null)
            {
                return framesInMemory;
            }

            Matrix frames = CacheEntry!.ReadFrames();
            Cmvn?.Apply(frames.Values);
            return frames;
        }
    }

    /// <summary>Where the frames are, unless they are in memory.</summary>
    public FeatureCacheEntry? CacheEntry { get; }

    public CmvnTransform? Cmvn { get; private set; }

    /// <summary>The frames that are quiet enough to be taken for silence before there is a model.</summary>
    public BitArray PauseFrames { get; }

    /// <inheritdoc cref="EnergyVad.HasSpeechAboveNoise"/>
    public bool HasSpeechAboveNoise { get; }

    /// <summary>Of the loud frames, before normalisation.</summary>
    public DiagonalMoments LoudMoments { get; private init; }

    /// <summary>True for audio that is too short or too faint to have features.</summary>
    public static bool IsTooShortOrSilent(Waveform audio, FrontEndSettings settings) =>
        audio.Duration < MinSeconds || new EnergyVad(audio.Samples.Span, settings).IsSilent;

    /// <summary>To be called once.</summary>
    public void Normalize(CmvnTransform cmvn) => (Cmvn = cmvn).Apply(framesInMemory is null ? [] : framesInMemory.Values);

    /// <summary>A copy of some of the frames, once they are normalised. It can be given a speaker of its own.</summary>
    public StaticFeatures Slice(int start, int end, string? speaker = null) => new(
        speaker is null ? Utterance : Utterance with { Speaker = speaker },
        new Matrix(end - start, Dimension, Frames.RowRange(start, end - start).ToArray()),
        new BitArray([.. Enumerable.Range(start, end - start).Select(PauseFrames.Get)]))
    {
        LoudMoments = LoudMomentsOf(start, end),
    };

    /// <summary>Of the loud frames in a range, as they are now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DiagonalMoments LoudMomentsOf(int start, int end)
    {
        Matrix frames = Frames;
        var moments = new DiagonalMoments(frames.ColumnCount);
        for (int frame = start; frame < end; frame++)
        {
            if (loudFrames?[frame] ?? true)
            {
                moments.Add(frames[frame]);
            }
        }

        return moments;
    }

    /// <summary>The time at which a frame starts. The end of the last frame is the end of the audio.</summary>
    public double TimeOf(int frame) => frame >= FrameCount ? Duration : FrontEndSettings.SecondsAt(frame);
}
