using Sonant.Decoding;
using Sonant.Gaussians;
using Sonant.Numerics;
using Sonant.Training;

namespace Sonant.Discovery;

/// <summary>
/// Draws the units' weights instead of integrating them out. The utterances are then independent, so each is drawn whole, on any
/// thread.
/// </summary>
internal static class BlockedSampler
{
    // The weight that no unit has yet is broken into this many sticks, the last of which takes all that is left.
    private const int SpareUnitCount = 6;

    // A unit's successors lean on the units' weights, as if by this many segments.
    private const double BigramPseudoCount = 20;

    /// <summary>Draws every alignment anew, and returns the model that they refer to.</summary>
    public static AcousticModel Sweep(GibbsChain chain, SampledUnits sampled, AcousticModel model, bool usesBigram, Random random)
    {
        double[] weights = AddSpareUnits(sampled, chain.Concentration, model.Gaussians.MaxComponentsPerState, random);
        model = UnitHmm.ModelWithUnits(model, sampled.Units);
        var loop = new UnitLoop(model, weights, usesBigram ? EstimateBigram(chain.TrainingSet, weights) : (_, next) => weights[next]);
        int seed = random.Next();
        chain.Workers.ForEach(chain.TrainingSet.Utterances.Count, () => (new UnitTrellis(loop), new Matrix(0, 0)), (index, buffers) =>
        {
            (TrainingUtterance utterance, (UnitTrellis trellis, Matrix features)) = (chain.TrainingSet.Utterances[index], buffers);
            utterance.Project(model.FrontEnd.Projection, features.Reshape(utterance.FrameCount, model.Scorer.Dimension).Values);
            utterance.Alignment = trellis.SampleAlignment(features.View, chain.CuesOf(utterance), RandomSampling.CreateGenerator(seed, index));
        });
        return model;
    }

    // New units come from the prior. Returns the weights of all.
    private static double[] AddSpareUnits(SampledUnits sampled, double concentration, int componentCount, Random random)
    {
        List<double> weights = [.. random.SampleDirichlet([.. sampled.SegmentCounts, concentration])];
        for (int left = Math.Min(SpareUnitCount, UnitHmm.MaxUnitCount - sampled.Units.Count); left > 0; left--)
        {
            double rest = weights[^1], share = left > 1 ? random.SampleDirichlet([1, concentration])[0] : 1;
            weights[^1] = share * rest;
            weights.Add((1 - share) * rest);
            sampled.Units.Add(sampled.Prior.SampleUnit(componentCount, random));
        }

        return [.. weights.SkipLast(1)];
    }

    private static Func<int, int, double> EstimateBigram(TrainingSet set, double[] weights)
    {
        (Matrix pairs, int[] totals) = (new Matrix(weights.Length, weights.Length), new int[weights.Length]);
        foreach (AlignedPhone[] segments in set.Utterances.Select(utterance => utterance.Alignment?.Phones ?? []))
        {
            for (int i = 1; i < segments.Length; i++)
            {
                pairs[segments[i - 1].Phone, segments[i].Phone]++;
                totals[segments[i - 1].Phone]++;
            }
        }

        return (unit, next) => (pairs[unit, next] + (BigramPseudoCount * weights[next])) / (totals[unit] + BigramPseudoCount);
    }
}
