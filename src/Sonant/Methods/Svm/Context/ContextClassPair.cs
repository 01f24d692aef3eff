using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>
/// A pair of classes that is modelled in context. The triphones of each class are divided into clusters, and every cluster of one
/// class has an SVM against every cluster of the other. The methods turn those SVMs' outputs into scores of the clusters.
/// </summary>
/// <remarks>
/// Both methods read a panel row for each SVM, which holds the natural log-odds against its positive cluster for a block of
/// frames. Both write a panel row for each cluster.
/// </remarks>
/// <param name="Positive">The class with the lower number.</param>
/// <param name="Negative">The class with the higher number.</param>
/// <param name="PositiveFrameCounts">The number of training frames in each cluster of the positive class.</param>
/// <param name="NegativeFrameCounts">The number of training frames in each cluster of the negative class.</param>
internal sealed record ContextClassPair(int Positive, int Negative, int[] PositiveFrameCounts, int[] NegativeFrameCounts)
{
    private const int Width = Panel.Width;

    /// <summary>The number of SVMs, which are ordered by positive cluster and then by negative cluster.</summary>
    public int SvmCount => PositiveFrameCounts.Length * NegativeFrameCounts.Length;

    /// <summary>The number of clusters, of which those of the positive class come first.</summary>
    public int ClusterCount => PositiveFrameCounts.Length + NegativeFrameCounts.Length;

    /// <summary>
    /// Computes the odds of the other class against each cluster, as the product of the odds of that class's clusters (Bolaños
    /// 2008, eq. 6.7). The thesis's SVMs are trained on balanced data and ours are not, so the clusters' priors are divided out
    /// of each factor, and the prior odds of the two classes are multiplied in once.
    /// </summary>
    public void ComputeOddsProducts(ReadOnlySpan<float> logOdds, Span<float> clusterOdds)
    {
        ComputeOddsProducts(new Side(this, IsPositive: true), logOdds, clusterOdds);
        ComputeOddsProducts(new Side(this, IsPositive: false), logOdds, clusterOdds);
    }

    /// <summary>
    /// Computes log p(x | cluster) / p(x | the cluster's class) for each cluster. The odds against a cluster, summed over the
    /// other class's clusters, are P(other class | x) / P(cluster | x). That numerator is the same for all clusters of a class,
    /// so a cluster's posterior within its class is proportional to one over the sum. Dividing by its prior gives the ratio.
    /// </summary>
    public void ComputeLogRatios(ReadOnlySpan<float> logOdds, Span<float> clusterLogRatios)
    {
        ComputeLogRatios(new Side(this, IsPositive: true), logOdds, clusterLogRatios);
        ComputeLogRatios(new Side(this, IsPositive: false), logOdds, clusterLogRatios);
    }

    private static void ComputeOddsProducts(Side side, ReadOnlySpan<float> logOdds, Span<float> clusterOdds)
    {
        float classPriorLogOdds = MathF.Log((float)side.OtherFrameCounts.Sum() / side.OwnFrameCounts.Sum());
        for (int cluster = 0; cluster < side.OwnFrameCounts.Length; cluster++)
        {
            Span<float> row = side.ClusterRow(clusterOdds, cluster);
            row.Fill(classPriorLogOdds);
            for (int competitor = 0; competitor < side.OtherFrameCounts.Length; competitor++)
            {
                float priorCorrection = MathF.Log((float)side.OwnFrameCounts[cluster] / side.OtherFrameCounts[competitor]);
                TensorPrimitives.MultiplyAdd(side.LogOddsRow(logOdds, cluster, competitor), side.Sign, row, row);
                TensorPrimitives.Add(row, priorCorrection, row);
            }

            LogDomain.Exp(row, 1, PairwiseCoupling.MaxLogOdds, row);
        }
    }

    private static void ComputeLogRatios(Side side, ReadOnlySpan<float> logOdds, Span<float> clusterLogRatios)
    {
        Span<float> odds = stackalloc float[Width];
        Span<float> normalizer = stackalloc float[Width];
        normalizer.Clear();

        // Each cluster's row first gets its unnormalised posterior.
        for (int cluster = 0; cluster < side.OwnFrameCounts.Length; cluster++)
        {
            Span<float> row = side.ClusterRow(clusterLogRatios, cluster);
            row.Clear();
            for (int competitor = 0; competitor < side.OtherFrameCounts.Length; competitor++)
            {
                LogDomain.Exp(side.LogOddsRow(logOdds, cluster, competitor), side.Sign, PairwiseCoupling.MaxLogOdds, odds);
                TensorPrimitives.Add(row, odds, row);
            }

            TensorPrimitives.Reciprocal(row, row);
            TensorPrimitives.Add(normalizer, row, normalizer);
        }

        // Each row is then normalised, and divided by the cluster's fraction of the class's frames.
        TensorPrimitives.Divide(normalizer, side.OwnFrameCounts.Sum(), normalizer);
        for (int cluster = 0; cluster < side.OwnFrameCounts.Length; cluster++)
        {
            Span<float> row = side.ClusterRow(clusterLogRatios, cluster);
            TensorPrimitives.Divide(row, normalizer, row);
            TensorPrimitives.Divide(row, side.OwnFrameCounts[cluster], row);
            TensorPrimitives.Log(row, row);
        }
    }

    /// <summary>Indexes the rows for one class of the pair, whose competitors are the clusters of the other class.</summary>
    private readonly record struct Side(ContextClassPair Pair, bool IsPositive)
    {
        public int[] OwnFrameCounts => IsPositive ? Pair.PositiveFrameCounts : Pair.NegativeFrameCounts;

        public int[] OtherFrameCounts => IsPositive ? Pair.NegativeFrameCounts : Pair.PositiveFrameCounts;

        /// <summary>The factor that turns an SVM's log-odds into log-odds against this class's cluster.</summary>
        public float Sign => IsPositive ? 1 : -1;

        public Span<float> ClusterRow(Span<float> clusterRows, int cluster)
        {
            int row = IsPositive ? cluster : Pair.PositiveFrameCounts.Length + cluster;
            return clusterRows.Slice(row * Width, Width);
        }

        public ReadOnlySpan<float> LogOddsRow(ReadOnlySpan<float> logOdds, int cluster, int competitor)
        {
            int positiveCluster = IsPositive ? cluster : competitor;
            int negativeCluster = IsPositive ? competitor : cluster;
            int svm = (positiveCluster * Pair.NegativeFrameCounts.Length) + negativeCluster;
            return logOdds.Slice(svm * Width, Width);
        }
    }
}
