using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Recipes;
using Sonant.Scheduling;

namespace Sonant;

/// <summary>Trains models from transcribed recordings.</summary>
public sealed class Trainer
{
    private readonly TrainingOptions options;
    private readonly RecipeDefinition recipe;

    /// <summary>Creates a trainer.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or does not go with another.</exception>
    public Trainer(TrainingOptions options)
        : this(options, RecipeOf(options))
    {
    }

    /// <summary>Creates a trainer for a recipe that need not be in the <see cref="RecipeTable"/>.</summary>
    internal Trainer(TrainingOptions options, RecipeDefinition recipe)
    {
        options.Check();
        recipe.Check(options);
        this.options = options;
        this.recipe = recipe;
    }

    /// <summary>Set to run the passes of Gaussian training over the whole corpus as job arrays.</summary>
    internal JobArrayRunner? Cluster { get; init; }

    /// <summary>The bytes of features that stay in memory before the rest go to disk.</summary>
    internal long MemoryBytes { get; init; } = FeatureCache.DefaultMemoryBytes;

    /// <summary>Trains on every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">The corpus has too little usable speech, or does not fit the start model.</exception>
    public TrainingResult Train(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        RecipeResult result = recipe.Create(options).Train(corpus, CreateSettings(), workers);
        return new TrainingResult(SpeechModel.FromTraining(result.Model), result.Problems, result.UnknownWords)
        {
            GuessedWords = result.GuessedWords,
            Trace = workers.Progress.Trace,
        };
    }

    /// <summary>
    /// The default <see cref="TrainingOptions.Checkpoint"/> of a model that will be saved at this path: a file beside it, or null
    /// if the path is a device.
    /// </summary>
    internal static string? CheckpointFor(string modelPath) => AtomicFile.IsDevice(modelPath) ? null : modelPath + ".checkpoint";

    private static RecipeDefinition RecipeOf(TrainingOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return RecipeTable.Find(options.Recipe, options.From);
    }

    private TrainingSettings CreateSettings() => new()
    {
        RecipeName = recipe.Name,
        From = options.From?.Contents,
        Development = recipe.Uses(RecipeOptions.Development) ? options.Development : null,
        Lexicon = options.Lexicon,
        Spelling = options.Spelling?.Model,
        GuessesPronunciations = options.GuessPronunciations,
        OmitsLexicon = options.OmitLexicon,
        StatesPerPhone = options.StatesPerPhone,
        MaxTiedStates = options.TiedStates,
        MaxGaussians = options.Gaussians,
        UsesBaumWelch = options.Estimator == Estimator.BaumWelch,
        PhoneModelOrder = options.PhoneModelOrder,
        SampleRate = options.SampleRate,
        AugmentedCopies = options.AugmentedCopies,
        Seed = options.Seed,
        Checkpoint = CreateCheckpointSettings(),
        FeatureCacheFolder = options.FeatureCache,
        FeatureMemoryBytes = MemoryBytes,
        Cluster = Cluster,
    };

    private CheckpointSettings? CreateCheckpointSettings()
    {
        if (options.Checkpoint is not { } path)
        {
            return null;
        }

        // The first four options do not change the model. The other four are fingerprinted by their contents, with the data.
        TrainingOptions decisive = options with
        {
            Threads = 0,
            Checkpoint = null,
            CheckpointInterval = default,
            FeatureCache = null,
            Lexicon = null,
            Spelling = null,
            From = null,
            Development = null,
        };
        return new CheckpointSettings(path, options.CheckpointInterval, decisive.ToString());
    }
}
