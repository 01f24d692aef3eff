using Sonant.Decoding;
using Sonant.Evaluation;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.LargeMargin;
using Sonant.Numerics;
using Sonant.Recognition;
using Sonant.SemiMarkov;
using Sonant.Text;

namespace Sonant.Recipes;

/// <summary>The recipes margin-frame, margin and semi-markov (docs/margin.md), on utterances that are aligned.</summary>
internal sealed class EllipsoidRecipes(TrainingRun run, MarginSettings settings)
{
    private const int UsualPasses = 8;
    private const double UsualRate = 0.0018, UsualPerturbation = 0.25;
    private const float UsualMargin = 2, UsualFrameMargin = 5, PairDecay = 1e-5f;

    // At this scale the bigram has its own weight of 1 in the soft-max.
    private const float UsualScale = 1 / PhoneBigram.DefaultLanguageWeight;

    private readonly PhoneSet phones = run.Data.Phones;
    private readonly int labels = PhoneLabels.CountOf(run.Data.Phones);
    private readonly SearchVocabulary vocabulary =
        SearchVocabulary.ForPhones(new NGramGrammar(run.Data.Set.EstimatePhoneNGram(run.Data.Phones, 2)), run.Data.Phones);

    private Matrix Bigram => field ??= PhoneBigram.ScoreMatrix(vocabulary, phones, PhoneBigram.DefaultSettings);

    public AcousticModel Hmm(int statesPerPhone, bool byFrame)
    {
        run.Data.DividePhones(statesPerPhone);
        AcousticModel gaussians = run.Gaussians(statesPerPhone, recipes => recipes.Aligned());
        (HmmSet hmms, int classes) = (gaussians.Hmms, labels * statesPerPhone);
        SpeechExamples examples = ExamplesOf(gaussians.FrontEnd.Projection, (_, _) => true);
        var start = new MarginModel(
            Start(examples, EllipsoidEstimator.ClassOccupancies, classes), new float[PhoneTransitions.WeightCountFor(labels)]);
        float[] priors = MarginExample.LogPriors(examples.Training, classes);
        var margin = new SequenceMargin(settings.Margin ?? UsualMargin, settings.SoftMaxScale ?? UsualScale);
        Func<IMarginLoss> loss = byFrame
            ? () => new FrameMarginLoss(priors, settings.Margin ?? UsualFrameMargin)
            : () => new SequenceMarginLoss(hmms, Bigram, margin);
        MarginExample[] training = settings.FixesTargets
            ? MarginExample.WithTargetEllipsoids(examples.Training, start.Ellipsoids, run.Workers)
            : examples.Training;
        MarginModel trained = Train(start, loss, training, model =>
        {
            SearchTask task = SearchTask.Usual(hmms, vocabulary, null, null).WithPhonePairs(model.Weights);
            var scorer = new EllipsoidScorer(model.Ellipsoids, hmms.FillerState);
            return PhoneError(examples.HeldOut, () =>
            {
                var decoder = new UtteranceDecoder(task);
                return frames => decoder.BestPath(frames, scorer, task.Beams);
            });
        });
        return gaussians with
        {
            Scorer = new EllipsoidScorer(trained.Ellipsoids, hmms.FillerState),
            PhoneBigramCorrections = trained.Weights,
        };
    }

    /// <summary>On the features of the model that aligned the utterances, speakers' transforms included.</summary>
    public SemiMarkovModel SemiMarkov(FeatureProjection projection, SemiMarkovSettings shape)
    {
        run.Data.UseSpeakerTransforms();
        var durations = new GammaDurations(run.Data.Set.Utterances.SelectMany(each => each.Alignment?.Phones ?? []), labels);
        LengthRange[] lengths = durations.LengthRanges(shape.LengthStep), everyLength = durations.LengthRanges(1);
        SpeechExamples examples = ExamplesOf(projection, (label, length) => everyLength[label].Admits(length));
        Ellipsoids ellipsoids = Start(examples, example => SemiMarkovModel.BinOccupancies(example, shape.BinCount), labels * shape.BinCount);
        float[] weights = new float[SemiMarkovModel.WeightCountFor(labels)];
        (shape.UsesDurations ? durations.InitialWeights() : []).CopyTo(weights, PhoneTransitions.WeightCountFor(labels));
        var margin = new SequenceMargin(shape.HasMargin ? settings.Margin ?? UsualMargin : 0, settings.SoftMaxScale ?? UsualScale);
        var layout = new SemiMarkovModel(ellipsoids, weights, everyLength);
        MarginModel trained = Train(
            new MarginModel(ellipsoids, weights),
            () => new SegmentalMarginLoss(layout, Bigram, margin, shape),
            examples.Training,
            model =>
            {
                var task = new SegmentalSearchConfig(
                    new SemiMarkovModel(model.Ellipsoids, model.Weights, lengths), phones, vocabulary, PhoneBigram.DefaultSettings);
                return PhoneError(examples.HeldOut, () => new SegmentalDecoder(task).BestPath);
            });
        return new SemiMarkovModel(trained.Ellipsoids, trained.Weights, lengths);
    }

    private SpeechExamples ExamplesOf(FeatureProjection projection, Func<int, int, bool> keeps) =>
        SpeechExamples.FromAlignments(run.Data.Set, projection, keeps, run.Workers) is { Training.Length: > 0 } examples
            ? examples
            : throw TrainingData.TooLittleSpeech(run.Data.Problems);

    private Ellipsoids Start(SpeechExamples examples, Func<MarginExample, Occupancy[]> label, int classes) =>
        EllipsoidEstimator.Estimate(examples.Training, label, new float[classes], settings.ComponentCount, run.Workers);

    private MarginModel Train(MarginModel start, Func<IMarginLoss> loss, MarginExample[] examples, Func<MarginModel, double> errorOf)
    {
        // Cepstra and their two differences, unless the features are a speaker-adaptive model's discriminants.
        int blocks = start.Ellipsoids.Dimension == run.Data.FrontEnd.Projection.OutputDimension ? 3 : 1;
        float[] decay = [.. Enumerable.Repeat(PairDecay, labels * labels)];
        var objective = new MarginObjective(loss, settings.TracePenalty ?? 0) { WeightDecay = decay };

        // The components of a large mixture have few frames each, and long steps overfit them.
        double rate = UsualRate * Math.Min(1, 4.0 / settings.ComponentCount);
        MarginSolverSettings solver = settings.ToSolverSettings(UsualPasses, rate, UsualPerturbation) with { FeatureBlockCount = blocks };
        var training = new MarginTrainer(solver, run.Checkpoint, run.Data.Problems, run.Workers);
        return training.Train(start, objective, examples, errorOf);
    }

    private double PhoneError(MarginExample[] examples, Func<Func<Matrix, Hypothesis>> createDecoder)
    {
        long errors = 0, spoken = 0;
        run.Workers.ForEach(examples.Length, createDecoder, (i, decode) =>
        {
            IEnumerable<int> labelled =
                examples[i].Segments.Select(each => each.Label).Where(label => label != PhoneLabels.Silence);
            string[] reference = [.. labelled.Select(label => phones[PhoneLabels.PhoneOf(label)])];
            string[] found = [.. decode(examples[i].Frames).Words.Where(word => !word.IsPause).Select(word => word.Entry.Label)];
            Interlocked.Add(ref spoken, reference.Length);
            Interlocked.Add(ref errors, EditAlignment.Distance(reference, found));
        });
        return 100.0 * errors / Math.Max(spoken, 1);
    }
}
