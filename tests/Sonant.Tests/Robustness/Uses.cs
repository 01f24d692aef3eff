using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.Features;
using Sonant.IO;
using Sonant.Lattices;
using Sonant.Tests.Annotations;
using Sonant.Text;
using Sonant.Vectors;

namespace Sonant.Tests.Robustness;

/// <summary>A <see cref="Subject.Use"/> for each kind of file, since a bad value may fail only in use.</summary>
internal static class Uses
{
    private const string Said = "ab bed";

    private static readonly SpeechModel Mono = SpeechModel.Load(Readers.StoredPath("version-1-mono.sonant"));
    private static readonly Classifier Rings = Classifier.Load(Readers.StoredPath("version-1-svm.classifier"));

    public static Waveform Speech { get; } = new(ToySpeech.Say(Said.Split(' '), new Random(2)).Samples, ToySpeech.Rate);

    /// <summary>A file that would be left to ffmpeg counts as refused.</summary>
    public static IEnumerable<Problem> OfAudio(string path)
    {
        using (Stream stream = InputFile.Open(path))
        {
            using IAudioDecoder decoder = AudioFormats.OpenManaged(stream, path, preferredRate: ToySpeech.Rate)
                ?? throw new InputException(path, "this is left to ffmpeg", "install it");
        }

        Assert.InRange(AudioInfo.Read(path).Duration, double.Epsilon, 1e9);
        Assert.True(
            AudioLimits.AreValidSamples(Waveform.Read(path, new AudioOptions { SampleRate = ToySpeech.Rate }).Samples.Span));
        return [];
    }

    public static IEnumerable<Problem> OfModel(string path)
    {
        SpeechModel model = Recognizing(path);
        AssertSound(new Aligner(model, new() { Threads = 1 }).Align(Speech, Said).Tiers);
        new Assessor(model, new() { Threads = 1 }).Assess(Speech, Said);
        return [];
    }

    public static IEnumerable<Problem> OfUnits(string path)
    {
        Recognizing(path);
        return [];
    }

    public static IEnumerable<Problem> OfClassifier(string path)
    {
        var classifier = Classifier.Load(path);
        var vectors = new VectorSet([.. Enumerable.Repeat(1.5f, classifier.Dimension)], classifier.Dimension);
        Assert.NotEmpty(classifier.Describe());
        Assert.Single(classifier.Predict(vectors, threads: 1));
        if (classifier.Method == ClassifierMethod.Svm)
        {
            Assert.Equal(1, classifier.PredictProbabilities(vectors, threads: 1)[0].Sum(), 0.01);
        }

        return [];
    }

    public static IEnumerable<Problem> OfSpelling(string path)
    {
        var model = SpellingModel.Load(path);
        Assert.NotEmpty(model.Describe());
        Assert.All(model.Pronounce("shoce", 5), guess => Assert.InRange(guess.Probability, double.Epsilon, 1));
        return [];
    }

    public static IEnumerable<Problem> OfIndex(string path)
    {
        Corpus corpus = Corpus.Load(Path.Combine(Path.GetDirectoryName(path)!, "a.wav"));
        var index = SpeechIndex.Build(corpus, new SearchOptions { Model = Mono, IndexPath = path, Threads = 1 });
        SearchResult found = index.Search([new SpokenQuery("ab", [corpus.Utterances[0] with { Start = 0.25, End = 0.5 }])]);
        Assert.All(found.Hits, hit => Assert.True(double.IsFinite(hit.Score)));
        return [.. index.Problems, .. found.Problems];
    }

    public static Func<string, IEnumerable<Problem>> OfCheckpoint(Recipe recipe) => path =>
    {
        var options = new TrainingOptions { Recipe = recipe, Lexicon = Mono.Lexicon, Gaussians = 20, Threads = 1 };
        options = options with { From = recipe == Recipe.Mono ? null : Mono, Margin = new() { Components = 1, Passes = 1 } };
        var trainer = new Trainer(options with { Checkpoint = path, CheckpointInterval = TimeSpan.Zero });
        return trainer.Train(Beside(path, copies: recipe == Recipe.Svm ? 6 : 1)).Problems.Where(each => each.Source == path);
    };

    public static IEnumerable<Problem> OfDiscovery(string path) =>
        new Discoverer(new() { Sweeps = 3, Threads = 1, Checkpoint = path, CheckpointInterval = TimeSpan.Zero })
            .Discover(Beside(path, copies: 1)).Problems.Where(each => each.Source == path);

    public static Subject CachedFeatures(Scratch files)
    {
        var cache = new FeatureCache(files.Root);
        Utterance utterance = Utterances.Single(Speech).Utterances[0];
        FeatureCacheEntry entry =
            cache.Store(new StaticFeatures(utterance, Speech, new MelAnalyzer(new FrontEndSettings()))).CacheEntry!;
        return new(entry.Path, ByteMutations.Sealed, _ =>
        {
            StaticFeatures features = entry.Read(utterance);
            Assert.Equal((features.FrameCount, features.Dimension), (features.Frames.RowCount, features.Frames.ColumnCount));
            return [];
        });
    }

