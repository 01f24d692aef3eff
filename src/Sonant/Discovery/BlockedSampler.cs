using Sonant.Acoustics;
using Sonant.Decoding;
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
    private const int Spares = 6;

    // A unit's successors lean on the units' weights, as if by this many segments.
    private const double BigramPrior = 20;

    /// <summary>Draws every alignment anew, and returns the model that they refer to.</summary>
    public static AcousticModel Sweep(UnitChain chain, UnitDraw draw, AcousticModel model, bool usesBigram, Random random)
    {
        double[] weights = AddSpares(draw, chain.Concentration, model.Gaussians.LargestMixture, random);
        model = Unit.Into(model, draw.Units);
        var loop = new UnitLoop(model, weights, usesBigram ? Bigram(chain.Set, weights) : (_, next) => weights[next]);
        int seed = random.Next();
        chain.Workers.ForEach(chain.Set.Utterances.Count, () => (new UnitTrellis(loop), new Matrix(0, 0)), (index, buffers) =>
        {
            (TrainingUtterance utterance, (UnitTrellis trellis, Matrix features)) = (chain.Set.Utterances[index], buffers);
            utterance.Project(model.FrontEnd.Projection, features.Reshape(utterance.Frames, model.Scorer.Dimension).Values);
            utterance.Alignment = trellis.Sample(features.View, chain.CuesOf(utterance), Draws.For(seed, index));
        });
        return model;
    }

    // New units come from the prior. Returns the weights of all.
    private static double[] AddSpares(UnitDraw draw, double concentration, int components, Random random)
    {
        List<double> weights = [.. random.Shares([.. draw.Counts, concentration])];
        for (int left = Math.Min(Spares, Unit.Most - draw.Units.Count); left > 0; left--)
        {
            double rest = weights[^1], share = left > 1 ? random.Shares([1, concentration])[0] : 1;
            weights[^1] = share * rest;
            weights.Add((1 - share) * rest);
            draw.Units.Add(draw.Prior.Draw(components, random));
        }

        return [.. weights.SkipLast(1)];
    }

    private static Func<int, int, double> Bigram(TrainingSet set, double[] weights)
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

        return (unit, next) => (pairs[unit, next] + (BigramPrior * weights[next])) / (totals[unit] + BigramPrior);
    }
}
