using Sonant.Acoustics;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.IO;
using Sonant.Models;
using Sonant.Recipes;
using Sonant.Text;
using Sonant.Training;

namespace Sonant;

/// <summary>Trains models from transcribed recordings.</summary>
public sealed class Trainer
{
    private readonly TrainingOptions options;

    /// <summary>Creates a trainer.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public Trainer(TrainingOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Checks.Within(options.StatesPerPhone, 1, 3);
        Checks.Within(options.Gaussians ?? 1, 1, 1_000_000);
        Checks.Within(options.TiedStates ?? 1, 1, 100_000);
        Checks.Within(options.PhoneModelOrder, 1, 4);
        Checks.SampleRate(options.SampleRate);
        this.options = options;
    }

    /// <summary>Trains on every usable utterance, and names the others in the result.</summary>
    /// <exception cref="InputException">Nothing in the corpus can be trained on.</exception>
    public TrainingResult Train(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        Lexicon? lexicon = options.Lexicon ?? options.From?.Lexicon;
        var data = new TrainingData(
            corpus,
            lexicon,
            options.From?.Acoustics,
            new FrontEndSettings { SampleRate = options.SampleRate },
            options.StatesPerPhone,
            workers);

        Recipe recipe = options.Recipe ?? Recipe.Sat;
        AcousticModel acoustics = TrainAcoustics(recipe, data, workers);
        TrainingUtterance[] aligned = data.KeepAligned();
        var provenance = new Provenance(
            recipe.ToString().ToLowerInvariant(),
            options.Seed,
            aligned.Length,
            aligned.DistinctBy(utterance => utterance.Features.Utterance.Speaker).Count(),
            aligned.Sum(utterance => utterance.Features.Duration));
        lexicon = lexicon is null ? null : PronunciationLearning.Reweight(lexicon, aligned, data.Phones);
        var model = new SpeechModel(new ModelContents(provenance, acoustics, EstimatePhoneModel(aligned, data.Phones), lexicon));
        return new TrainingResult(model, data.Problems, data.UnknownWords);
    }

    private AcousticModel TrainAcoustics(Recipe recipe, TrainingData data, Workers workers)
    {
        ContextTree monophones = ContextTree.Monophones(data.Phones.Count, options.StatesPerPhone);
        var schedule = new Schedule(
            workers, options.Seed, options.Estimator == Estimator.BaumWelch ? Labelling.BaumWelch : Labelling.Stored);
        var recipes = new GaussianRecipes(data.Set, schedule, monophones);
        switch (recipe)
        {
            case Recipe.Mono: recipes.Mono(options.Gaussians); break;
            case Recipe.Tri: recipes.Tri(options.TiedStates, options.Gaussians); break;
            default: recipes.Sat(options.TiedStates, options.Gaussians); break;
        }

        GaussianMixtures flat = FlatStart.Model(monophones.StateCount, data.FrontEnd.Projection.Dimension);
        return schedule.Run(new AcousticModel(data.FrontEnd, HmmSet.Untrained(data.Phones, monophones), flat));
    }

    private LanguageModel EstimatePhoneModel(TrainingUtterance[] aligned, PhoneSet phones)
    {
        string[] Spoken(Alignment alignment) =>
            [.. alignment.Phones.Where(span => span.Phone >= PhoneSet.FirstSpoken).Select(span => phones[span.Phone])];
        return LanguageModel.Estimate(
            aligned.Select(utterance => Spoken(utterance.Alignment!)), options.PhoneModelOrder, phones.Spoken);
    }
}