    public static IEnumerable<Problem> OfCorpus(string path)
    {
        var corpus = Corpus.Load(Path.GetDirectoryName(path)!);
        Assert.All(corpus.Utterances, utterance =>
        {
            Assert.True(utterance.Start >= 0 && !(utterance.End <= utterance.Start));
            Assert.NotEqual(utterance.Text is null, utterance.TranscriptProblem is null);
            AssertSound(utterance.Tiers);
        });
        return new Aligner(Mono, new() { Threads = 1 }).Align(corpus).Problems;
    }

    public static IEnumerable<Problem> OfLexicon(string path)
    {
        Lexicon lexicon = Mono.LoadLexicon(path);
        AssertSound(new Aligner(Mono, new() { Lexicon = lexicon, Threads = 1 }).Align(Speech, Said).Tiers);
        return lexicon.Problems;
    }

    public static IEnumerable<Problem> OfArpa(string path)
    {
        var model = LanguageModel.Load(path);
        Assert.False(double.IsNaN(model.Measure([["ab", "bed", "other"]]).Value));
        AssertSound(new Recognizer(Mono, new() { LanguageModel = model, Threads = 1 }).Recognize(Speech).Tiers);
        return [];
    }

    public static IEnumerable<Problem> OfSentences(string path)
    {
        IReadOnlyList<IReadOnlyList<string>> sentences = SentenceFile.Read(path);
        Assert.True(double.IsFinite(LanguageModel.Estimate(sentences, 2).Measure(sentences).Value));
        Assert.NotEmpty(SentenceFile.Read(path, new SentenceOptions { HasIds = true, KeepCase = true }));
        return [];
    }

    public static IEnumerable<Problem> OfAnnotations(string path)
    {
        IReadOnlyList<Annotation> read = AnnotationFile.Load(path);
        Assert.All(
            read.SelectMany(each => each.Tiers).SelectMany(tier => tier.Intervals),
            interval => Assert.InRange(interval.Duration, 0, 2e9));
        foreach (AnnotationFormat format in Enum.GetValues<AnnotationFormat>())
        {
            AnnotationFile.Write(TextWriter.Null, read.DefaultIfEmpty(Samples.Greeting).Take(1), format);
        }

        Scoring.Errors(read, read);
        return [];
    }

    public static IEnumerable<Problem> OfHits(string path)
    {
        Scoring.Search([Samples.Greeting, Samples.Of("b", "bye")], HitFile.Load(path));
        return [];
    }

    public static IEnumerable<Problem> OfRatings(string path)
    {
        IReadOnlyList<RatedWord> words = RatingFile.Load(path);
        Scoring.Pronunciation(words, words);
        return [];
    }

    public static IEnumerable<Problem> OfExpected(string path)
    {
        new Assessor(Mono, new() { Expected = RatingFile.LoadExpected(path), Threads = 1 }).Assess(Speech, Said);
        return [];
    }

    public static IEnumerable<Problem> OfLabelMap(string path)
    {
        Assert.Equal(2, LabelMap.Load(path).Apply(Samples.Greeting.Tiers[0].Intervals).Count());
        return [];
    }

    public static IEnumerable<Problem> OfLattice(string path)
    {
        var lattice = Lattice.Load(path);
        Assert.All(lattice.Posteriors(), posterior => Assert.InRange(posterior, 0, 1.001));
        Assert.NotEmpty(lattice.Prune(0.1).BestPaths(3));
        return [];
    }

    public static IEnumerable<Problem> OfVectors(string path)
    {
        var vectors = VectorSet.Load(path);
        Assert.Equal(vectors.Count, vectors.Labels!.Count);
        Assert.NotEmpty(Rings.Predict(Rings.LoadVectors(path), threads: 1));
        return vectors.Problems;
    }

    private static Corpus Beside(string path, int copies)
    {
        Utterance utterance = Corpus.Load(Path.Combine(Path.GetDirectoryName(path)!, "a.wav")).Utterances[0];
        return new(
            Enumerable.Range(0, copies).Select(copy => utterance with { Id = $"{copy}", RelativePath = null, Text = Said }));
    }

    private static SpeechModel Recognizing(string path)
    {
        var model = SpeechModel.Load(path);
        Assert.NotEmpty(model.Describe());
        AssertSound(new Recognizer(model, new() { Threads = 1 }).Recognize(Speech).Tiers);
        return model;
    }

    private static void AssertSound(IReadOnlyList<Tier> tiers) => Assert.All(tiers, tier =>
    {
        Assert.All(tier.Intervals, interval => Assert.True(interval.Duration > 0));
        Assert.All(tier.Intervals.Zip(tier.Intervals.Skip(1)), pair => Assert.True(pair.First.End <= pair.Second.Start));
    });
}
