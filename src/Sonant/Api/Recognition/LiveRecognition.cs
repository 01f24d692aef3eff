using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant;

/// <summary>
/// The recognition of one utterance whose audio arrives in pieces, as from a microphone. Get one from
/// <see cref="Recognizer.Start"/>, call <see cref="Feed"/> with each piece, and then call <see cref="Finish"/>.
/// </summary>
/// <remarks>
/// All the audio is kept in memory, which takes 230 MB for an hour. An hour is the limit, so start a new utterance at a pause.
/// Use an instance from one thread at a time.
/// </remarks>
public sealed class LiveRecognition
{
    private const int MaxSeconds = 3600;
    private const float MaxSampleMagnitude = 1e9f;

    private readonly Recognizer recognizer;
    private readonly BeamSearch search;
    private readonly LiveFrontEnd frontEnd;
    private readonly int modelSampleRate;

    // The resampler is null when the input already has the model's sample rate.
    private readonly Resampler? resampler;

    private long remainingInputSamples;
    private Annotation? finalResult;

    internal LiveRecognition(Recognizer recognizer, FrontEnd frontEnd, BeamSearch search, int sampleRate)
    {
        this.recognizer = recognizer;
        this.search = search;
        this.frontEnd = new LiveFrontEnd(frontEnd);
        modelSampleRate = frontEnd.Settings.SampleRate;
        remainingInputSamples = (long)MaxSeconds * sampleRate;
        if (sampleRate != modelSampleRate)
        {
            resampler = new Resampler(sampleRate, modelSampleRate);
        }
    }

    /// <summary>
    /// The words or phones that have ended so far, about a quarter of a second behind the audio. They are recognised without
    /// adaptation, and may change as more audio arrives. After <see cref="Finish"/>, this is the final result.
    /// </summary>
    public Annotation Partial
    {
        get
        {
            if (finalResult is not null)
            {
                return finalResult;
            }

            double duration = (double)frontEnd.Samples.Length / modelSampleRate;
            Tier tier = recognizer.TierOf(search.BestPartialPath(), FrontEndSettings.SecondsAt);
            return new Annotation(Utterances.SingleId, duration, [tier]);
        }
    }

    /// <summary>Adds the next piece of audio, and decodes it before returning.</summary>
    /// <param name="samples">
    /// The samples of one channel, with full scale at ±1, at the rate that was given to <see cref="Recognizer.Start"/>.
    /// </param>
    /// <exception cref="ArgumentException">A sample is not finite.</exception>
    /// <exception cref="InvalidOperationException">The utterance is finished, or would be longer than an hour.</exception>
    public void Feed(ReadOnlySpan<float> samples)
    {
        if (finalResult is not null || samples.Length > remainingInputSamples)
        {
            throw new InvalidOperationException("The stream is finished or full; start another.");
        }

        if (!RangeCheck.AreWithin(samples, MaxSampleMagnitude))
        {
            throw new ArgumentException("The samples must be finite, with full scale at 1.", nameof(samples));
        }

        remainingInputSamples -= samples.Length;
        ReadOnlySpan<float> resampled = resampler is null ? samples : resampler.Process(samples);
        frontEnd.Feed(resampled, features => search.Advance(features.View));
    }

    /// <summary>
    /// Ends the utterance and returns the final result. All the audio is recognised again, with adaptation, as
    /// <see cref="Recognizer.Recognize(Waveform)"/> would. Later calls return the same result.
    /// </summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public Annotation Finish()
    {
        if (finalResult is null)
        {
            ReadOnlySpan<float> tail = resampler is null ? [] : resampler.Flush();
            float[] samples = [.. frontEnd.Samples, .. tail];
            finalResult = recognizer.Recognize(new Waveform(samples, modelSampleRate));
        }

        return finalResult;
    }
}
