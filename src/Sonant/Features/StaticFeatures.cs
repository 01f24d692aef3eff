using System.Collections;
using System.Numerics.Tensors;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Features;

/// <summary>An utterance's cepstra or log-mel energies: the only features kept, since the rest are quick to derive.</summary>
internal sealed class StaticFeatures
{
    private const double ShortestSeconds = 0.05;

    /// <summary>Throws <see cref="InputException"/> when there is nothing to listen to.</summary>
    public StaticFeatures(Utterance utterance, Waveform audio, MelAnalyzer analyzer)
    {
        (Utterance, Duration) = (utterance, audio.Duration);
        if (audio.Duration < ShortestSeconds)
        {
            string cause = FormattableString.Invariant(
                $"the recording is too short ({1000 * audio.Duration:0} ms) to hold speech");
            throw new InputException(utterance.Source, cause, "check how it was cut, or leave it out");
        }

        var loudness = new Loudness(audio.Samples.Span, analyzer.Settings);
        if (loudness.IsSilent)
        {
            throw new InputException(utterance.Source, "the recording is silent", "check its channel and level, or leave it out");
        }

        Frames = analyzer.Analyze(audio.Samples.Span, loudness.SpeechPower);
        if (!double.IsFinite(TensorPrimitives.Sum(Frames.Values)))
        {
            throw new InputException(
                utterance.Source, "the samples are not finite, or far beyond full scale", "scale them to ±1");
        }

        (Pauses, StandsOut, LoudMoments) = (loudness.FindPauses(), loudness.StandsOut, new Moments(Frames.Columns));
        for (int frame = 0; frame < Frames.Rows; frame++)
        {
            if (loudness.IsLoud(frame))
            {
                LoudMoments.Add(Frames[frame]);
            }
        }
    }

    /// <summary>Frames that are already normalised.</summary>
    public StaticFeatures(Utterance utterance, Matrix frames, BitArray pauses) =>
        (Utterance, Duration, Frames, Pauses, LoudMoments) =
            (utterance, FrontEndSettings.SecondsAt(frames.Rows), frames, pauses, new Moments(frames.Columns));

    public Utterance Utterance { get; }

    /// <summary>In seconds.</summary>
    public double Duration { get; }

    public Matrix Frames { get; }

    /// <summary>The frames that are quiet enough to be taken for silence before there is a model.</summary>
    public BitArray Pauses { get; }

    /// <inheritdoc cref="Loudness.StandsOut"/>
    public bool StandsOut { get; }

    /// <summary>Of the loud frames, before normalisation.</summary>
    public Moments LoudMoments { get; }

    /// <summary>True for audio that is too short or too faint to have features.</summary>
    public static bool IsEmpty(Waveform audio, FrontEndSettings settings) =>
        audio.Duration < ShortestSeconds || new Loudness(audio.Samples.Span, settings).IsSilent;

    /// <summary>A copy of some of the frames, once they are normalised.</summary>
    public StaticFeatures Slice(int start, int end) => new(
        Utterance,
        new Matrix(end - start, Frames.Columns, Frames.RowRange(start, end - start).ToArray()),
        new BitArray([.. Enumerable.Range(start, end - start).Select(Pauses.Get)]));

    /// <summary>The time at which a frame starts. The end of the last frame is the end of the audio.</summary>
    public double TimeOf(int frame) => frame >= Frames.Rows ? Duration : FrontEndSettings.SecondsAt(frame);
}
