using System.Numerics.Tensors;
using Sonant.Numerics;

namespace Sonant.Svm;

/// <summary>Two classes that are each divided into clusters of contexts, with a machine for every pair of those.</summary>
/// <param name="Positive">The class with the lower number.</param>
/// <param name="Negative">The other.</param>
/// <param name="PositiveFrames">The training frames of each of its clusters.</param>
/// <param name="NegativeFrames">Likewise.</param>
internal sealed record ContextPair(int Positive, int Negative, int[] PositiveFrames, int[] NegativeFrames)
{
    private const int Width = Panel.Width;

    /// <summary>They are numbered by positive cluster and then by negative.</summary>
    public int MachineCount => PositiveFrames.Length * NegativeFrames.Length;

    /// <summary>Those of the positive class come first.</summary>
    public int ClusterCount => PositiveFrames.Length + NegativeFrames.Length;

    /// <summary>
    /// From a row of log-odds for each machine, a row for each cluster: the odds against it that the other class gives, which are
    /// the product of those that its clusters give (Bolaños 2008, eq. 6.7). The thesis's machines are balanced, so the clusters'
    /// priors are taken out, and that of the two classes is put in.
    /// </summary>
    public void Products(ReadOnlySpan<float> logOdds, Span<float> clusters)
    {
        foreach (Side side in (ReadOnlySpan<Side>)[new(this, true), new(this, false)])
        {
            float classPrior = MathF.Log((float)side.Rival.Sum() / side.Own.Sum());
            for (int own = 0; own < side.Own.Length; own++)
            {
                Span<float> sum = side.RowOf(clusters, own);
                sum.Fill(classPrior);
                for (int rival = 0; rival < side.Rival.Length; rival++)
                {
                    TensorPrimitives.MultiplyAdd(side.MachineOf(logOdds, own, rival), side.Sign, sum, sum);
                    TensorPrimitives.Add(sum, MathF.Log((float)side.Own[own] / side.Rival[rival]), sum);
                }

                LogDomain.Exp(sum, 1, Coupling.MostLogOdds, sum);
            }
        }
    }

    /// <summary>
    /// From the same, log p(x | cluster) / p(x | its class). The odds against a cluster add up over the other class's clusters,
    /// and that class cancels between clusters, so within a class a cluster's posterior goes as one over that sum.
    /// </summary>
    public void Ratios(ReadOnlySpan<float> logOdds, Span<float> clusters)
    {
        Span<float> odds = stackalloc float[Width], total = stackalloc float[Width];
        foreach (Side side in (ReadOnlySpan<Side>)[new(this, true), new(this, false)])
        {
            total.Clear();
            for (int own = 0; own < side.Own.Length; own++)
            {
                Span<float> sum = side.RowOf(clusters, own);
                sum.Clear();
                for (int rival = 0; rival < side.Rival.Length; rival++)
                {
                    LogDomain.Exp(side.MachineOf(logOdds, own, rival), side.Sign, Coupling.MostLogOdds, odds);
                    TensorPrimitives.Add(sum, odds, sum);
                }

                TensorPrimitives.Reciprocal(sum, sum);
                TensorPrimitives.Add(total, sum, total);
            }

            TensorPrimitives.Divide(total, side.Own.Sum(), total);
            for (int own = 0; own < side.Own.Length; own++)
            {
                Span<float> ratio = side.RowOf(clusters, own);
                TensorPrimitives.Divide(ratio, total, ratio);
                TensorPrimitives.Divide(ratio, side.Own[own], ratio);
                TensorPrimitives.Log(ratio, ratio);
            }
        }
    }

    // The pair as one of its classes sees it.
    private readonly record struct Side(ContextPair Pair, bool IsPositive)
    {
        public int[] Own => IsPositive ? Pair.PositiveFrames : Pair.NegativeFrames;

        public int[] Rival => IsPositive ? Pair.NegativeFrames : Pair.PositiveFrames;

        public float Sign => IsPositive ? 1 : -1;

        public Span<float> RowOf(Span<float> clusters, int own) =>
            clusters.Slice(((IsPositive ? 0 : Rival.Length) + own) * Width, Width);

        public ReadOnlySpan<float> MachineOf(ReadOnlySpan<float> logOdds, int own, int rival) =>
            logOdds.Slice((IsPositive ? (own * Rival.Length) + rival : (rival * Own.Length) + own) * Width, Width);
    }
}
