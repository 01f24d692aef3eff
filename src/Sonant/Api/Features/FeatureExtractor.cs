using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant;

/// <summary>
/// Computes a vector for every 10 ms of speech: MFCCs, log-mel energies, or a model's own features or posteriors. An extractor is
/// safe to share between threads.
/// </summary>
public sealed class FeatureExtractor
{
    private const int DefaultLogMelBands = 40;

    // The limit on the size of one utterance's posteriorgram; this many values take 2 GB.
    private const long MaxPosteriorgramValues = 500_000_000;

    private readonly FeatureOptions options;
    private readonly SpeechModel? model;
    private readonly FrontEnd frontEnd;

    /// <summary>Creates an extractor.</summary>
    /// <param name="options">The kind of features and their settings, or null for MFCCs with deltas and delta-deltas.</param>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its documented range.</exception>
    public FeatureExtractor(FeatureOptions? options = null)
    {
        options ??= new FeatureOptions();
        ArgumentChecks.InRange(options.MelBands ?? 13, 13, 128);
        ArgumentChecks.InRange(options.Differences ?? 0, 0, 2);
        ArgumentChecks.SampleRate(options.SampleRate);
        this.options = options;
        model = options.Model;
        if (GivesPosteriors)
        {
            model ??= SpeechModel.English;
        }

        frontEnd = model?.Acoustics.FrontEnd ?? CreateFrontEnd(options);
    }

    private bool GivesPosteriors => options.Kind is FeatureKind.Posteriors or FeatureKind.StatePosteriors;

    /// <summary>Computes the features of one recording.</summary>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    public FeatureMatrix Extract(Waveform audio) => Extract(audio, progress: null, CancellationToken.None);

    /// <summary>Computes the features of one recording, with progress reports and cancellation.</summary>
    /// <param name="audio">The recording, at any sample rate.</param>
    /// <param name="progress">Receives reports of how far the extraction has got, or is null.</param>
    /// <param name="cancellation">Stops the extraction.</param>
    /// <exception cref="InputException">The audio is silent or too short.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public FeatureMatrix Extract(Waveform audio, IProgress<ProgressReport>? progress, CancellationToken cancellation)
    {
        FeatureResult result = Extract(Utterances.Single(audio), progress, cancellation);
        if (result.Utterances.Count != 1)
        {
            throw new InputException(result.Problems[0]);
        }

        return result.Utterances[0];
    }

    /// <summary>Computes the features of every usable utterance, and lists the others in the result's problems.</summary>
    /// <param name="corpus">The recordings. Their transcripts are not used.</param>
    /// <param name="progress">Receives reports of how far the extraction has got.</param>
    /// <param name="cancellation">Stops the extraction.</param>
    /// <exception cref="InputException">An utterance's posteriorgram would take over 2 GB.</exception>
    public FeatureResult Extract(
        Corpus corpus, IProgress<ProgressReport>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];
        StaticFeatures[] utterances = CorpusFeatures.Extract(corpus.Utterances, frontEnd.Settings, workers, problems);
        if (options.Normalize || model is not null)
        {
            CorpusFeatures.NormalizeBySpeaker(utterances, frontEnd.Normalizer);
        }

        FeatureMatrix[] matrices = GivesPosteriors ? ComputePosteriors(utterances, workers) : Project(utterances, workers);
        return new FeatureResult(matrices, problems);
    }

    // Creates the front end for MFCCs or log-mel energies that belong to no model.
    private static FrontEnd CreateFrontEnd(FeatureOptions options)
    {
        var settings = new FrontEndSettings { SampleRate = options.SampleRate };
        int defaultDeltaOrder = 2;
        if (options.Kind == FeatureKind.LogMel)
        {
            settings = settings with { MelBands = DefaultLogMelBands, Cepstra = 0 };
            defaultDeltaOrder = 0;
        }

        settings = settings with { MelBands = options.MelBands ?? settings.MelBands };
        return new FrontEnd(
            settings,
            SpeakerNormalizer.WithoutPrior(settings.Dimension),
            FeatureProjection.Deltas(settings.Dimension, options.Differences ?? defaultDeltaOrder));
    }

    // Appends the deltas to the static features, or applies the model's own projection.
    private FeatureMatrix[] Project(StaticFeatures[] utterances, Workers workers)
    {
        var matrices = new FeatureMatrix[utterances.Length];
        workers.ForEach(utterances.Length, index =>
        {
            StaticFeatures statics = utterances[index];
            matrices[index] = new FeatureMatrix(statics.Utterance, frontEnd.Projection.Apply(statics.Frames));
        });
        return matrices;
    }

    private FeatureMatrix[] ComputePosteriors(StaticFeatures[] utterances, Workers workers)
    {
        bool byState = options.Kind == FeatureKind.StatePosteriors;
        string[] columnNames = Posteriorgram.ColumnNamesOf(model!.Acoustics.Hmms, byState);
        foreach (StaticFeatures statics in utterances)
        {
            if ((long)statics.FrameCount * columnNames.Length > MaxPosteriorgramValues)
            {
                throw new InputException(
                    statics.Utterance.Source, "its posteriorgram would be over 2 GB", "cut it into shorter recordings");
            }
        }

        Matrix[] posteriors = Array.ConvertAll(utterances, statics => new Matrix(statics.FrameCount, columnNames.Length));
        void CopyBlock(int index, int firstFrame, Matrix block) =>
            block.Values.CopyTo(posteriors[index].RowRange(firstFrame, block.RowCount));

        CorpusPosteriors.Compute(model, utterances, byState, allowsFmllr: true, workers, CopyBlock);
        return [.. utterances.Zip(posteriors, (statics, matrix) => new FeatureMatrix(statics.Utterance, matrix, columnNames))];
    }
}
