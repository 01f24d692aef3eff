using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Decoding;
using Sonant.Features;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant;

/// <summary>
/// One utterance whose audio arrives in pieces, as from a microphone. It keeps the audio, 230 MB for an hour, and takes an hour
/// at most; start a new stream at a pause. Use it from one thread at a time.
/// </summary>
public sealed class LiveRecognition
{
    private const int MostSeconds = 3600;

    private readonly Recognizer recognizer;
    private readonly BeamSearch search;
    private readonly LiveFrontEnd frontEnd;
    private readonly Resampler? resampler;
    private readonly int modelRate;
    private long allowance;
    private Annotation? final;

    internal LiveRecognition(Recognizer recognizer, FrontEnd frontEnd, BeamSearch search, int sampleRate)
    {
        (this.recognizer, this.search, this.frontEnd) = (recognizer, search, new LiveFrontEnd(frontEnd));
        (modelRate, allowance) = (frontEnd.Settings.SampleRate, (long)MostSeconds * sampleRate);
        resampler = sampleRate == modelRate ? null : new Resampler(sampleRate, modelRate);
    }

    /// <summary>
    /// The words or phones finished so far, about a quarter of a second behind the audio. They are found without adaptation,
    /// and may change as more is heard.
    /// </summary>
    public Annotation Partial => final ?? new Annotation(
        Utterances.SingleId,
        (double)frontEnd.Samples.Length / modelRate,
        [recognizer.TierOf(search.BestPartialPath(), FrontEndSettings.SecondsAt)]);

    /// <summary>Takes the next samples, of one channel with full scale at ±1, and searches them before it returns.</summary>
    /// <exception cref="ArgumentException">A sample is not finite.</exception>
    /// <exception cref="InvalidOperationException">The stream is finished, or would be longer than an hour.</exception>
    public void Feed(ReadOnlySpan<float> samples)
    {
        if (final is not null || samples.Length > allowance)
        {
            throw new InvalidOperationException("The stream is finished or full; start another.");
        }

        if (!RangeCheck.AreWithin(samples, 1e9f))
        {
            throw new ArgumentException("The samples must be finite, with full scale at 1.", nameof(samples));
        }

        allowance -= samples.Length;
        frontEnd.Feed(resampler is null ? samples : resampler.Process(samples), features => search.Advance(features.View));
    }

    /// <summary>
    /// Recognises all that was fed afresh, with adaptation, as <see cref="Recognizer.Recognize(Waveform)"/> would.
    /// </summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public Annotation Finish() => final ??= recognizer.Recognize(
        new Waveform((float[])[.. frontEnd.Samples, .. resampler is null ? [] : resampler.Flush()], modelRate));
}
