using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;

namespace Sonant.Tests.RealSpeech;

/// <summary>A recording of over 40 s, which is cut at anchors, against its utterances aligned one by one.</summary>
public sealed class JoinedRecordingTests(JoinedRecordingTests.Reading reading) : IClassFixture<JoinedRecordingTests.Reading>
{
    private const int SampleRate = 16_000;
    private const double ToleranceSeconds = 0.05;

    [Fact]
    public void WordsAreWhereTheyAreInTheSeparateUtterances()
    {
        Annotation whole = Align(reading.Sentences);

        Assert.InRange(whole.Duration, 120, 300);
        Assert.Equal(
            reading.Sentences.SelectMany(sentence => sentence.Words).Select(word => word.Label),
            Words(whole).Select(word => word.Label));
        Figures.AssertAtLeast("The percentage of words in place", PercentInPlace(reading.Sentences, whole), 94);
        Figures.AssertAtMost("The percentage of time in doubt", PercentDoubted(reading.Sentences, whole), 2);
    }

    [Fact]
    public void ASentenceThatTheTextLacksIsDoubtedAndMovesNoOtherWords()
    {
        Sentence omitted = reading.Sentences[reading.Sentences.Length / 2];
        Sentence[] kept = [.. reading.Sentences.Where(sentence => sentence != omitted)];

        Annotation whole = Align(kept);

        Figures.AssertAtLeast("The percentage of words in place", PercentInPlace(kept, whole), 94);
        Figures.AssertAtLeast("The percentage of the omitted sentence in doubt", PercentDoubted([omitted], whole), 70);
        Figures.AssertAtMost("The percentage of the rest in doubt", PercentDoubted(kept, whole), 2);
    }

    private static IReadOnlyList<Interval> Words(Annotation annotation) => annotation.FindTier(Tier.Words)!.Intervals;

    private static double PercentInPlace(Sentence[] sentences, Annotation whole)
    {
        Interval[] expected = [.. sentences.SelectMany(sentence => sentence.Words)];
        int inPlace = expected.Count(word => Words(whole).Any(found =>
            found.Label == word.Label
            && Math.Abs(found.Start - word.Start) <= ToleranceSeconds
            && Math.Abs(found.End - word.End) <= ToleranceSeconds));
        return 100.0 * inPlace / expected.Length;
    }

    private static double PercentDoubted(Sentence[] sentences, Annotation whole)
    {
        static double Overlap(Interval a, Interval b) => Math.Max(0, Math.Min(a.End, b.End) - Math.Max(a.Start, b.Start));

        IReadOnlyList<Interval> doubts = whole.FindTier(Tier.Doubts)?.Intervals ?? [];
        Interval[] words = [.. sentences.SelectMany(sentence => sentence.Words)];
        return 100 * words.Sum(word => doubts.Sum(doubt => Overlap(word, doubt))) / words.Sum(word => word.Duration);
    }

    private Annotation Align(Sentence[] text) =>
        new Aligner(SpeechModel.English).Align(reading.Audio, string.Join(' ', text.Select(sentence => sentence.Text)));

    /// <summary>An utterance's text, and its words as aligned alone, in the time of the joined recording.</summary>
    public sealed record Sentence(string Text, Interval[] Words);

    /// <summary>Six utterances from each of two speakers of LibriSpeech, joined when a test first asks for them.</summary>
    public sealed class Reading
    {
        private readonly Lazy<(Waveform Audio, Sentence[] Sentences)> joined = new(Join);

        public Waveform Audio => joined.Value.Audio;

        public Sentence[] Sentences => joined.Value.Sentences;

        private static (Waveform Audio, Sentence[] Sentences) Join()
        {
            IEnumerable<Utterance> utterances = Corpus.Load(Needs.Data("libri/dev")).Utterances
                .GroupBy(utterance => utterance.Speaker)
                .Take(2)
                .SelectMany(speaker => speaker.Take(6));
            var aligner = new Aligner(SpeechModel.English);
            List<float> samples = [];
            List<Sentence> sentences = [];
            foreach (Utterance utterance in utterances)
            {
                Waveform audio = utterance.Recording.Read(SampleRate);
                double offset = (double)samples.Count / SampleRate;
                IEnumerable<Interval> words = Words(aligner.Align(audio, utterance.Text!))
                    .Select(word => word with { Start = word.Start + offset, End = word.End + offset });
                sentences.Add(new Sentence(utterance.Text!, [.. words]));
                samples.AddRange(audio.Samples.Span);
            }

            return (new Waveform(samples.ToArray(), SampleRate), [.. sentences]);
        }
    }
}
