using System.Numerics.Tensors;
using Sonant.Gaussians;
using Sonant.Hmm;

namespace Sonant.Training;

/// <summary>A candidate question for a context tree: whether the neighbour on one side is in a class.</summary>
/// <param name="AsksRight">True for the following phone, false for the preceding one.</param>
/// <param name="Answers">The answer for each <see cref="Neighbour"/>.</param>
internal readonly record struct SplitQuestion(bool AsksRight, bool[] Answers)
{
    public bool IsTrueOf(StateInContext context) => Answers[AsksRight ? context.Right : context.Left];
}

/// <summary>Scores the questions that could split a node of a context tree, one for each side and each phone class.</summary>
internal sealed class SplitEvaluator(ContextStatistics statistics, int phoneCount)
{
    private const double MinLeafFrames = 60;

    private readonly bool[][] phoneClasses = PhoneClasses.Find(statistics, phoneCount);

    public ContextStatistics Statistics => statistics;

    /// <summary>
    /// Each question that leaves enough frames on both sides, with the log-likelihood gained by giving each side its own
    /// Gaussian.
    /// </summary>
    /// <param name="contexts">The node's contexts, as indices into <see cref="ContextStatistics.Contexts"/>.</param>
    public IEnumerable<(SplitQuestion Question, double Gain)> ScoreSplits(int[] contexts)
    {
        double[] nodeMoments = statistics.PooledMoments(contexts);
        double nodeLogLikelihood = SingleGaussianFit.LogLikelihood(nodeMoments);
        var yesMoments = new double[nodeMoments.Length];
        foreach (bool asksRight in (bool[])[false, true])
        {
            // No question can split contexts that all have the same neighbour.
            (int Neighbour, double[] Moments)[] neighbours = PoolByNeighbour(contexts, asksRight);
            if (neighbours.Length <= 1)
            {
                continue;
            }

            foreach (bool[] phoneClass in phoneClasses)
            {
                PoolClass(neighbours, phoneClass, yesMoments);
                double yesFrames = yesMoments[^1];
                double noFrames = nodeMoments[^1] - yesFrames;
                if (Math.Min(yesFrames, noFrames) >= MinLeafFrames)
                {
                    double yesLogLikelihood = SingleGaussianFit.LogLikelihood(yesMoments);
                    double noLogLikelihood = SingleGaussianFit.LogLikelihood(nodeMoments, yesMoments, sign: -1);
                    double gain = yesLogLikelihood + noLogLikelihood - nodeLogLikelihood;
                    yield return (new SplitQuestion(asksRight, phoneClass), gain);
                }
            }
        }
    }

    // Sets `pooled` to the sum of the moments of the neighbours that are in the class.
    private static void PoolClass((int Neighbour, double[] Moments)[] neighbours, bool[] phoneClass, double[] pooled)
    {
        Array.Clear(pooled);
        foreach ((int neighbour, double[] moments) in neighbours)
        {
            if (phoneClass[neighbour])
            {
                TensorPrimitives.Add(pooled, moments, pooled);
            }
        }
    }

    private (int Neighbour, double[] Moments)[] PoolByNeighbour(int[] contexts, bool onRight)
    {
        int NeighbourOf(int context) => onRight ? statistics.Contexts[context].Right : statistics.Contexts[context].Left;
        return [.. contexts.GroupBy(NeighbourOf, (neighbour, group) => (neighbour, statistics.PooledMoments(group)))];
    }
}
