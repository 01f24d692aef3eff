using Sonant.Corpora;
using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recipes;

namespace Sonant;

/// <summary>Finds the sound units of a language from recordings alone. It makes no use of any transcript.</summary>
public sealed class Discoverer
{
    private readonly DiscoveryOptions options;

    /// <summary>Creates a discoverer.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public Discoverer(DiscoveryOptions? options = null)
    {
        this.options = options ?? new DiscoveryOptions();
        this.options.Check();
    }

    /// <summary>The bytes of features that stay in memory before the rest go to disk.</summary>
    internal long MemoryBytes { get; init; } = FeatureCache.DefaultMemoryBytes;

    /// <summary>Learns from every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">The corpus has less than a second of sound.</exception>
    public DiscoveryResult Discover(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        using var cache = new FeatureCache(MemoryBytes, Path.GetTempPath());
        var data = new UntranscribedData(corpus, new FrontEndSettings { SampleRate = options.SampleRate }, cache, workers);
        return options.Method == DiscoveryMethod.Mixture ? TrainMixture(data, workers) : SampleUnits(data, workers);
    }

    private DiscoveryResult TrainMixture(UntranscribedData data, Workers workers)
    {
        AcousticModel mixture = MixtureRecipe.Train(data.Set, data.FrontEnd, options.Components, options.Seed, workers);
        ModelContents contents = CreateContents(MixtureRecipe.Name, mixture, data, nGramOrder: 1);
        return new DiscoveryResult(SpeechModel.FromTraining(contents), data.Problems, []);
    }

    private DiscoveryResult SampleUnits(UntranscribedData data, Workers workers)
    {
        DiscoverySettings settings = options.ToSettings();
        BoundaryPrior boundaries = options.ChooseBoundaries(BoundaryPrior.Estimate(data.Utterances, data.FrontEnd.Normalizer));
        var recipe = new DiscoveryRecipe(data.Set, data.FrontEnd, boundaries, settings, options.Seed, workers);
        Checkpoint checkpoint = OpenCheckpoint(data);
        AcousticModel units = checkpoint.Resume(() => recipe.Run(checkpoint));

        ModelContents contents = CreateContents(DiscoveryRecipe.Name, units, data, nGramOrder: settings.UsesBigram ? 2 : 1);
        SpeechModel model = SpeechModel.FromTraining(contents with { Parts = [new UnitPart(boundaries)] });
        return new DiscoveryResult(model, data.Problems, recipe.Trace);
    }

    private ModelContents CreateContents(string recipeName, AcousticModel units, UntranscribedData data, int nGramOrder) => new(
        Provenance.Of(recipeName, options.Seed, data.Utterances),
        units,
        data.Set.EstimatePhoneNGram(units.Hmms.Phones, nGramOrder));

    private Checkpoint OpenCheckpoint(UntranscribedData data)
    {
        if (options.Checkpoint is not { } path)
        {
            return Checkpoint.None;
        }

        // These three options do not change the model.
        DiscoveryOptions decisive = options with { Threads = 0, Checkpoint = null, CheckpointInterval = default };
        return new CheckpointSettings(path, options.CheckpointInterval, decisive.ToString()).Open(data.Set, null, data.Problems);
    }
}
