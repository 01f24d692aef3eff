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
    private const double ShortestSeconds = 0.05;

    private readonly BitArray? loud;
    private readonly Matrix? held;

    /// <summary>Throws <see cref="InputException"/> when there is nothing to listen to.</summary>
    public StaticFeatures(Utterance utterance, Waveform audio, MelAnalyzer analyzer)
        : this(utterance, new AudioTape(audio), analyzer)
    {
    }

    /// <inheritdoc cref="StaticFeatures(Utterance, Waveform, MelAnalyzer)"/>
    public StaticFeatures(Utterance utterance, AudioTape tape, MelAnalyzer analyzer)
    {
        var track = new EnergyTrack(tape, analyzer);
        (Utterance, Duration) = (utterance, track.Duration);
        if (Duration < ShortestSeconds)
        {
            string cause = FormattableString.Invariant(
                $"the recording is too short ({1000 * Duration:0} ms) to hold speech");
            throw new InputException(utterance.Source, cause, "check how it was cut, or leave it out");
        }

        Loudness loudness = track.MeasureLoudness();
        if (loudness.IsSilent)
        {
            throw new InputException(utterance.Source, "the recording is silent", "check its channel and level, or leave it out");
        }

        held = track.TakeFeatures(loudness.SpeechPower);
        if (!double.IsFinite(TensorPrimitives.Sum(Frames.Values)))
        {
            throw new InputException(
                utterance.Source, "the samples are not finite, or far beyond full scale", "scale them to ±1");
        }

        loud = new BitArray(Frames.Rows);
        for (int frame = 0; frame < Frames.Rows; frame++)
        {
            loud[frame] = loudness.IsLoud(frame);
        }

        (Pauses, StandsOut, LoudMoments) = (loudness.FindPauses(), loudness.StandsOut, MomentsOf(0, Frames.Rows));
    }

    /// <summary>Frames that are already normalised.</summary>
    public StaticFeatures(Utterance utterance, Matrix frames, BitArray pauses) =>
        (Utterance, Duration, held, Pauses, LoudMoments) =
            (utterance, FrontEndSettings.SecondsAt(frames.Rows), frames, pauses, new Moments(frames.Columns));

    /// <summary>Frames that stay on disk.</summary>
    public StaticFeatures(Utterance utterance, double duration, CacheEntry entry, BitArray pauses, Moments loudMoments) =>
        (Utterance, Duration, Entry, Pauses, LoudMoments) = (utterance, duration, entry, pauses, loudMoments);

    public Utterance Utterance { get; }

    /// <summary>In seconds.</summary>
    public double Duration { get; }

    /// <summary>The length in seconds of the recording that the utterance is in, if it was read with its corpus.</summary>
    public double RecordingDuration { get; set; }

    /// <summary>The number of frames.</summary>
    public int Count => Pauses.Length;

    public int Dimension => LoudMoments.Dimension;

    /// <summary>If they are on disk, each use reads them again.</summary>
    public Matrix Frames
    {
        get
        {
            if (held is not null)
            {
                return held;
            }

            Matrix frames = Entry!.ReadFrames();
            Scaling?.Apply(frames.Values);
            return frames;
        }
    }

    /// <summary>Where the frames are, unless they are in memory.</summary>
    public CacheEntry? Entry { get; }

    public Scaling? Scaling { get; private set; }

    /// <summary>The frames that are quiet enough to be taken for silence before there is a model.</summary>
    public BitArray Pauses { get; }

    /// <inheritdoc cref="Loudness.StandsOut"/>
    public bool StandsOut { get; }

    /// <summary>Of the loud frames, before normalisation.</summary>
    public Moments LoudMoments { get; private init; }

    /// <summary>True for audio that is too short or too faint to have features.</summary>
    public static bool IsEmpty(Waveform audio, FrontEndSettings settings) =>
        audio.Duration < ShortestSeconds || new Loudness(audio.Samples.Span, settings).IsSilent;

    /// <summary>To be called once.</summary>
    public void Normalize(Scaling scaling) => (Scaling = scaling).Apply(held is null ? [] : held.Values);

    /// <summary>A copy of some of the frames, once they are normalised. It can be given a speaker of its own.</summary>
    public StaticFeatures Slice(int start, int end, string? speaker = null) => new(
        speaker is null ? Utterance : Utterance with { Speaker = speaker },
        new Matrix(end - start, Dimension, Frames.RowRange(start, end - start).ToArray()),
        new BitArray([.. Enumerable.Range(start, end - start).Select(Pauses.Get)]))
    {
        LoudMoments = MomentsOf(start, end),
    };

    /// <summary>Of the loud frames in a range, as they are now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Moments MomentsOf(int start, int end)
    {
        Matrix frames = Frames;
        var moments = new Moments(frames.Columns);
        for (int frame = start; frame < end; frame++)
        {
            if (loud?[frame] ?? true)
            {
                moments.Add(frames[frame]);
            }
        }

        return moments;
    }

    /// <summary>The time at which a frame starts. The end of the last frame is the end of the audio.</summary>
    public double TimeOf(int frame) => frame >= Count ? Duration : FrontEndSettings.SecondsAt(frame);
}
