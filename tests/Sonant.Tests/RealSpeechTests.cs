using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Evaluation;

namespace Sonant.Tests;

/// <summary>Whole jobs on real corpora, held to limits a little looser than the figures in docs/results.md.</summary>
public sealed class RealSpeechTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.PathOf("model.sonant");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheBundledModelRecognisesLowPassedSpeechUnadapted()
    {
        var corpus = new Corpus(Corpus.Load(Needs.Data("libri/dev-mp3")).Utterances.Where((_, i) => i % 8 == 0));
        IReadOnlyList<Annotation> heard =
            new Recognizer(SpeechModel.English, new RecognitionOptions { Adaptation = new() { Method = AdaptationMethod.None } })
            .Recognize(corpus, null, TestContext.Current.CancellationToken).Annotations;
        Annotation[] said =
            [.. AnnotationFile.Load(Needs.Data("libri/dev-mp3.phones.txt"))
                .IntersectBy(heard.Select(each => each.Id), each => each.Id)];

        Assert.InRange(Scoring.Errors(said, heard).ErrorRate, 1, 37);
    }

    [Fact]
    public void TheBundledModelAlignsTimitWithNoLexicon()
    {
        string output = scratch.PathOf("phones.ctm");
        Outcome.OfSonant("align", Needs.Data("timit/sample"), "--tier", "phones", "-o", output).Succeeded();

        BoundaryScore score = Scoring.Boundaries(
            AnnotationFile.Load(Needs.Data("timit/phones.ctm")),
            AnnotationFile.Load(output),
            new ScoringOptions { Map = LabelMap.TimitArpabet });

        Assert.InRange(score.MeanError, 1, 13);
        Assert.InRange(score.Within(10), 58, 100);
        Assert.InRange(score.Within(25), 88, 100);
    }

    [Theory]
    [InlineData("mono", 17)]
    [InlineData("sat", 8.7)]
    [InlineData("svm --frames-per-class 300 --context-pairs 0", 19)] // So small a model has 17.1.
    public void An4TrainsAndIsRecognised(string recipe, double mostErrors)
    {
        Outcome.OfSonant(
        [
            "train",
            Needs.Data("an4/train"),
            "--lexicon",
            Needs.Data("an4/an4.dic"),
            "-o",
            Model,
            "--recipe",
            .. recipe.Split(' '),
        ]).Succeeded();

        Assert.InRange(
            ErrorRate("an4/test.words.txt", Needs.Data("an4/test"), "--model", Model, "--lm", Needs.Data("an4/an4.arpa")),
            1,
            mostErrors);
    }

    [Fact]
    public void MboshiTrainsAndAlignsFromItsSpelling()
    {
        string corpus = Needs.Data("mboshi/train"), output = scratch.PathOf("phones.ctm");
        Assert.NotEqual(
            1, Outcome.OfSonant("train", corpus, "--graphemes", "--recipe", "mono", "--gaussians", "500", "-o", Model).ExitCode);
        Assert.NotEqual(1, Outcome.OfSonant("align", corpus, "--model", Model, "--tier", "phones", "-o", output).ExitCode);

        IReadOnlyList<Annotation> aligned = AnnotationFile.Load(output);
        Assert.InRange(
            aligned.Count, 0.99 * Directory.GetFiles(corpus, "*.lab", SearchOption.AllDirectories).Length, int.MaxValue);
        Assert.Contains("ώ", SpeechModel.Load(Model).Phones);

        // These recordings begin with seconds of background noise, which must go to silence and not to the first phone.
        Assert.InRange(aligned.Sum(annotation => annotation.Tiers[0].Intervals.Count(phone => phone.Duration > 0.5)), 0, 40);
    }

    [Fact]
    public void UnitsFromTimitsAudioAloneFollowItsPhones()
    {
        string corpus = Needs.Data("timit/sample"), output = scratch.PathOf("units.ctm");
        Outcome.OfSonant("discover", corpus, "-o", Model).Succeeded();
        Outcome.OfSonant("recognize", corpus, "--model", Model, "-o", output).Succeeded();

        UnitDiscoveryScore score =
            Scoring.DiscoveredUnits(AnnotationFile.Load(Needs.Data("timit/phones.ctm")), AnnotationFile.Load(output));

        Assert.InRange(score.FScore, 76, 100);
        Assert.InRange(score.NormalizedMutualInformation, 40, 100);
    }

    [Fact]
    public void AQuarterOfTheRatingsTeachesTheBundledModelToScoreLearners()
    {
        static Corpus Quarter(string set) => new(Corpus.Load(Needs.Data(set)).Utterances.Where((_, i) => i % 4 == 0));
        IReadOnlyList<RatedWord> ratings = RatingFile.Load(Needs.Data("learners/train.scores.tsv"));
        HashSet<string> ids = [.. Quarter("learners/dev").Utterances.Select(each => each.Id)];
        RatedWord[] reference =
            [.. RatingFile.Load(Needs.Data("learners/dev.scores.tsv")).Where(word => ids.Contains(word.Utterance))];

        SpeechModel model =
            new Trainer(new TrainingOptions { Recipe = Recipe.Assess, From = SpeechModel.English, Ratings = ratings })
            .Train(Quarter("learners/train")).Model;
        AssessmentResult result =
            new Assessor(model, new AssessmentOptions { Expected = reference }).Assess(Quarter("learners/dev"));
        AssessmentFile.Save(scratch.PathOf("scores.tsv"), result.Utterances, AssessmentFormat.Tsv);

        PronunciationAgreement score = Scoring.Pronunciation(reference, RatingFile.Load(scratch.PathOf("scores.tsv")));
        Assert.InRange(score.Phones!.Correlation!.Value, 0.45, 1);
        Assert.InRange(score.Words.Correlation!.Value, 0.45, 1);
    }

    private double ErrorRate(string reference, params string[] arguments)
    {
        Outcome.OfSonant(["recognize", .. arguments, "-o", scratch.PathOf("hypothesis.txt")]).Succeeded();
        return Scoring.Errors(
            AnnotationFile.Load(Needs.Data(reference)), AnnotationFile.Load(scratch.PathOf("hypothesis.txt"))).ErrorRate;
    }
}
