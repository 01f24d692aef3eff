using System.Numerics.Tensors;
using Sonant.Acoustics;

namespace Sonant.Training;

/// <summary>Asks whether the neighbour on one side is in a class.</summary>
/// <param name="AsksRight">True for the following phone, false for the preceding one.</param>
/// <param name="Class">An answer for each <see cref="Neighbour"/>.</param>
internal readonly record struct ContextRule(bool AsksRight, bool[] Class)
{
    public bool Holds(StateInContext context) => Class[AsksRight ? context.Right : context.Left];
}

/// <summary>Weighs the ways of dividing a set of contexts in two.</summary>
internal sealed class ContextSplits(ContextStatistics statistics, int phones)
{
    private const double FewestFrames = 60;

    private readonly bool[][] classes = PhoneClasses.Find(statistics, phones);

    public ContextStatistics Statistics => statistics;

    /// <summary>
    /// Each rule that leaves enough frames on both sides, and the likelihood that a Gaussian for each would gain.
    /// </summary>
    public IEnumerable<(ContextRule Rule, double Gain)> Of(int[] contexts)
    {
        double[] all = statistics.Pool(contexts), yes = new double[all.Length];
        double unsplit = DiagonalFit.LogLikelihood(all);
        foreach (bool right in (bool[])[false, true])
        {
            int NeighbourOf(int context) => right ? statistics.Contexts[context].Right : statistics.Contexts[context].Left;
            (int Neighbour, double[] Moments)[] neighbours =
                [.. contexts.GroupBy(NeighbourOf, (key, group) => (key, statistics.Pool(group)))];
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

                if (Math.Min(yes[^1], all[^1] - yes[^1]) >= FewestFrames)
                {
                    double gain = DiagonalFit.LogLikelihood(yes) + DiagonalFit.LogLikelihood(all, yes, -1) - unsplit;
                    yield return (new ContextRule(right, phoneClass), gain);
                }
            }
        }
    }
}
