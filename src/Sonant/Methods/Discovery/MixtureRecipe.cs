using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The baseline of Zhang and Glass (2009): one Gaussian mixture for all frames, trained by maximum likelihood. Each component
/// becomes a unit of one state, and the quietest becomes silence.
/// </summary>
internal static class MixtureRecipe
{
    /// <summary>The name under which a model records this recipe.</summary>
    public const string Name = "mixture";

    private const int DefaultComponentCount = 50;

    // The mixture grows geometrically in the first passes, and keeps its size in the rest.
    private const int PassCount = 45, GrowingPassCount = 30;

    public static AcousticModel Train(TrainingSet set, FrontEnd frontEnd, int? componentCount, int seed, Workers workers)
    {
        // HMM training is reused by aligning every frame to silence, whose one state is thus the mixture. A model also needs the
        // filler and one unit, which get no frames and stay flat.
        foreach (TrainingUtterance utterance in set.Utterances)
        {
            var allSilence = new AlignedPhone(PhoneSet.Silence, -1, 0, utterance.FrameCount);
            utterance.Alignment = Alignment.WithEqualStateDurations([allSilence], 1);
        }

        Gaussian[] flat = [.. FlatStart.InitialModel(1, frontEnd.Projection.OutputDimension)[0]];
        Gaussian[] mixture = flat;
        Random random = RandomSampling.CreateGenerator(seed, 0);
        workers.Progress.BeginStage("Training", PassCount);
        for (int pass = 0; pass < PassCount; pass++)
        {
            double growth = Math.Min(1, (double)pass / GrowingPassCount);
            int size = (int)Math.Ceiling(Math.Pow(componentCount ?? DefaultComponentCount, growth));
            AcousticModel model = ModelOf(frontEnd, [MixtureSplitting.Split(mixture, size, random), flat, flat]);
            GaussianStatistics statistics = ExpectationStep.Run(set, model, OccupancySource.Stored, workers, work: 1);
            mixture = MaximizationStep.UpdateMixtures(statistics)[0];
        }

        Gaussian quietest = mixture.MinBy(gaussian => gaussian.Mean[0])!;
        IEnumerable<Gaussian[]> units = mixture
            .Where(gaussian => gaussian != quietest)
            .OrderByDescending(gaussian => gaussian.Weight)
            .DefaultIfEmpty(flat[0])
            .Select(gaussian => new[] { gaussian });
        return ModelOf(frontEnd, [[quietest], flat, .. units]);
    }

    // The mixtures are those of silence, the filler and then the units, each of which has one state.
    private static AcousticModel ModelOf(FrontEnd frontEnd, Gaussian[][] mixtures)
    {
        var hmms = HmmSet.Untrained(UnitHmm.CreatePhoneSet(mixtures.Length), ContextTree.Monophones(mixtures.Length, 1));
        return new AcousticModel(frontEnd, hmms, new GaussianMixtures(mixtures));
    }
}
