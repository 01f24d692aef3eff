using Sonant.Annotations;
using Sonant.Assessment;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Tests;

/// <summary>One aligner, recogniser or assessor, called from several threads at once, against one called serially.</summary>
public sealed class ThreadSharingTests(ToyLearners learners) : IClassFixture<ToyLearners>, IDisposable
{
    private const int Threads = 4;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("sat --tied-states 30 --gaussians 60")]
    [InlineData("margin --components 1 --passes 1")]
    [InlineData("semi-markov --components 1 --passes 1")]
    [InlineData("svm --frames-per-class 100")]
    public void EachKindOfModelGivesTheSameResultsToSeveralThreads(string recipe)
    {
        ToyModel toy = learners.Native;
        string model = scratch.PathOf("model.sonant");
        Outcome.OfSonant(["train", toy.Train, "--from", toy.Model, "-o", model, "--recipe", .. recipe.Split(' ')]).Succeeded();
        Reading[] readings = Read(Corpus.Load(toy.Test).Utterances);

        AssertAlignerIsShareable(model, readings);
        AssertRecognizerIsShareable(model, readings, () => new());
        AssertRecognizerIsShareable(model, readings, () => new() { LanguageModel = LanguageModel.Load(toy.WordModel) });
    }

    [Fact]
    public void ATrainedAssessorGivesTheSameResultsToSeveralThreads() =>
        AssertAssessorIsShareable(learners.Model, Read(Corpus.Load(learners.Native.Test).Utterances));

    // Real speech and a real vocabulary make the threads build the search network and guess pronunciations at the same time.
    [Fact]
    public void TheBundledModelGivesTheSameResultsToSeveralThreads()
    {
        Reading[] readings = Read(Corpus.Load(Needs.Data("an4/test")).Utterances.Where((_, index) => index % 16 == 0));
        string wordModel = Needs.Data("an4/an4.arpa");
        string model = scratch.PathOf("english.sonant");
        SpeechModel.English.Save(model);

        AssertAlignerIsShareable(model, readings);
        AssertRecognizerIsShareable(model, readings, () => new());
        AssertRecognizerIsShareable(model, readings, () => new() { LanguageModel = LanguageModel.Load(wordModel) });
        AssertAssessorIsShareable(model, readings);
    }

    private static Reading[] Read(IEnumerable<Utterance> utterances) =>
        [.. utterances.Select(utterance => new Reading(utterance.Recording.Read(), utterance.Text!))];

    private static void AssertAlignerIsShareable(string model, Reading[] readings) => AssertShareable(
        readings,
        () => new Aligner(SpeechModel.Load(model)),
        (aligner, reading) => Describe(aligner.Align(reading.Audio, reading.Text)));

    private static void AssertRecognizerIsShareable(string model, Reading[] readings, Func<RecognitionOptions> options) =>
        AssertShareable(
            readings,
            () => new Recognizer(SpeechModel.Load(model), options()),
            (recognizer, reading) => Describe(recognizer.Recognize(reading.Audio)));

    private static void AssertAssessorIsShareable(string model, Reading[] readings) => AssertShareable(
        readings,
        () => new Assessor(SpeechModel.Load(model)),
        (assessor, reading) => Describe(assessor.Assess(reading.Audio, reading.Text)));

    /// <summary>
    /// The threads start together on a new object with a newly loaded model, so that they meet in whatever is built on first use.
    /// Each begins at a different reading, and they overlap so that every reading is done twice.
    /// </summary>
    private static void AssertShareable<T>(Reading[] readings, Func<T> create, Func<T, Reading, string> run)
    {
        T serial = create();
        string[] expected = [.. readings.Select(reading => run(serial, reading))];
        Assert.Distinct(expected);

        T shared = create();
        using var start = new Barrier(Threads);
        void RunShare(int thread)
        {
            start.SignalAndWait();
            for (int step = 0; step < 2 * readings.Length / Threads; step++)
            {
                int index = ((thread * readings.Length / Threads) + step) % readings.Length;
                Assert.Equal(expected[index], run(shared, readings[index]));
            }
        }

        Task.WaitAll(Enumerable.Range(0, Threads).Select(thread => Task.Factory.StartNew(
            () => RunShare(thread), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
    }

    // A record prints its numbers in full, so equal text means equal times, confidences and scores.
    private static string Describe(Annotation annotation) =>
        string.Join('\n', annotation.Tiers.SelectMany(tier => tier.Intervals));

    private static string Describe(UtteranceAssessment assessment) =>
        string.Join('\n', assessment.Words.Select(word => $"{word} {string.Join(' ', word.Phones)}").Prepend($"{assessment}"));

    private sealed record Reading(Waveform Audio, string Text);
}
