using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Tests.ForcedAlignment;

/// <summary>Transcripts whose passages have times, as subtitles do.</summary>
public sealed class TimeHintTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Random random = new(5);
    private readonly ToyTalk talk = new();
    private readonly string[] vocabulary;
    private readonly SpeechModel model;

    public TimeHintTests(ToyModel toy)
    {
        vocabulary = ToyTalk.Vocabulary(random);
        Lexicon lexicon = Lexicon.Load(scratch.Write("words.dict", ToySpeech.LexiconOf(vocabulary)));
        model = SpeechModel.Load(toy.Model).WithLexicon(lexicon);
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(3, 0, 1)]
    [InlineData(3, 2.5, 1)]
    [InlineData(3, 600, 1)]
    [InlineData(16, -4, 1)]
    [InlineData(16, 0, 1.1)]
    [InlineData(16, 90, 1)]
    public void TimesThatAreShiftedOrDriftMoveNoWord(int sentenceCount, double shift, double speed)
    {
        Interval[][] sentences = Say(sentenceCount);

        Annotation result = Align(sentences.Select(sentence => Passage(sentence, time => (time * speed) + shift)));

        Assert.Equal(["words", "phones"], result.Tiers.Select(tier => tier.Name));
        ToyTalk.AssertNear(sentences.SelectMany(words => words), result.Tiers[0].Intervals);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void OfThreeReadingsTheOneNearestTheTimesIsAligned(int reading)
    {
        string[] words = ToyTalk.Sentence(vocabulary, random);
        Interval[][] readings = [.. Enumerable.Range(0, 3).Select(_ => talk.Say(words, random))];

        Annotation result = Align([Passage(readings[reading], time => time + 0.7)]);

        ToyTalk.AssertNear(readings[reading], result.Tiers[0].Intervals);
        Assert.All(result.FindTier(Tier.Doubts)!.Intervals, doubt => Assert.Equal("not in the text", doubt.Label));
    }

    [Fact]
    public void APassageTooShortForAnchorsIsShiftedAsItsNeighboursAre()
    {
        Interval[][] before = Say(3);
        Interval[][] repeats = [.. Enumerable.Range(0, 3).Select(_ => AfterPause([vocabulary[0]]))];
        Interval[][] written = [.. before, repeats[1], AfterPause(ToyTalk.Sentence(vocabulary, random)), .. Say(2)];

        Annotation result = Align(written.Select(sentence => Passage(sentence, time => time + 3)));

        ToyTalk.AssertNear(written.SelectMany(words => words), result.Tiers[0].Intervals);
    }

    [Fact]
    public void APassageBeyondTheEndOfTheRecordingIsNotSaid()
    {
        Interval[][] sentences = Say(4);
        var unsaid = new TranscriptPassage(null, vocabulary[0]) { Start = talk.Duration + 5, End = talk.Duration + 6 };

        Annotation result = Align([.. sentences.Select(sentence => Passage(sentence, time => time)), unsaid]);

        ToyTalk.AssertNear(sentences.SelectMany(words => words), result.Tiers[0].Intervals);
        Assert.Equal($"not said: {vocabulary[0]}", Assert.Single(result.FindTier(Tier.Doubts)!.Intervals).Label);
    }

    [Fact]
    public void AnInterjectionWithinAnotherSpeakersTurnIsFoundThere()
    {
        Interval[][] sentences = Say(4);
        Interval[] interrupted = [.. sentences[0], .. sentences[2]];

        Annotation result = Align(
        [
            Passage(interrupted, time => time + 1) with { Speaker = "Anna" },
            Passage(sentences[1], time => time + 1) with { Speaker = "Ben" },
        ]);

        ToyTalk.AssertNear(interrupted, result.FindTier("Anna - words")!.Intervals);
        ToyTalk.AssertNear(sentences[1], result.FindTier("Ben - words")!.Intervals);
        Interval doubt = Assert.Single(result.Tiers.Where(tier => tier.IsKind(Tier.Doubts)).SelectMany(tier => tier.Intervals));
        Assert.Equal("not in the text", doubt.Label);
        Assert.Equal(sentences[3][0].Start, doubt.Start, 0.1);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(12)]
    public void AnyTimesGiveTiersInOrder(int sentenceCount)
    {
        Interval[][] sentences = Say(sentenceCount);
        double? AnyTime() => random.Next(8) switch
        {
            0 => null,
            1 => 1e9 * (random.NextDouble() - 0.5),
            _ => talk.Duration * ((1.4 * random.NextDouble()) - 0.2),
        };

        for (int trial = 0; trial < 12; trial++)
        {
            Annotation result = Align(sentences.Select(sentence =>
                Passage(sentence, time => time) with { Speaker = $"S{random.Next(3)}", Start = AnyTime(), End = AnyTime() }));

            Assert.All(result.Tiers.Where(tier => !tier.IsKind(Tier.Doubts)), tier => Assert.All(
                tier.Intervals.Zip(tier.Intervals.Skip(1)), pair => Assert.True(pair.First.End <= pair.Second.Start)));
        }
    }

    private static TranscriptPassage Passage(Interval[] words, Func<double, double> writtenTime) =>
        new(null, string.Join(' ', words.Select(word => word.Label)))
        {
            Start = writtenTime(words[0].Start),
            End = writtenTime(words[^1].End),
        };

    private Interval[][] Say(int sentenceCount) =>
        [.. Enumerable.Range(0, sentenceCount).Select(_ => talk.Say(ToyTalk.Sentence(vocabulary, random), random))];

    private Interval[] AfterPause(string[] words)
    {
        talk.Wait(2);
        return talk.Say(words, random);
    }

    private Annotation Align(IEnumerable<TranscriptPassage> passages)
    {
        var recording = Recording.FromWaveform(new Waveform(talk.Samples, ToySpeech.Rate), "talk");
        var utterance = new Utterance("talk", "talk", recording) { Text = "", Passages = [.. passages] };
        return new Aligner(model).Align(new Corpus([utterance])).SingleAnnotation();
    }
}
