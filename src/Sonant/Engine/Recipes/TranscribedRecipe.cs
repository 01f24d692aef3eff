using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Models;
using Sonant.Text;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>
/// A recipe that trains an acoustic model on transcribed speech. This class does what all such recipes share: it prepares the
/// data, opens the checkpoint, and afterwards estimates the phone n-gram and the pronunciation probabilities.
/// </summary>
internal abstract class TranscribedRecipe : IRecipe
{
    public RecipeResult Train(Corpus corpus, TrainingSettings settings, Workers workers)
    {
        var pronunciations = new TrainingPronunciations(settings, workers);
        if (settings.From is { } start)
        {
            // With the user's own lexicon, the check need not wait for the G2P model that is being trained on it.
            Lexicon? available = settings.Lexicon ?? pronunciations.LexiconWithGuesses;
            StartModelPhones.RequireFit(start.GaussianModel.Hmms.Phones, corpus, available);
        }

        int statesToAlign = StatesToAlign(settings, pronunciations.HasLexicon);
        using FeatureCache cache = OpenFeatureCache(settings);
        TrainingData data = PrepareData(corpus, settings, pronunciations, statesToAlign, cache, workers);
        TrainingData? development = settings.Development is { } other
            ? DevelopmentSet.Prepare(other, data, pronunciations.LexiconWithGuesses, statesToAlign, cache, workers)
            : null;
        if (settings.From is not null)
        {
            development?.AlignWith(settings.From.Acoustics, workers);
        }

        Checkpoint checkpoint =
            settings.Checkpoint?.Open(data.Set, settings.From, data.Problems, development?.Set) ?? Checkpoint.None;
        var run = new TrainingRun(settings, data, statesToAlign, checkpoint, workers) { Development = development };
        (AcousticModel gaussianModel, ModelPart[] parts) = checkpoint.Resume(() => TrainAcoustics(run));

        TrainingUtterance[] aligned = data.KeepAligned();
        var provenance = Provenance.Of(settings.RecipeName, settings.Seed, [.. aligned.Select(utterance => utterance.Features)]);
        Lexicon? lexicon = null;
        LanguageModel? phoneModel = null;
        workers.RunConcurrently(
            () => lexicon = pronunciations.ReweightLexicon(aligned, data.Phones),
            () => phoneModel = data.Set.EstimatePhoneNGram(data.Phones, settings.PhoneModelOrder));

        var model = new ModelContents(provenance, gaussianModel, phoneModel!)
        {
            Parts = parts,
            Lexicon = settings.OmitsLexicon ? null : lexicon,
            Spelling = pronunciations.SpellingToStore(lexicon, aligned),
        };
        return new RecipeResult(model, data.Problems) { UnknownWords = data.UnknownWords, GuessedWords = data.GuessedWords };
    }

    /// <summary>The number of states in a phone of the alignments that the recipe starts from.</summary>
    protected virtual int StatesToAlign(TrainingSettings settings, bool hasLexicon) => settings.StatesPerPhone;

    /// <summary>Trains the Gaussian HMMs and whatever the recipe adds to them, and leaves the utterances aligned.</summary>
    protected abstract (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run);

    private static FeatureCache OpenFeatureCache(TrainingSettings settings)
    {
        // A cluster's nodes read the features from the folder that they share.
        string? clusterFolder = settings.Cluster is { } cluster ? Path.Combine(cluster.Folder, "features") : null;
        string? folder = settings.FeatureCacheFolder ?? clusterFolder;
        if (folder is null)
        {
            return new FeatureCache(settings.FeatureMemoryBytes, Path.GetTempPath());
        }

        var cache = new FeatureCache(folder);
        cache.RemoveUnused();
        return cache;
    }

    private static TrainingData PrepareData(
        Corpus corpus,
        TrainingSettings settings,
        TrainingPronunciations pronunciations,
        int statesToAlign,
        FeatureCache cache,
        Workers workers)
    {
        AcousticModel? from = settings.From?.Acoustics;
        FrontEndSettings frontEnd = from?.FrontEnd.Settings ?? new FrontEndSettings { SampleRate = settings.SampleRate };
        int minFramesPerPhone = Math.Max(statesToAlign, from?.Hmms.StatesPerPhone ?? 1);
        RemotePasses? remote = settings.Cluster is { } cluster ? new RemotePasses(cluster, cache) : null;

        var builder = new TrainingDataBuilder(frontEnd, workers, cache);
        builder.ExtractFeatures(corpus, pronunciations.HasLexicon);
        builder.CompileTranscripts(pronunciations.LexiconWithGuesses, from?.Hmms.Phones, minFramesPerPhone);
        builder.AddPerturbedCopies(new Augmentation(settings.AugmentedCopies, settings.Seed));
        TrainingData data = builder.Build(from?.FrontEnd.Normalizer, remote);
        if (from is not null)
        {
            data.AlignWith(from, workers);
            data.SetStatesPerPhone(statesToAlign);
        }

        return data;
    }
}
