using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Text;

namespace Sonant.Tests.ForcedAlignment;

public sealed class LongRecordingTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Random random = new(5);
    private readonly ToyTalk talk = new();
    private readonly string[] vocabulary;
    private readonly SpeechModel model;

    public LongRecordingTests(ToyModel toy)
    {
        vocabulary = ToyTalk.Vocabulary(random);
        model =
            SpeechModel.Load(toy.Model).WithLexicon(Lexicon.Load(scratch.Write("words.dict", ToySpeech.LexiconOf(vocabulary))));
    }

    private Waveform Audio => new(talk.Samples, ToySpeech.Rate);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryWordOfARightTranscriptIsFoundAndNothingIsDoubted()
    {
        Interval[] said = [.. Say(8), .. AfterSilence(70), .. Say(8)];
        Annotation result = Align(Labels(said));

        Assert.Equal(["words", "phones"], result.Tiers.Select(tier => tier.Name));
        ToyTalk.AssertNear(said, result.Tiers[0].Intervals);
        Assert.All(result.Tiers[0].Intervals, word => Assert.InRange(word.Confidence!.Value, 0.9, 1));
    }

    [Theory]
    [InlineData(1, 6)]
    [InlineData(14, 6)]
    [InlineData(3, 0)]
    [InlineData(3, 12)]
    public void SpeechThatTheTextLacksIsMarked(int sentences, int after)
    {
        (Interval[] before, Interval[] lacking, Interval[] rest) = (Say(after), Say(sentences), Say(12 - after));
        Annotation result = Align(Labels([.. before, .. rest]));

        ToyTalk.AssertNear([.. before, .. rest], result.Tiers[0].Intervals);
        Interval doubt = Assert.Single(result.FindTier(Tier.Doubts)!.Intervals);
        Assert.Equal("not in the text", doubt.Label);
        Assert.Equal(lacking[0].Start, doubt.Start, 0.1);
        Assert.Equal(lacking[^1].End, doubt.End, 0.1);
    }

    [Theory]
    [InlineData(1, 6)]
    [InlineData(300, 6)]
    [InlineData(3, 0)]
    [InlineData(3, 12)]
    public void TextThatIsNotSaidIsLeftOutAndQuoted(int sentences, int after)
    {
        (Interval[] before, Interval[] rest) = (Say(after), Say(12 - after));
        string[] unsaid = [.. Enumerable.Range(0, sentences).SelectMany(_ => ToyTalk.Sentence(vocabulary, random))];
        Annotation result = Align([.. Labels(before), .. unsaid, .. Labels(rest)]);

        ToyTalk.AssertNear([.. before, .. rest], result.Tiers[0].Intervals);
        Interval doubt = Assert.Single(result.FindTier(Tier.Doubts)!.Intervals);
        Assert.StartsWith($"not said: {unsaid[0]} {unsaid[1]}", doubt.Label, StringComparison.Ordinal);
        Assert.Equal(before.LastOrDefault().End, doubt.Start, 0.05);
    }

    [Fact]
    public void ASentenceThatIsSaidTwiceIsAlignedOnceAndTheRestIsMarked()
    {
        (Interval[] before, Interval[] first) = (Say(6), Say(1));
        (Interval[] second, Interval[] rest) = (talk.Say(Labels(first), random), Say(6));
        Annotation result = Align(Labels([.. before, .. first, .. rest]));

        Interval doubt = Assert.Single(result.FindTier(Tier.Doubts)!.Intervals);
        IEnumerable<Interval> outside =
            first.Concat(second).Where(word => word.End < doubt.Start + 0.1 || word.Start > doubt.End - 0.1);
        ToyTalk.AssertNear([.. before, .. outside, .. rest], result.Tiers[0].Intervals);
    }

    [Fact]
    public void ATranscriptOfSomethingElseIsNotPassedOffAsAligned()
    {
        Say(14);
        string[] other = [.. Enumerable.Range(0, 14).SelectMany(_ => ToyTalk.Sentence(vocabulary, random))];
        var corpus = Utterances.Single(Audio, string.Join(' ', other));
        CorpusResult result = new Aligner(model).Align(corpus, null, TestContext.Current.CancellationToken);

        Assert.NotEmpty(result.Problems);
        Assert.All(result.Annotations, each =>
            Assert.InRange(
                each.FindTier(Tier.Doubts)!.Intervals.Sum(doubt => doubt.Duration), 0.6 * talk.Duration, talk.Duration));
    }

    [Fact]
    public void AShortRecordingKeepsItsWrongWordsAndMarksThem()
    {
        (Interval[] before, Interval[] wrong, Interval[] rest) = (Say(1), Say(1), Say(1));
        string[] written = [.. Labels(before), .. ToyTalk.Sentence(vocabulary, random), .. Labels(rest)];
        Annotation result = Align(written);

        Assert.Equal(written, Labels([.. result.Tiers[0].Intervals]));
        Assert.All(result.FindTier(Tier.Doubts)!.Intervals, doubt =>
        {
            Assert.Equal("poor fit", doubt.Label);
            Assert.InRange((doubt.Start + doubt.End) / 2, wrong[0].Start, wrong[^1].End);
        });
        Assert.InRange(result.Tiers[0].Intervals.Skip(9).Take(9).Min(word => word.Confidence!.Value), 0, 0.1);
        Assert.InRange(result.Tiers[0].Intervals.Take(8).Min(word => word.Confidence!.Value), 0.9, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RecognitionGivesTheTimesOfTheWholeRecording(bool keepSilence)
    {
        Interval[] said = [.. AfterSilence(5), .. Say(9), .. AfterSilence(30), .. Say(4)];
        talk.Wait(3);
        var options = new RecognitionOptions
        {
            LanguageModel = LanguageModel.Estimate([vocabulary], 1),
            KeepSilence = keepSilence,
        };
        IReadOnlyList<Interval> heard = new Recognizer(model, options).Recognize(Audio).Tiers[0].Intervals;

        ToyTalk.AssertNear(said, heard.Where(word => word.Label != "sil"));
        Assert.Equal(keepSilence, Math.Abs(heard.Sum(each => each.Duration) - talk.Duration) < 1e-6);
        Assert.DoesNotContain(heard.Zip(heard.Skip(1)), pair => pair.First.Label == "sil" && pair.Second.Label == "sil");
    }

    private static string[] Labels(Interval[] words) => [.. words.Select(word => word.Label)];

    private Interval[] Say(int sentences) =>
        [.. Enumerable.Range(0, sentences).SelectMany(_ => talk.Say(ToyTalk.Sentence(vocabulary, random), random))];

    private Interval[] AfterSilence(double seconds)
    {
        talk.Wait(seconds);
        return Say(1);
    }

    private Annotation Align(string[] words) => new Aligner(model).Align(Audio, string.Join(' ', words));
}
