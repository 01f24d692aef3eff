using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;

namespace Sonant.Tests.RealSpeech;

[Collection<SharingAn4>]
public sealed class LiveRecognitionTests(An4 an4)
{
    private const int SamplesPerChunk = 1600;

    [Fact]
    public void PartialResultsAreNearlyAsGoodAsBatchOnesAndFinalResultsAreTheSame()
    {
        var recognizer = new Recognizer(an4.Sat, new() { LanguageModel = an4.WordModel });
        List<Annotation> batch = [];
        List<Annotation> lastPartials = [];
        int wordsAtHalfTime = 0;

        foreach (Utterance utterance in an4.TestSet.Utterances)
        {
            Waveform audio = WithFinalPause(utterance.Recording.Read());
            int half = audio.Samples.Length / 2;
            LiveRecognition live = recognizer.Start(audio.SampleRate);
            Feed(live, audio.Samples[..half]);
            wordsAtHalfTime += live.Partial.Tiers[0].Intervals.Count;
            Feed(live, audio.Samples[half..]);
            lastPartials.Add(live.Partial with { Id = utterance.Id });
            batch.Add(recognizer.Recognize(audio) with { Id = utterance.Id });

            Assert.Equal(batch[^1].Tiers[0].Intervals, live.Finish().Tiers[0].Intervals);
        }

        int words = batch.Sum(annotation => annotation.Tiers[0].Intervals.Count);
        double batchError = An4.WordError(batch);
        double disagreement = Scoring.Errors(batch, lastPartials).ErrorRate;
        Figures.AssertAtLeast("The percentage of words given by half time", 100.0 * wordsAtHalfTime / words, 35);
        Figures.AssertAtMost("The word error of the final results", batchError, 24);
        Figures.AssertAtMost("The word error of the last partial results", An4.WordError(lastPartials), batchError + 6);
        Figures.AssertAtMost("The word error of the last partial results against the final ones", disagreement, 16);
    }

    // A partial result holds a word only once a pause has followed it, and these recordings are cut close to their last word.
    private static Waveform WithFinalPause(Waveform audio)
    {
        float[] background = audio.Samples[^(audio.SampleRate / 20)..].ToArray();
        float[] samples = [.. audio.Samples.Span, .. Enumerable.Repeat(background, 10).SelectMany(piece => piece)];
        return new Waveform(samples, audio.SampleRate);
    }

    private static void Feed(LiveRecognition live, ReadOnlyMemory<float> samples)
    {
        foreach (float[] chunk in samples.ToArray().Chunk(SamplesPerChunk))
        {
            live.Feed(chunk);
        }
    }
}
