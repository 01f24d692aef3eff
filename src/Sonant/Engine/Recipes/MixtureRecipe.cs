using Sonant.Decoding;
using Sonant.Discovery;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Recipes;

/// <summary>The baseline of Zhang and Glass (2009): one mixture of Gaussians for all frames, by maximum likelihood.</summary>
internal static class MixtureRecipe
{
    private const int UsualComponents = 50, GrowingPasses = 30, Passes = 45;

    /// <summary>Each component becomes a unit of one state, and the quietest is silence.</summary>
    public static AcousticModel Train(TrainingSet set, FrontEnd frontEnd, int? components, int seed, Workers workers)
    {
        // Every frame is given to silence, whose one state is thus the mixture.
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            utterance.Alignment = Alignment.WithEqualStateDurations([new AlignedPhone(PhoneSet.Silence, -1, 0, utterance.FrameCount)], 1);
        }

        AcousticModel ModelOf(IEnumerable<Gaussian[]> states) => ModelWith(frontEnd, [.. states]);
        Gaussian[] flat = [.. FlatStart.InitialModel(1, frontEnd.Projection.OutputDimension)[0]], mixture = flat;
        Random random = RandomSampling.CreateGenerator(seed, 0);
        workers.Progress.BeginStage("Training", Passes);
        for (int pass = 0; pass < Passes; pass++)
        {
            int size = (int)Math.Ceiling(Math.Pow(components ?? UsualComponents, Math.Min(1, (double)pass / GrowingPasses)));
            AcousticModel model = ModelOf([MixtureSplitting.Split(mixture, size, random), flat, flat]);
            mixture = MaximizationStep.UpdateMixtures(ExpectationStep.Run(set, model, OccupancySource.Stored, workers, work: 1))[0];
        }

        Gaussian quietest = mixture.MinBy(gaussian => gaussian.Mean[0])!;
        IEnumerable<Gaussian> rest = mixture.Where(each => each != quietest).OrderByDescending(each => each.Weight);
        return ModelOf([[quietest], flat, .. rest.DefaultIfEmpty(flat[0]).Select(gaussian => new[] { gaussian })]);
    }

    private static AcousticModel ModelWith(FrontEnd frontEnd, Gaussian[][] states) => new(
        frontEnd, HmmSet.Untrained(UnitHmm.CreatePhoneSet(states.Length), ContextTree.Monophones(states.Length, 1)),
        new GaussianMixtures(states));
}
