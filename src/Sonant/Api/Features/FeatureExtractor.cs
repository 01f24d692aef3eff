using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant;

/// <summary>Computes MFCCs, log-mel energies, or a model's features or posteriors. Safe to share between threads.</summary>
public sealed class FeatureExtractor
{
    private const long MostValues = 500_000_000;

    private readonly FeatureOptions options;
    private readonly FrontEnd frontEnd;

    /// <summary>Creates an extractor.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public FeatureExtractor(FeatureOptions? options = null)
    {
        options ??= new FeatureOptions();
        this.options =
            options = options with { Model = options.Model ?? (GivesPosteriors(options) ? SpeechModel.English : null) };
        ArgumentChecks.InRange(options.MelBands ?? 13, 13, 128);
        ArgumentChecks.InRange(options.Differences ?? 0, 0, 2);
        ArgumentChecks.SampleRate(options.SampleRate);
        bool logMel = options.Kind == FeatureKind.LogMel;
        var settings = new FrontEndSettings { SampleRate = options.SampleRate };
        settings = settings with
        {
            MelBands = options.MelBands ?? (logMel ? 40 : settings.MelBands),
            Cepstra = logMel ? 0 : settings.Cepstra,
        };
        frontEnd = options.Model?.Acoustics.FrontEnd ?? new FrontEnd(
            settings,
            SpeakerNormalizer.WithoutPrior(settings.Dimension),
            FeatureProjection.Deltas(settings.Dimension, options.Differences ?? (logMel ? 0 : 2)));
    }

    /// <summary>The features of one recording.</summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public FeatureMatrix Extract(Waveform audio) =>
        Extract(Utterances.Single(audio)) is var result && result.Utterances is [var only]
            ? only
            : throw new InputException(result.Problems[0]);

    /// <summary>The features of every usable utterance; the others are named in the result.</summary>
    public FeatureResult Extract(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        StaticFeatures[] statics = CorpusFeatures.Extract(corpus.Utterances, frontEnd.Settings, workers, problems);
        if (options.Normalize || options.Model is not null)
        {
            CorpusFeatures.NormalizeBySpeaker(statics, frontEnd.Normalizer);
        }

        if (GivesPosteriors(options))
        {
            return new FeatureResult(Posteriors(options.Model!, statics, workers), problems);
        }

        var matrices = new FeatureMatrix[statics.Length];
        workers.ForEach(
            statics.Length,
            i => matrices[i] = new FeatureMatrix(statics[i].Utterance, frontEnd.Projection.Apply(statics[i].Frames)));
        return new FeatureResult(matrices, problems);
    }

    private static bool GivesPosteriors(FeatureOptions options) =>
        options.Kind is FeatureKind.Posteriors or FeatureKind.StatePosteriors;

    private FeatureMatrix[] Posteriors(SpeechModel model, StaticFeatures[] statics, Workers workers)
    {
        bool byState = options.Kind == FeatureKind.StatePosteriors;
        string[] names = Posteriorgram.ColumnNamesOf(model.Acoustics.Hmms, byState);
        if (statics.FirstOrDefault(each => (long)each.FrameCount * names.Length > MostValues) is { } longest)
        {
            throw new InputException(
                longest.Utterance.Source, "its posteriorgram would be over 2 GB", "cut it into shorter recordings");
        }

        Matrix[] matrices = [.. statics.Select(each => new Matrix(each.FrameCount, names.Length))];
        CorpusPosteriors.Compute(
            model, statics, byState, workers, (i, first, block) => block.Values.CopyTo(matrices[i].RowRange(first, block.RowCount)));
        return [.. statics.Zip(matrices, (each, matrix) => new FeatureMatrix(each.Utterance, matrix, names))];
    }
}
