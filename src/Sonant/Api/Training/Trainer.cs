using System.Text;
using Sonant.Assessment;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.LargeMargin;
using Sonant.Models;
using Sonant.Recipes;
using Sonant.Scheduling;
using Sonant.SemiMarkov;
using Sonant.Svm;
using Sonant.Text;
using Sonant.Training;

namespace Sonant;

/// <summary>Trains models from transcribed recordings.</summary>
public sealed class Trainer
{
    private readonly TrainingOptions options;

    /// <summary>Creates a trainer.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public Trainer(TrainingOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentChecks.InRange(options.StatesPerPhone, 1, 3);
        ArgumentChecks.InRange(options.Gaussians ?? 1, 1, 1_000_000);
        ArgumentChecks.InRange(options.TiedStates ?? 1, 1, 100_000);
        ArgumentChecks.InRange(options.PhoneModelOrder, 1, 4);
        ArgumentChecks.SampleRate(options.SampleRate);
        ArgumentChecks.InRange(options.AugmentedCopies, 0, CanAugment(options.Recipe, options.From) ? 10 : 0);
        options.Margin.Check();
        options.SemiMarkov.Check();
        options.Svm.Check();
        options.SvmHmm.Check();
        bool assesses = options.Recipe == Recipe.Assess;
        this.options = assesses == (options.Ratings is not null) && (options.From is not null || !assesses)
            ? options
            : throw new ArgumentException("The recipe assess needs ratings and a model to start from; no other takes ratings.");
    }

    /// <summary>Set to run the passes of Gaussian training over the whole corpus as job arrays.</summary>
    internal JobArrayRunner? Cluster { get; init; }

    internal long MemoryBytes { get; init; } = FeatureCache.DefaultMemoryBytes;

    /// <summary>
    /// The usual <see cref="TrainingOptions.Checkpoint"/> of a model that will be saved at this path: beside it, or null if the
    /// path is a device.
    /// </summary>
    internal static string? CheckpointFor(string modelPath) => AtomicFile.IsDevice(modelPath) ? null : modelPath + ".checkpoint";

    /// <summary>Trains on every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">Nothing in the corpus can be trained on.</exception>
    public TrainingResult Train(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        Recipe recipe = options.Recipe ?? Recipe.Sat;
        if (recipe == Recipe.Assess)
        {
            return LearnRatings(options.From!, corpus, workers);
        }

        // Much of spelling is learned on one thread, so the audio is read meanwhile.
        var learned =
            new Lazy<(Lexicon? Lexicon, JointSequenceModel? Spelling)>(() => options.Pronunciations(learns: true, workers));
        _ = workers.ThreadCount > 1 ? Task.Run(() => learned.Value, cancellation) : null;
        Lexicon? lexicon = options.Pronunciations(learns: false, workers).Lexicon;
        using FeatureCache cache = OpenCache();
        var data = new TrainingData(
            corpus,
            lexicon is null ? null : () => learned.Value.Lexicon!,
            options.From?.Acoustics,
            new FrontEndSettings { SampleRate = options.SampleRate },
            StatesToAlign(recipe, lexicon),
            workers,
            new Augmentation(options.AugmentedCopies, options.Seed),
            cache,
            Cluster is null ? null : new RemotePasses(Cluster, cache));
        var run = new TrainingRun(data, OpenCheckpoint(data), options.Seed, options.Estimator == Estimator.BaumWelch, workers);
        (AcousticModel acoustics, SemiMarkovModel? segmental) =
            run.Checkpoint.Resume(() => Follow(recipe, run, StatesToAlign(recipe, lexicon)));
        TrainingUtterance[] aligned = data.KeepAligned();
        var provenance = Provenance.Of(MessageText.KebabCase(recipe), options.Seed, [.. aligned.Select(each => each.Features)]);
        (lexicon, JointSequenceModel? spelling) = (options.Lexicon ?? options.From?.Lexicon, learned.Value.Spelling);
        LanguageModel phoneModel = null!;
        workers.RunConcurrently(
            () => lexicon = lexicon is null ? null : PronunciationLearning.Reweight(lexicon, aligned, data.Phones),
            () => phoneModel = data.Set.EstimatePhoneNGram(data.Phones, options.PhoneModelOrder));
        if (options is { OmitLexicon: true, Spelling: null } && spelling is not null && lexicon?.Count > 0)
        {
            workers.Progress.BeginStage("Learning spelling", 1);
            IEnumerable<string> said = aligned.SelectMany(utterance => utterance.Transcript.Words, (_, word) => word.Text);
            spelling = G2PReweighting.Train(lexicon, said, workers);
        }

        var contents = new ModelContents(provenance, acoustics, phoneModel, options.OmitLexicon ? null : lexicon)
        {
            SemiMarkov = segmental,
            Spelling = spelling,
        };
        return new TrainingResult(new SpeechModel(contents), data.Problems, data.UnknownWords)
        {
            GuessedWords = data.GuessedWords,
            Trace = workers.Progress.Trace,
        };
    }

    // The other recipes stop or choose by speakers that they hold out, whose copies they would then have heard.
    private static bool CanAugment(Recipe? recipe, SpeechModel? from) =>
        recipe is null or Recipe.Mono or Recipe.Tri or Recipe.Sat
        || (recipe == Recipe.Margin && from is { HasContext: true, Acoustics.Scorer: GaussianMixtures });

    private TrainingResult LearnRatings(SpeechModel from, Corpus corpus, Workers workers)
    {
        List<Problem> problems = [.. corpus.Problems];
        var recipe = new AssessRecipe(Assessor.SettingOf(from), options.Seed, problems, workers);
        (LearnerModels judges, RatedReadingFeatures[] readings) = recipe.Run(corpus, options.Ratings!);
        (ScoreRegressor combiner, HeldOutCorrelations validity) = ScoreRegressorTraining.Train(readings, from.Acoustics.Hmms.Phones.Count, workers);
        ModelContents contents = from.Contents with
        {
            Lexicon = options.OmitLexicon ? null : options.Lexicon ?? from.Lexicon,
            Spelling = options.GuessPronunciations ? options.Spelling?.Model ?? from.Contents.Spelling : null,
            Assessment = new AssessmentModel(judges, combiner, validity),
        };
        return new TrainingResult(new SpeechModel(contents), problems, []);
    }

    // Three states place phones best, whatever the ellipsoids then have. The corpus's own times need no placing.
    private int StatesToAlign(Recipe recipe, Lexicon? lexicon) => recipe switch
    {
        Recipe.Mono or Recipe.Tri or Recipe.Sat => options.StatesPerPhone,
        Recipe.Svm => StateClassMap.HmmStatesPerPhone,
        _ when options.From is { } from => from.Acoustics.Hmms.StatesPerPhone,
        _ => recipe == Recipe.SemiMarkov || lexicon is null ? options.StatesPerPhone : 3,
    };

    private (AcousticModel, SemiMarkovModel?) Follow(Recipe recipe, TrainingRun run, int states)
    {
        AcousticModel Labelling() => options.From?.Acoustics ?? run.Gaussians(states, recipes => recipes.Mono(options.Gaussians));
        void Triphones(GaussianStages recipes) => recipes.Tri(options.TiedStates, options.Gaussians);
        MarginSettings margin = options.Margin.ToSettings(options.Seed);
        switch (recipe)
        {
            case Recipe.Mono:
                return (run.Gaussians(states, recipes => recipes.Mono(options.Gaussians)), null);
            case Recipe.Tri:
                return (run.Gaussians(states, Triphones), null);
            case Recipe.Margin when options.From?.Acoustics is { Hmms.Tree.HasContext: true, Scorer: GaussianMixtures } triphones:
                return (new TriphoneMarginRecipe(run, margin).Train(triphones), null);
            case Recipe.Margin or Recipe.MarginFrame:
                Labelling();
                return (new EllipsoidRecipes(run, margin).Hmm(options.StatesPerPhone, recipe == Recipe.MarginFrame), null);
            case Recipe.SemiMarkov:
                AcousticModel hmm = Labelling();
                SemiMarkovSettings shape = options.SemiMarkov.ToSettings();
                return (hmm, new EllipsoidRecipes(run, margin).SemiMarkov(hmm.FrontEnd.Projection, shape));
            case Recipe.Svm:
                var svm = new SvmRecipe(
                    run, options.Svm.ToSettings(SvmGrid.None, options.Seed), options.SvmHmm.ToSettings(options.StatesPerPhone));
                return (svm.Train(options.From?.Acoustics ?? run.Gaussians(states, Triphones)), null);
            default:
                return (run.Gaussians(states, recipes => recipes.Sat(options.TiedStates, options.Gaussians)), null);
        }
    }

    private FeatureCache OpenCache()
    {
        if ((options.FeatureCache ?? (Cluster is null ? null : Path.Combine(Cluster.Folder, "features"))) is not { } folder)
        {
            return new FeatureCache(MemoryBytes, Path.GetTempPath());
        }

        var cache = new FeatureCache(folder);
        cache.RemoveUnused();
        return cache;
    }

    private Checkpoint OpenCheckpoint(TrainingData data) => options.Checkpoint is not { } path
        ? Checkpoint.None
        : Checkpoint.Open(path, options.CheckpointInterval, data.Problems, stream =>
        {
            TrainingOptions deciding =
                options with { Threads = 0, Checkpoint = null, CheckpointInterval = default, FeatureCache = null };
            deciding = deciding with { Lexicon = null, Spelling = null, From = null };
            stream.Write(Encoding.UTF8.GetBytes(deciding.ToString()));
            TrainingStateFormat.WriteInputs(stream, data.Set);
            if (options.From is { } from)
            {
                ModelFile.Write(stream, from.Contents with { Lexicon = null, Spelling = null });
            }
        });
}
