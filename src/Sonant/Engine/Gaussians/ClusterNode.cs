using System.Numerics.Tensors;

namespace Sonant.Gaussians;

/// <summary>
/// A node of a binary tree from agglomerative clustering, whose items are numbers: tied states for MLLR's regression classes, or
/// phones for the context tree's questions.
/// </summary>
/// <param name="Items">All the items beneath the node.</param>
/// <param name="Children">None for a leaf, otherwise two.</param>
internal sealed record ClusterNode(int[] Items, ClusterNode[] Children)
{
    /// <summary>The nodes of the subtree, each before its children.</summary>
    public IEnumerable<ClusterNode> SelfAndDescendants()
    {
        Stack<ClusterNode> pending = new([this]);
        while (pending.TryPop(out ClusterNode? node))
        {
            yield return node;
            foreach (ClusterNode child in node.Children)
            {
                pending.Push(child);
            }
        }
    }

    /// <summary>
    /// Clusters items by the moments Σ [x, x², 1] of their frames, merging the clusters that lose the least log-likelihood when
    /// one Gaussian models both. Returns the root.
    /// </summary>
    /// <remarks>
    /// This is the nearest-neighbour chain algorithm, which takes quadratic time and needs no table of distances. The chain grows
    /// by the nearest neighbour of its last cluster, until the last two are each other's nearest and are merged.
    /// </remarks>
    public static ClusterNode BuildBottomUp(IEnumerable<(int Item, double[] Moments)> items)
    {
        List<Candidate> unchained = [.. items.Select(leaf => new Candidate(new ClusterNode([leaf.Item], []), leaf.Moments))];
        Stack<(Candidate Candidate, double LossWithPrevious)> chain = [];
        while (unchained.Count + chain.Count > 1)
        {
            (int nearest, double loss) = chain.Count == 0 ? (0, double.MaxValue) : FindNearest(chain.Peek().Candidate, unchained);
            if (chain.Count < 2 || loss < chain.Peek().LossWithPrevious)
            {
                chain.Push((unchained[nearest], loss));
                unchained.RemoveAt(nearest);
            }
            else
            {
                Candidate last = chain.Pop().Candidate;
                Candidate previous = chain.Pop().Candidate;
                unchained.Add(Merge(last, previous));
            }
        }

        Candidate root = unchained.Count > 0 ? unchained[0] : chain.Pop().Candidate;
        return root.Cluster;
    }

    private static (int Index, double Loss) FindNearest(Candidate candidate, List<Candidate> others)
    {
        int nearest = 0;
        double minLoss = double.MaxValue;
        for (int i = 0; i < others.Count; i++)
        {
            double mergedLogLikelihood = SingleGaussianFit.LogLikelihood(candidate.Moments, others[i].Moments);
            double loss = candidate.LogLikelihood + others[i].LogLikelihood - mergedLogLikelihood;
            if (loss < minLoss)
            {
                nearest = i;
                minLoss = loss;
            }
        }

        return (nearest, minLoss);
    }

    private static Candidate Merge(Candidate first, Candidate second)
    {
        var moments = new double[first.Moments.Length];
        TensorPrimitives.Add(first.Moments, second.Moments, moments);
        var parent = new ClusterNode([.. first.Cluster.Items, .. second.Cluster.Items], [first.Cluster, second.Cluster]);
        return new Candidate(parent, moments);
    }

    /// <summary>A cluster that has no parent yet, with the pooled moments of its items.</summary>
    private sealed record Candidate(ClusterNode Cluster, double[] Moments)
    {
        public double LogLikelihood { get; } = SingleGaussianFit.LogLikelihood(Moments);
    }
}
