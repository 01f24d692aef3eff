using System.Text;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recipes;

namespace Sonant;

/// <summary>Finds the sound units of a language in recordings alone. It makes no use of any transcript.</summary>
public sealed class Discoverer
{
    private readonly DiscoveryOptions options;

    /// <summary>Creates a discoverer.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public Discoverer(DiscoveryOptions? options = null) => (this.options = options ?? new DiscoveryOptions()).Check();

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
        DiscoverySettings settings = options.ToSettings();
        BoundaryPrior boundaries = options.BoundariesFrom(BoundaryPrior.Estimate(data.Utterances, data.FrontEnd.Normalizer));
        var recipe = new DiscoveryRecipe(data.Set, data.FrontEnd, boundaries, settings, options.Seed, workers);
        AcousticModel Resumed(Func<Checkpoint, AcousticModel> sample)
        {
            Checkpoint checkpoint = OpenCheckpoint(data);
            return checkpoint.Resume(() => sample(checkpoint));
        }

        AcousticModel acoustics = options.Method switch
        {
            DiscoveryMethod.Mixture => MixtureRecipe.Train(data.Set, data.FrontEnd, settings.Components, options.Seed, workers),
            DiscoveryMethod.SingleSite => Resumed(recipe.SingleSite) with { BoundaryPrior = boundaries },
            _ => Resumed(recipe.Blocked) with { BoundaryPrior = boundaries },
        };
        var provenance = Provenance.Of(
            options.Method == DiscoveryMethod.Mixture ? Provenance.Mixture : Provenance.Discovered, options.Seed,
            data.Utterances);
        var units = data.Set.EstimatePhoneNGram(acoustics.Hmms.Phones, settings.UsesBigram ? 2 : 1);
        var model = new SpeechModel(new ModelContents(provenance, acoustics, units, null));
        return new DiscoveryResult(model, data.Problems, recipe.Trace);
    }

    private Checkpoint OpenCheckpoint(UntranscribedData data) => options.Checkpoint is not { } path
        ? Checkpoint.None
        : Checkpoint.Open(path, options.CheckpointInterval, data.Problems, stream =>
        {
            DiscoveryOptions deciding = options with { Threads = 0, Checkpoint = null, CheckpointInterval = default };
            stream.Write(Encoding.UTF8.GetBytes(deciding.ToString()));
            TrainingStateFormat.WriteInputs(stream, data.Set);
        });
}
