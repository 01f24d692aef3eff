using Sonant.Decoding;
using Sonant.Evaluation;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Recipes;
using Sonant.Text;

namespace Sonant.LargeMargin;

/// <summary>
/// The steps that the recipes of ellipsoids and of the semi-Markov model share: examples from the aligned utterances, a
/// maximum-likelihood start, margin training under a phone bigram, and the phone error on held-out speakers.
/// </summary>
/// <param name="run">The training, whose utterances must be aligned already.</param>
/// <param name="settings">The user's settings of the margin.</param>
internal sealed class PhoneMarginTraining(TrainingRun run, MarginSettings settings)
{
    private const int DefaultPasses = 6;
    private const double DefaultLearningRate = 0.0018, DefaultPerturbation = 0.15;
    private const float DefaultMixtureScale = 0.2f;

    // The weight decay of the corrections for pairs of phones, many of which are rare.
    private const float PhonePairDecay = 1e-5f;

    // Beyond this many components each has few frames, and long steps overfit it, so the learning rate falls in proportion.
    private const double MaxComponentsAtFullRate = 4;

    private const int MinPhoneFramesForWideMargin = 3;

    // The default margins. Where a phone may last a single frame, the wide one leads to many insertions. At the scale of the
    // narrow one, the bigram has a weight of 1 in the soft-max.
    private static readonly SequenceMargin WideMargin = new(MarginPerFrame: 3.5f, Scale: 0.13f);
    private static readonly SequenceMargin NarrowMargin = new(MarginPerFrame: 2, Scale: 1 / PhoneBigram.DefaultLanguageWeight);

    private readonly PhoneSet phones = run.Data.Phones;

    public int LabelCount { get; } = PhoneLabels.CountOf(run.Data.Phones);

    /// <summary>The phones under a bigram of the training alignments.</summary>
    public SearchVocabulary Vocabulary { get; } = CreateBigramVocabulary(run.Data);

    /// <summary>That bigram's weighted score for each pair of labels.</summary>
    public Matrix Bigram => field ??= PhoneBigram.ScoreMatrix(Vocabulary, phones, PhoneBigram.DefaultSettings);

    /// <summary>The phones under a bigram that is estimated from the alignments.</summary>
    public static SearchVocabulary CreateBigramVocabulary(TrainingData data) =>
        SearchVocabulary.ForPhones(new NGramGrammar(data.Set.EstimatePhoneNGram(data.Phones, 2)), data.Phones);

    /// <summary>The user's margin, with the defaults for a model whose phones last at least this many frames.</summary>
    public SequenceMargin SequenceMarginFor(int minPhoneFrames)
    {
        SequenceMargin defaults = minPhoneFrames >= MinPhoneFramesForWideMargin ? WideMargin : NarrowMargin;
        return new SequenceMargin(settings.Margin ?? defaults.MarginPerFrame, settings.SoftMaxScale ?? defaults.Scale);
    }

    /// <summary>Cuts the utterances into examples, leaving out the segments whose label and length are not admitted.</summary>
    public SpeechExamples CreateExamples(FeatureProjection projection, Func<int, int, bool> admitsSegment)
    {
        var examples = SpeechExamples.FromAlignments(run.Data.Set, run.Development?.Set, projection, admitsSegment, run.Workers);
        if (examples.Training.Length == 0)
        {
            throw TrainingData.TooLittleSpeech(run.Data.Problems);
        }

        return examples;
    }

    /// <summary>Estimates full-covariance mixtures by maximum likelihood, with equal priors for the classes.</summary>
    public Ellipsoids EstimateEllipsoids(
        SpeechExamples examples, Func<MarginExample, Occupancy[]> occupanciesOf, int classCount) =>
        EllipsoidEstimator.Estimate(
            examples.Training, occupanciesOf, new float[classCount], settings.ComponentCount, run.Workers);

    /// <summary>Lowers the loss pass by pass, and returns the best model.</summary>
    public MarginModel Train(
        MarginModel start, Func<IMarginLoss> createLoss, SpeechExamples examples, Func<MarginModel, double> heldOutError)
    {
        var objective = new MarginObjective(createLoss, settings.TracePenalty ?? 0)
        {
            WeightDecay = [.. Enumerable.Repeat(PhonePairDecay, LabelCount * LabelCount)],
            NormPenalty = settings.NormPenalty,
        };

        // Cepstra and their two orders of differences are three blocks. A speaker-adaptive model's LDA features are one.
        bool hasDifferences = start.Ellipsoids.Dimension == run.Data.FrontEnd.Projection.OutputDimension;
        double learningRate = DefaultLearningRate * Math.Min(1, MaxComponentsAtFullRate / settings.ComponentCount);
        MarginSolverSettings solver = settings.ToSolverSettings(DefaultPasses, learningRate, DefaultPerturbation) with
        {
            FeatureBlockCount = hasDifferences ? 3 : 1,

            // A fixed target is one ellipsoid, which could not keep up with the competitors' log-sums at a smaller scale.
            MixtureScale = settings.MixtureScale ?? (settings.FixesTargets ? 1 : DefaultMixtureScale),
        };
        var trainer = new MarginTrainer(solver, run.Checkpoint, run.Data.Problems, run.Workers)
        {
            ReturningExamples = examples.CanTrainOnHeldOut ? examples.HeldOut : [],
        };
        return trainer.Train(start, objective, examples.Training, heldOutError);
    }

    /// <summary>
    /// The phone error of the examples in percent. Each thread decodes with what <paramref name="createDecoder"/> gives.
    /// </summary>
    public double PhoneErrorRate(MarginExample[] examples, Func<Func<Matrix, Hypothesis>> createDecoder)
    {
        long errorCount = 0;
        long referenceCount = 0;
        run.Workers.ForEach(examples.Length, createDecoder, (i, decode) =>
        {
            string[] reference =
            [
                .. from segment in examples[i].Segments
                   where segment.Label != PhoneLabels.Silence
                   select phones[PhoneLabels.PhoneOf(segment.Label)],
            ];
            string[] hypothesis = [.. from word in decode(examples[i].Frames).Words where !word.IsPause select word.Entry.Label];
            Interlocked.Add(ref referenceCount, reference.Length);
            Interlocked.Add(ref errorCount, EditAlignment.Distance(reference, hypothesis));
        });
        return 100.0 * errorCount / Math.Max(referenceCount, 1);
    }
}
