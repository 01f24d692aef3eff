using Sonant.Decoding;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.LargeMargin;
using Sonant.Models;
using Sonant.Recipes;

namespace Sonant.SemiMarkov;

/// <summary>
/// The recipe <c>semi-markov</c> (Kim, Yun and Yoo 2011). The segment model is trained on the features of the HMMs that aligned
/// the corpus, speakers' transforms included. Those HMMs stay in the model, to adapt it and to find words.
/// </summary>
internal sealed class SemiMarkovRecipe(MarginSettings marginSettings, SemiMarkovSettings settings) : TranscribedRecipe
{
    protected override int StatesToAlign(TrainingSettings training, bool hasLexicon) =>
        training.From?.GaussianModel.Hmms.StatesPerPhone ?? training.StatesPerPhone;

    protected override (AcousticModel GaussianModel, ModelPart[] Parts) TrainAcoustics(TrainingRun run)
    {
        ModelContents? from = run.Settings.From;
        AcousticModel gaussianModel = from?.GaussianModel ?? run.TrainMonophones();
        IEnumerable<ModelPart> hmmParts = from?.Parts.Where(part => part.Role == PartRole.Hmm) ?? [];
        SemiMarkovModel model = TrainSegments(run, gaussianModel.FrontEnd.Projection);
        return (gaussianModel, [.. hmmParts, new SemiMarkovPart(model)]);
    }

    private SemiMarkovModel TrainSegments(TrainingRun run, FeatureProjection projection)
    {
        var training = new PhoneMarginTraining(run, marginSettings);
        int labelCount = training.LabelCount;
        run.Data.UseSpeakerTransforms();
        run.Development?.UseSpeakerTransforms();

        // Training tries every length in a phone's range. Recognition skips some of the long ones.
        IEnumerable<AlignedPhone> phones = run.Data.Set.Utterances.SelectMany(utterance => utterance.Alignment?.Phones ?? []);
        var durations = new GammaDurations(phones, labelCount, poolsLabels: !settings.UsesDurations);
        LengthRange[] searchLengths = durations.LengthRanges(settings.LengthStep);
        LengthRange[] trainingLengths = durations.LengthRanges(1);

        SpeechExamples examples = training.CreateExamples(projection, (label, length) => trainingLengths[label].Admits(length));
        Ellipsoids ellipsoids = training.EstimateEllipsoids(
            examples, example => SemiMarkovModel.BinOccupancies(example, settings.BinCount), labelCount * settings.BinCount);
        var weights = new float[SemiMarkovModel.WeightCountFor(labelCount)];
        if (settings.UsesDurations)
        {
            durations.InitialWeights().CopyTo(weights, PhoneTransitions.WeightCountFor(labelCount));
        }

        var start = new SemiMarkovModel(ellipsoids, weights, trainingLengths)
        {
            MixesByFrame = settings.MixesByFrame && marginSettings.ComponentCount > 1,
        };
        SequenceMargin margin = training.SequenceMarginFor(trainingLengths.Skip(1).Min(range => range.Min));
        if (!settings.HasMargin)
        {
            margin = margin with { MarginPerFrame = 0 };
        }

        SemiMarkovModel ForSearch(MarginModel model) =>
            start with { Ellipsoids = model.Ellipsoids, Weights = model.Weights, LengthRanges = searchLengths };

        double HeldOutError(MarginModel model)
        {
            SemiMarkovModel candidate = ForSearch(model);
            SegmentalDecoder CreateDecoder() => new(candidate, run.Data.Phones, training.Vocabulary, PhoneBigram.DefaultSettings);
            return training.PhoneErrorRate(examples.HeldOut, () => CreateDecoder().BestPath);
        }

        MarginModel trained = training.Train(
            new MarginModel(ellipsoids, weights),
            () => new SegmentalMarginLoss(start, training.Bigram, margin, settings),
            examples,
            HeldOutError);
        return ForSearch(trained);
    }
}
