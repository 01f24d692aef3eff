using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>A spoken example, as <see cref="SparseFrames.ToDenseTransposed"/> gives it.</summary>
internal sealed record QueryTemplate(Matrix TransposedFrames, int FrameCount);

/// <summary>A stretch of an utterance that is like a query. The cost is a mean distance between frames.</summary>
internal readonly record struct QueryMatch(int UtteranceIndex, int Start, int End, float Cost);

/// <summary>Finds where the examples of one query together fit a piece of speech. Not thread-safe.</summary>
/// <param name="templates">The examples.</param>
/// <param name="usesLogCosine">True for −log cosine as the distance, and false for 1 − cosine.</param>
/// <param name="usesSegmentalDtw">Which kind of warping.</param>
internal sealed class QueryMatcher(QueryTemplate[] templates, bool usesLogCosine, bool usesSegmentalDtw)
{
    // Examples that end within this many frames of each other have found the same thing.
    private const int EndToleranceFrames = 8;

    // The cosine of posteriors that have nothing in common.
    private const float CosineFloor = 0.005f;

    private readonly SubsequenceDtw dtw = new();
    private readonly Matrix distances = new(0, 0), costs = new(0, 0), starts = new(0, 0), fusionBuffer = new(0, 0);
    private readonly int maxTemplateFrames = templates.Max(template => template.FrameCount);

    /// <summary>The places where the fused cost is least nearby, among those that end in the given frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<QueryMatch> FindMatches(int utterance, SparseFrames speech, int from, int to)
    {
        // The start is a multiple of the band, so that the diagonals do not depend on the pieces.
        int first = Math.Max(0, from - (2 * maxTemplateFrames) - EndToleranceFrames - 1) / SubsequenceDtw.BandRadius * SubsequenceDtw.BandRadius;
        int count = Math.Min(speech.FrameCount, to + EndToleranceFrames + 1) - first;
        costs.Reshape(templates.Length, count);
        starts.Reshape(templates.Length, count);
        for (int example = 0; example < templates.Length; example++)
        {
            ComputeDistances(speech, first, count, templates[example].TransposedFrames);
            if (usesSegmentalDtw)
            {
                dtw.AlignSegmental(distances, templates[example].FrameCount, costs[example], starts[example]);
            }
            else
            {
                dtw.AlignSubsequence(distances, templates[example].FrameCount, costs[example], starts[example]);
            }
        }

        List<QueryMatch> matches = [];
        ReadOnlySpan<float> cost = FuseExampleCosts();
        for (int at = from - first; at < to - first; at++)
        {
            if ((at == 0 || cost[at] < cost[at - 1])
                && (at == count - 1 || cost[at] <= cost[at + 1]) && BestPathEndingNear(at) is var (start, end))
            {
                matches.Add(new QueryMatch(utterance, first + start, first + end, cost[at]));
            }
        }

        return matches;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeDistances(SparseFrames speech, int first, int count, Matrix template)
    {
        distances.Reshape(count, template.ColumnCount + (2 * SubsequenceDtw.PaddingColumns));
        (var floor, var least) =
            (new Vector<float>(CosineFloor), new Vector<float>(usesLogCosine ? MathF.Log(1 + CosineFloor) : 1));
        for (int row = 0; row < count; row++)
        {
            Span<float> values = distances[row].Slice(SubsequenceDtw.PaddingColumns, template.ColumnCount);
            speech.CosineSimilarities(first + row, template, values);
            foreach (ref Vector<float> cosines in Simd.AsVectors(values))
            {
                cosines = least - (usesLogCosine ? LogDomain.ApproximateLog(cosines + floor) : cosines);
            }
        }
    }

    // A soft minimum over the examples, −log mean exp(−cost), of each one's best cost nearby (Zhang and Glass 2009).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> FuseExampleCosts()
    {
        Span<float> sum = fusionBuffer.Reshape(2, costs.ColumnCount)[0], nearby = fusionBuffer[1];
        sum.Clear();
        for (int example = 0; example < templates.Length; example++)
        {
            // An example that cannot fit costs as much as any can.
            ReadOnlySpan<float> own = costs[example];
            TensorPrimitives.Min(own, -MathF.Log(CosineFloor), nearby);
            for (int shift = 1; shift <= Math.Min(EndToleranceFrames, own.Length); shift++)
            {
                TensorPrimitives.Min(nearby[shift..], own[..^shift], nearby[shift..]);
                TensorPrimitives.Min(nearby[..^shift], own[shift..], nearby[..^shift]);
            }

            for (int row = 0; row < sum.Length; row++)
            {
                sum[row] += MathF.Exp(-nearby[row]) / templates.Length;
            }
        }

        foreach (ref float mean in sum)
        {
            mean = -MathF.Log(mean);
        }

        return sum;
    }

    // The rows of the best example's path that ends near this one.
    private (int Start, int End)? BestPathEndingNear(int row)
    {
        (int low, float least, (int, int)? best) = (Math.Max(0, row - EndToleranceFrames), SubsequenceDtw.UnreachableCost, null);
        for (int example = 0; example < templates.Length; example++)
        {
            int end = low + TensorPrimitives.IndexOfMin(costs[example][low..Math.Min(costs.ColumnCount, row + EndToleranceFrames + 1)]);
            if (costs[example, end] < least)
            {
                (least, best) = (costs[example, end], ((int)starts[example, end], end + 1));
            }
        }

        return best;
    }
}
