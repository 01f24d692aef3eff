using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>Asks whether the neighbour on one side is in a class.</summary>
/// <param name="AsksRight">True for the following phone, false for the preceding one.</param>
/// <param name="Answers">An answer for each <see cref="Neighbour"/>.</param>
internal readonly record struct SplitQuestion(bool AsksRight, bool[] Answers)
{
    public bool IsTrueOf(StateInContext context) => Answers[AsksRight ? context.Right : context.Left];
}

/// <summary>Weighs the ways of dividing a set of contexts in two.</summary>
internal sealed class SplitEvaluator(ContextStatistics statistics, int phoneCount)
{
    private const double MinLeafFrames = 60;

    private readonly bool[][] classes = PhoneClasses.Find(statistics, phoneCount);

    public ContextStatistics Statistics => statistics;

    /// <summary>
    /// Each rule that leaves enough frames on both sides, and the likelihood that a Gaussian for each would gain.
    /// </summary>
    public IEnumerable<(SplitQuestion Rule, double Gain)> ScoreSplits(int[] contexts)
    {
        double[] all = statistics.PooledMoments(contexts), yes = new double[all.Length];
        double unsplit = SingleGaussianFit.LogLikelihood(all);
        foreach (bool right in (bool[])[false, true])
        {
            int NeighbourOf(int context) => right ? statistics.Contexts[context].Right : statistics.Contexts[context].Left;
            (int Neighbour, double[] Moments)[] neighbours =
                [.. contexts.GroupBy(NeighbourOf, (key, group) => (key, statistics.PooledMoments(group)))];
            foreach (bool[] phoneClass in neighbours.Length > 1 ? classes : [])
            {
                Array.Clear(yes);
                foreach ((int neighbour, double[] moments) in neighbours)
                {
                    if (phoneClass[neighbour])
                    {
                        TensorPrimitives.Add(yes, moments, yes);
                    }
                }

                if (Math.Min(yes[^1], all[^1] - yes[^1]) >= MinLeafFrames)
                {
                    double gain = SingleGaussianFit.LogLikelihood(yes) + SingleGaussianFit.LogLikelihood(all, yes, -1) - unsplit;
                    yield return (new SplitQuestion(right, phoneClass), gain);
                }
            }
        }
    }
}
