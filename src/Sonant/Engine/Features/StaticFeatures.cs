using System.Collections;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>
/// An utterance's MFCCs or log-mel energies, in memory or in a <see cref="FeatureCache"/>, with the results of voice activity
/// detection. Only these static features are stored, since deltas and other projections are quick to derive.
/// </summary>
internal sealed class StaticFeatures
{
    private const double MinSeconds = 0.05;

    // The mask of loud frames exists only in features that were computed from audio. Without it, every frame counts as loud.
    private readonly BitArray? loudFrames;
    private readonly Matrix? framesInMemory;

    /// <summary>Computes the features of an utterance's audio, not yet normalised.</summary>
    /// <exception cref="InputException">The audio is too short, silent or not finite.</exception>
    public StaticFeatures(Utterance utterance, Waveform audio, MelAnalyzer analyzer)
        : this(utterance, new SlidingAudioReader(audio), analyzer)
    {
    }

    /// <inheritdoc cref="StaticFeatures(Utterance, Waveform, MelAnalyzer)"/>
    public StaticFeatures(Utterance utterance, SlidingAudioReader reader, MelAnalyzer analyzer)
    {
        var energies = new FilterbankEnergies(reader, analyzer);
        Utterance = utterance;
        Duration = energies.Duration;
        if (Duration < MinSeconds)
        {
            string cause = FormattableString.Invariant($"the recording is too short ({1000 * Duration:0} ms) to hold speech");
            throw new InputException(utterance.Source, cause, "check how it was cut, or leave it out");
        }

        EnergyVad vad = energies.DetectVoiceActivity();
        if (vad.IsSilent)
        {
            throw new InputException(utterance.Source, "the recording is silent", "check its channel and level, or leave it out");
        }

        framesInMemory = energies.TakeFeatures(vad.SpeechPower);
        if (!double.IsFinite(TensorPrimitives.Sum(Frames.Values)))
        {
            throw new InputException(
                utterance.Source, "the samples are not finite, or far beyond full scale", "scale them to ±1");
        }

        loudFrames = new BitArray(Frames.RowCount);
        for (int frame = 0; frame < Frames.RowCount; frame++)
        {
            loudFrames[frame] = vad.IsLoud(frame);
        }

        PauseFrames = vad.FindPauses();
        HasSpeechAboveNoise = vad.HasSpeechAboveNoise;
        LoudMoments = LoudMomentsOf(0, Frames.RowCount);
    }

    /// <summary>Wraps frames that are already normalised.</summary>
    public StaticFeatures(Utterance utterance, Matrix frames, BitArray pauses)
    {
        Utterance = utterance;
        Duration = FrontEndSettings.SecondsAt(frames.RowCount);
        framesInMemory = frames;
        PauseFrames = pauses;
        LoudMoments = new DiagonalMoments(frames.ColumnCount);
    }

    /// <summary>Refers to frames that stay on disk.</summary>
    public StaticFeatures(
        Utterance utterance, double duration, FeatureCacheEntry entry, BitArray pauses, DiagonalMoments loudMoments)
    {
        Utterance = utterance;
        Duration = duration;
        CacheEntry = entry;
        PauseFrames = pauses;
        LoudMoments = loudMoments;
    }

    public Utterance Utterance { get; }

    /// <summary>The length of the utterance in seconds.</summary>
    public double Duration { get; }

    /// <summary>The length in seconds of the whole recording; 0 unless corpus extraction decoded that recording.</summary>
    public double RecordingDuration { get; set; }

    public int FrameCount => PauseFrames.Length;

    public int Dimension => LoudMoments.Dimension;

    /// <summary>The features, with a row for each frame. If they are on disk, every access reads the file again.</summary>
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

    /// <summary>The file that holds the frames; null if they are in memory.</summary>
    public FeatureCacheEntry? CacheEntry { get; }

    /// <summary>The transform that <see cref="Normalize"/> set, if it has been called.</summary>
    public CmvnTransform? Cmvn { get; private set; }

    /// <summary>Marks the frames that are quiet enough to be taken for silence before there is a model.</summary>
    public BitArray PauseFrames { get; }

    /// <summary>
    /// The detector's <see cref="EnergyVad.HasSpeechAboveNoise"/>. Only features computed from audio have this result; it is
    /// false for frames on disk and for slices.
    /// </summary>
    public bool HasSpeechAboveNoise { get; }

    /// <summary>The CMVN statistics: the moments of the loud frames before normalisation.</summary>
    public DiagonalMoments LoudMoments { get; private init; }

    /// <summary>True for audio that is too short or too faint to have features.</summary>
    public static bool IsTooShortOrSilent(Waveform audio, FrontEndSettings settings) =>
        audio.Duration < MinSeconds || new EnergyVad(audio.Samples.Span, settings).IsSilent;

    /// <summary>Applies CMVN: now to frames in memory, and at every read to frames on disk. Call it only once.</summary>
    public void Normalize(CmvnTransform cmvn)
    {
        Cmvn = cmvn;
        if (framesInMemory is not null)
        {
            cmvn.Apply(framesInMemory.Values);
        }
    }

    /// <summary>Copies a range of frames, which should be normalised already, and optionally gives it another speaker.</summary>
    public StaticFeatures Slice(int start, int end, string? speaker = null)
    {
        Utterance utterance = speaker is null ? Utterance : Utterance with { Speaker = speaker };
        int frameCount = end - start;
        var frames = new Matrix(frameCount, Dimension, Frames.RowRange(start, frameCount).ToArray());
        var pauses = new BitArray([.. Enumerable.Range(start, frameCount).Select(PauseFrames.Get)]);
        return new StaticFeatures(utterance, frames, pauses) { LoudMoments = LoudMomentsOf(start, end) };
    }

    /// <summary>Computes the moments of the loud frames in a range, after any normalisation that has been applied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DiagonalMoments LoudMomentsOf(int start, int end)
    {
        Matrix frames = Frames;
        var moments = new DiagonalMoments(frames.ColumnCount);
        for (int frame = start; frame < end; frame++)
        {
            if (loudFrames is null || loudFrames[frame])
            {
                moments.Add(frames[frame]);
            }
        }

        return moments;
    }

    /// <summary>The time in seconds at which a frame starts. The end of the last frame is the end of the audio.</summary>
    public double TimeOf(int frame) => frame >= FrameCount ? Duration : FrontEndSettings.SecondsAt(frame);
}
