using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// The default sampler of alignments, a blocked Gibbs sampler. It draws the units' weights in the Dirichlet process instead of
/// integrating them out. Given the weights, the utterances are independent, so a <see cref="UnitTrellis"/> draws each one whole,
/// in parallel with the others.
/// </summary>
internal static class BlockedSampler
{
    // The number of new units that a sweep draws from the prior.
    private const int SpareUnitCount = 6;

    // Each row of the bigram is smoothed towards the units' weights, which count for this many segments.
    private const double BigramPseudoCount = 20;

    /// <summary>Redraws every utterance's alignment, and returns the model whose units the new alignments refer to.</summary>
    public static AcousticModel Sweep(GibbsChain chain, SampledUnits sampled, AcousticModel model, bool usesBigram, Random random)
    {
        double[] weights = AddSpareUnits(sampled, chain.Concentration, model.Gaussians.MaxComponentsPerState, random);
        AcousticModel newModel = UnitHmm.ModelWithUnits(model, sampled.Units);
        Func<int, int, double> transitionProbability =
            usesBigram ? EstimateBigram(chain.TrainingSet, weights) : (_, next) => weights[next];
        var loop = new UnitLoop(newModel, weights, transitionProbability);

        // Each utterance has its own generator, so the result does not depend on the number of threads.
        int seed = random.Next();
        chain.Workers.ForEach(
            chain.TrainingSet.Utterances.Count,
            () => (Trellis: new UnitTrellis(loop), Features: new Matrix(0, 0)),
            (index, buffers) =>
            {
                TrainingUtterance utterance = chain.TrainingSet.Utterances[index];
                Matrix features = buffers.Features.Reshape(utterance.FrameCount, newModel.Scorer.Dimension);
                utterance.Project(newModel.FrontEnd.Projection, features.Values);
                Random generator = RandomSampling.CreateGenerator(seed, index);
                utterance.Alignment = buffers.Trellis.SampleAlignment(features.View, chain.CuesOf(utterance), generator);
            });
        return newModel;
    }

    // Appends units from the prior to sampled.Units, and returns the weights of all the units, old and new.
    private static double[] AddSpareUnits(SampledUnits sampled, double concentration, int componentCount, Random random)
    {
        // The last weight of this draw is the mass of all the units that have no segments.
        double[] drawn = random.SampleDirichlet([.. sampled.SegmentCounts, concentration]);
        List<double> weights = [.. drawn.SkipLast(1)];
        double unassignedWeight = drawn[^1];

        // Truncated stick-breaking divides that mass among the new units. The last of them takes all that is left.
        int spareCount = Math.Min(SpareUnitCount, UnitHmm.MaxUnitCount - sampled.Units.Count);
        for (int spare = 0; spare < spareCount; spare++)
        {
            double fraction = spare < spareCount - 1 ? random.SampleDirichlet([1, concentration])[0] : 1;
            weights.Add(fraction * unassignedWeight);
            unassignedWeight *= 1 - fraction;
            sampled.Units.Add(sampled.Prior.SampleUnit(componentCount, random));
        }

        return [.. weights];
    }

    // Returns the probability of a next unit given a unit, from the counts in the current alignments.
    private static Func<int, int, double> EstimateBigram(TrainingSet set, double[] weights)
    {
        var pairCounts = new Matrix(weights.Length, weights.Length);
        var historyCounts = new int[weights.Length];
        foreach (AlignedPhone[] segments in set.Utterances.Select(utterance => utterance.Alignment?.Phones ?? []))
        {
            for (int i = 1; i < segments.Length; i++)
            {
                pairCounts[segments[i - 1].Phone, segments[i].Phone]++;
                historyCounts[segments[i - 1].Phone]++;
            }
        }

        return (unit, next) =>
            (pairCounts[unit, next] + (BigramPseudoCount * weights[next])) / (historyCounts[unit] + BigramPseudoCount);
    }
}
