using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.IO;
using Sonant.Text;

namespace Sonant.Tests.Assessment;

public sealed class AssessorTests(ToyLearners toy) : IClassFixture<ToyLearners>
{
    private const string Text = "Bed, ace dec ab.";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AWrongPhoneIsFoundWithItsTimesAndWhatWasSaid(bool calibrated)
    {
        (float[] samples, Interval[] truth) = ToySpeech.Say(["bed", "abe", "dec", "ab"], new Random(1));

        UtteranceAssessment result = AssessorOf(calibrated).Assess(new Waveform(samples, ToySpeech.Rate), Text);

        AssessedPhone worst = result.Words.SelectMany(word => word.Phones).MinBy(phone => phone.Score)!;
        Assert.Equal("Accepted Rejected Accepted Accepted", Verdicts(result));
        Assert.Equal(
            ("C", "B", calibrated, ReadingVerdict.Read), (worst.Phone, worst.Substitute, result.IsCalibrated, result.Verdict));
        Assert.InRange((worst.Start + worst.End) / 2, truth[4].Start, truth[4].End);
        Assert.Equal(3 * 60 / (truth[^1].End - truth[0].Start), result.WordsCorrectPerMinute, 8.0);
    }

    // The scores are those that each fixture gave when it was written.
    [Theory]
    [InlineData("version-1-assess.sonant", 3.678, 0.642)]
    [InlineData("version-1-assess-segments.sonant", 3.840, 0.351)]
    public void AStoredModelKeepsItsScores(string name, double wordScore, double phoneScore)
    {
        var assessor = new Assessor(SpeechModel.Load(Path.Combine(Needs.Repository, "tests/Sonant.Tests/Models/Fixtures", name)));
        float[] samples = ToySpeech.Say(["bed", "abe", "dec", "ab"], new Random(1)).Samples;

        AssessedWord wrong = assessor.Assess(new Waveform(samples, ToySpeech.Rate), Text).Words[1];

        Assert.Equal(wordScore, wrong.Score!.Value, 0.01);
        Assert.Equal(phoneScore, wrong.Phones[1].Score, 0.01);
    }

    [Theory]
    [InlineData("bed dec ab", "Accepted Skipped Accepted Accepted", 0.75)]
    [InlineData("bed ace", "Accepted Accepted Skipped Skipped", 0.5)]
    [InlineData("dec ab", "Skipped Skipped Accepted Accepted", 0.5)]
    public void WordsThatAreLeftOutAreMarked(string said, string verdicts, double completeness)
    {
        UtteranceAssessment result = AssessorOf(true).Assess(Say(said), Text);

        Assert.Equal((verdicts, completeness), (Verdicts(result), result.Completeness));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void SilenceNoiseAndAnotherTextNeverPassAndNeverFail(bool calibrated)
    {
        var random = new Random(2);
        (Waveform Audio, ReadingVerdict Verdict)[] cases =
        [
            (new Waveform(new float[32000], 16000), ReadingVerdict.NoSpeech),
            (new Waveform(new float[] { 0.5f, -0.5f }, 8000), ReadingVerdict.NoSpeech),
            (
                new Waveform(Enumerable.Range(0, 88200).Select(_ => 0.1f * random.Normal()).ToArray(), 44100),
                ReadingVerdict.NoSpeech),
            (Say("cad eba cad eba"), ReadingVerdict.OtherText),
        ];

        Assert.All(cases, each =>
        {
            UtteranceAssessment result = AssessorOf(calibrated, new() { Threshold = 0 }).Assess(each.Audio, Text);
            Assert.Equal((each.Verdict, 0), (result.Verdict, result.WordsCorrectPerMinute));
            Assert.InRange(result.Accuracy, 0, 5);
            Assert.DoesNotContain("Accepted", Verdicts(result));
        });
    }

    [Fact]
    public void AKnownMispronunciationIsRejectedAndNamedEvenAtALowThreshold()
    {
        var distractors =
            new Lexicon([new("ace", new Pronunciation(["A", "B", "E"])), new("bed", new Pronunciation(["B", "A", "D"]))]);

        UtteranceAssessment result =
            AssessorOf(true, new() { Threshold = 0, Distractors = distractors }).Assess(Say("bed abe dec ab"), Text);

        Assert.Equal("Accepted Rejected Accepted Accepted", Verdicts(result));
        Assert.Equal([null, "A B E", null, null], result.Words.Select(word => word.Mispronunciation));
        Assert.DoesNotContain(
            "Rejected", Verdicts(AssessorOf(true, new() { Threshold = 0 }).Assess(Say("bed abe dec ab"), Text)));
    }

    [Fact]
    public void AnyAdmissiblePronunciationIsAcceptedAndAnUnknownWordHasNoScore()
    {
        using var scratch = new Scratch();
        Lexicon lexicon = Lexicon.Load(scratch.Write("lexicon.txt", ToySpeech.Lexicon + "ace A B E\n"));

        UtteranceAssessment result =
            AssessorOf(true, new() { Lexicon = lexicon }).Assess(Say("bed abe dec ab"), "bed ace xyzzyx ab");

        Assert.Equal("Accepted Accepted Unknown Accepted", Verdicts(result));
        Assert.Equal(("B", null), (result.Words[1].Phones[1].Phone, result.Words[2].Score));
    }

    [Fact]
    public void ATextOfNoWordsOrFarTooManyIsRefused() => Assert.All(
        ["...", string.Concat(Enumerable.Repeat("ab ", 1001))],
        text =>
            Assert.Contains("1 to 1000", Assert.Throws<InputException>(() => AssessorOf(false).Assess(Say("ab"), text)).Message));

    private static Waveform Say(string words) => new(ToySpeech.Say(words.Split(' '), new Random(3)).Samples, ToySpeech.Rate);

    private static string Verdicts(UtteranceAssessment result) => string.Join(' ', result.Words.Select(word => word.Verdict));

    private Assessor AssessorOf(bool calibrated, AssessmentOptions? options = null) =>
        new(SpeechModel.Load(calibrated ? toy.Model : toy.Native.Model), options);
}
