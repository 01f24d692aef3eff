using System.Numerics.Tensors;

namespace Sonant.Gaussians;

/// <summary>A node of a binary tree over numbered items.</summary>
/// <param name="Items">The items beneath it.</param>
/// <param name="Children">None, or two.</param>
internal sealed record ClusterNode(int[] Items, ClusterNode[] Children)
{
    public IEnumerable<ClusterNode> SelfAndDescendants()
    {
        for (Stack<ClusterNode> waiting = new([this]); waiting.TryPop(out ClusterNode? cluster);)
        {
            yield return cluster;
            Array.ForEach(cluster.Children, waiting.Push);
        }
    }

    /// <summary>
    /// Clusters sets of frames bottom-up, joining those whose union loses the least likelihood. It follows chains of nearest
    /// neighbours to a mutual pair, which takes quadratic time and no table of distances.
    /// </summary>
    public static ClusterNode BuildBottomUp(IEnumerable<(int Item, double[] Moments)> items)
    {
        List<Candidate> free = [.. items.Select(each => new Candidate(new ClusterNode([each.Item], []), each.Moments))];
        Stack<(Candidate Candidate, double LossWithPrevious)> chain = [];
        while (free.Count + chain.Count > 1)
        {
            (int nearest, double loss) = chain.Count == 0 ? (0, double.MaxValue) : FindNearest(chain.Peek().Candidate, free);
            if (chain.Count < 2 || loss < chain.Peek().LossWithPrevious)
            {
                chain.Push((free[nearest], loss));
                free.RemoveAt(nearest);
                continue;
            }

            (Candidate first, Candidate second) = (chain.Pop().Candidate, chain.Pop().Candidate);
            var moments = new double[first.Moments.Length];
            TensorPrimitives.Add(first.Moments, second.Moments, moments);
            var joined = new ClusterNode([.. first.Cluster.Items, .. second.Cluster.Items], [first.Cluster, second.Cluster]);
            free.Add(new Candidate(joined, moments));
        }

        return (free.Count > 0 ? free[0] : chain.Pop().Candidate).Cluster;
    }

    private static (int Index, double Loss) FindNearest(Candidate candidate, List<Candidate> others)
    {
        (int Index, double Loss) best = (0, double.MaxValue);
        for (int i = 0; i < others.Count; i++)
        {
            double loss = candidate.LogLikelihood + others[i].LogLikelihood - SingleGaussianFit.LogLikelihood(candidate.Moments, others[i].Moments);
            best = loss < best.Loss ? (i, loss) : best;
        }

        return best;
    }

    private sealed record Candidate(ClusterNode Cluster, double[] Moments)
    {
        public double LogLikelihood { get; } = SingleGaussianFit.LogLikelihood(Moments);
    }
}
