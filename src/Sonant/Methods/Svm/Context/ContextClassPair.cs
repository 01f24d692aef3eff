using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Two classes that are each divided into clusters of contexts, with a machine for every pair of those.</summary>
/// <param name="Positive">The class with the lower number.</param>
/// <param name="Negative">The other.</param>
/// <param name="PositiveFrameCounts">The training frames of each of its clusters.</param>
/// <param name="NegativeFrameCounts">Likewise.</param>
internal sealed record ContextClassPair(int Positive, int Negative, int[] PositiveFrameCounts, int[] NegativeFrameCounts)
{
    private const int Width = Panel.Width;

    /// <summary>They are numbered by positive cluster and then by negative.</summary>
    public int MachineCount => PositiveFrameCounts.Length * NegativeFrameCounts.Length;

    /// <summary>Those of the positive class come first.</summary>
    public int ClusterCount => PositiveFrameCounts.Length + NegativeFrameCounts.Length;

    /// <summary>
    /// From a row of log-odds for each machine, a row for each cluster: the odds against it that the other class gives, which are
    /// the product of those that its clusters give (Bolaños 2008, eq. 6.7). The thesis's machines are balanced, so the clusters'
    /// priors are taken out, and that of the two classes is put in.
    /// </summary>
    public void ComputeOddsProducts(ReadOnlySpan<float> logOdds, Span<float> clusters)
    {
        foreach (Side side in (ReadOnlySpan<Side>)[new(this, true), new(this, false)])
        {
            float classPrior = MathF.Log((float)side.OtherFrameCounts.Sum() / side.OwnFrameCounts.Sum());
            for (int own = 0; own < side.OwnFrameCounts.Length; own++)
            {
                Span<float> sum = side.ClusterRow(clusters, own);
                sum.Fill(classPrior);
                for (int rival = 0; rival < side.OtherFrameCounts.Length; rival++)
                {
                    TensorPrimitives.MultiplyAdd(side.LogOddsRow(logOdds, own, rival), side.Sign, sum, sum);
                    TensorPrimitives.Add(sum, MathF.Log((float)side.OwnFrameCounts[own] / side.OtherFrameCounts[rival]), sum);
                }

                LogDomain.Exp(sum, 1, PairwiseCoupling.MaxLogOdds, sum);
            }
        }
    }

    /// <summary>
    /// From the same, log p(x | cluster) / p(x | its class). The odds against a cluster add up over the other class's clusters,
    /// and that class cancels between clusters, so within a class a cluster's posterior goes as one over that sum.
    /// </summary>
    public void ComputeLogRatios(ReadOnlySpan<float> logOdds, Span<float> clusters)
    {
        Span<float> odds = stackalloc float[Width], total = stackalloc float[Width];
        foreach (Side side in (ReadOnlySpan<Side>)[new(this, true), new(this, false)])
        {
            total.Clear();
            for (int own = 0; own < side.OwnFrameCounts.Length; own++)
            {
                Span<float> sum = side.ClusterRow(clusters, own);
                sum.Clear();
                for (int rival = 0; rival < side.OtherFrameCounts.Length; rival++)
                {
                    LogDomain.Exp(side.LogOddsRow(logOdds, own, rival), side.Sign, PairwiseCoupling.MaxLogOdds, odds);
                    TensorPrimitives.Add(sum, odds, sum);
                }

                TensorPrimitives.Reciprocal(sum, sum);
                TensorPrimitives.Add(total, sum, total);
            }

            TensorPrimitives.Divide(total, side.OwnFrameCounts.Sum(), total);
            for (int own = 0; own < side.OwnFrameCounts.Length; own++)
            {
                Span<float> ratio = side.ClusterRow(clusters, own);
                TensorPrimitives.Divide(ratio, total, ratio);
                TensorPrimitives.Divide(ratio, side.OwnFrameCounts[own], ratio);
                TensorPrimitives.Log(ratio, ratio);
            }
        }
    }

    // The pair as one of its classes sees it.
    private readonly record struct Side(ContextClassPair Pair, bool IsPositive)
    {
        public int[] OwnFrameCounts => IsPositive ? Pair.PositiveFrameCounts : Pair.NegativeFrameCounts;

        public int[] OtherFrameCounts => IsPositive ? Pair.NegativeFrameCounts : Pair.PositiveFrameCounts;

        public float Sign => IsPositive ? 1 : -1;

        public Span<float> ClusterRow(Span<float> clusters, int own) =>
            clusters.Slice(((IsPositive ? 0 : OtherFrameCounts.Length) + own) * Width, Width);

        public ReadOnlySpan<float> LogOddsRow(ReadOnlySpan<float> logOdds, int own, int rival) =>
            logOdds.Slice((IsPositive ? (own * OtherFrameCounts.Length) + rival : (rival * OwnFrameCounts.Length) + own) * Width, Width);
    }
}
