using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>A spoken example, as <see cref="FrameCodes.Transposed"/> gives it.</summary>
internal sealed record Template(Matrix Columns, int Frames);

/// <summary>A stretch of an utterance that is like a query. The cost is a mean distance between frames.</summary>
internal readonly record struct Match(int Utterance, int Start, int End, float Cost);

/// <summary>Finds where the examples of one query together fit a piece of speech. Not thread-safe.</summary>
/// <param name="templates">The examples.</param>
/// <param name="ofPosteriors">True for −log cosine as the distance, and false for 1 − cosine.</param>
/// <param name="isSegmental">Which kind of warping.</param>
internal sealed class Matcher(Template[] templates, bool ofPosteriors, bool isSegmental)
{
    // Examples that end within this many frames of each other have found the same thing.
    private const int Slack = 8;

    // The cosine of posteriors that have nothing in common.
    private const float LeastCosine = 0.005f;

    private readonly Warping warping = new();
    private readonly Matrix distances = new(0, 0), costs = new(0, 0), starts = new(0, 0), fused = new(0, 0);
    private readonly int longest = templates.Max(template => template.Frames);

    /// <summary>The places where the fused cost is least nearby, among those that end in the given frames.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Match> Find(int utterance, FrameCodes speech, int from, int to)
    {
        // The start is a multiple of the band, so that the diagonals do not depend on the pieces.
        int first = Math.Max(0, from - (2 * longest) - Slack - 1) / Warping.Band * Warping.Band;
        int count = Math.Min(speech.Frames, to + Slack + 1) - first;
        costs.Reshape(templates.Length, count);
        starts.Reshape(templates.Length, count);
        for (int example = 0; example < templates.Length; example++)
        {
            Measure(speech, first, count, templates[example].Columns);
            if (isSegmental)
            {
                warping.Segmental(distances, templates[example].Frames, costs[example], starts[example]);
            }
            else
            {
                warping.Subsequence(distances, templates[example].Frames, costs[example], starts[example]);
            }
        }

        List<Match> matches = [];
        ReadOnlySpan<float> cost = Fuse();
        for (int at = from - first; at < to - first; at++)
        {
            if ((at == 0 || cost[at] < cost[at - 1])
                && (at == count - 1 || cost[at] <= cost[at + 1]) && BestNear(at) is var (start, end))
            {
                matches.Add(new Match(utterance, first + start, first + end, cost[at]));
            }
        }

        return matches;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(FrameCodes speech, int first, int count, Matrix template)
    {
        distances.Reshape(count, template.Columns + (2 * Warping.Margin));
        (var floor, var least) =
            (new Vector<float>(LeastCosine), new Vector<float>(ofPosteriors ? MathF.Log(1 + LeastCosine) : 1));
        for (int row = 0; row < count; row++)
        {
            Span<float> values = distances[row].Slice(Warping.Margin, template.Columns);
            speech.Cosines(first + row, template, values);
            foreach (ref Vector<float> cosines in Lanes.Of(values))
            {
                cosines = least - (ofPosteriors ? LogDomain.RoughLog(cosines + floor) : cosines);
            }
        }
    }

    // A soft minimum over the examples, −log mean exp(−cost), of each one's best cost nearby (Zhang and Glass 2009).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Fuse()
    {
        Span<float> sum = fused.Reshape(2, costs.Columns)[0], nearby = fused[1];
        sum.Clear();
        for (int example = 0; example < templates.Length; example++)
        {
            // An example that cannot fit costs as much as any can.
            ReadOnlySpan<float> own = costs[example];
            TensorPrimitives.Min(own, -MathF.Log(LeastCosine), nearby);
            for (int shift = 1; shift <= Math.Min(Slack, own.Length); shift++)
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
    private (int Start, int End)? BestNear(int row)
    {
        (int low, float least, (int, int)? best) = (Math.Max(0, row - Slack), Warping.Unreached, null);
        for (int example = 0; example < templates.Length; example++)
        {
            int end = low + TensorPrimitives.IndexOfMin(costs[example][low..Math.Min(costs.Columns, row + Slack + 1)]);
            if (costs[example, end] < least)
            {
                (least, best) = (costs[example, end], ((int)starts[example, end], end + 1));
            }
        }

        return best;
    }
}
