using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Sonant.Numerics;

namespace Sonant.Retrieval;

/// <summary>
/// Finds one spoken query in a stretch of speech. It aligns each example of the query to the speech by DTW, fuses the examples'
/// costs at each end frame, and reports the local minima of the fused cost. Not thread-safe.
/// </summary>
/// <param name="templates">The spoken examples of the query.</param>
/// <param name="usesLogCosine">
/// True if the distance between frames is −log cosine, which suits posteriorgrams. False if it is 1 − cosine.
/// </param>
/// <param name="usesSegmentalDtw">True for segmental DTW, and false for unconstrained subsequence DTW.</param>
internal sealed class QueryMatcher(QueryTemplate[] templates, bool usesLogCosine, bool usesSegmentalDtw)
{
    // Paths of different examples that end within this many frames of each other count as the same occurrence.
    private const int EndToleranceFrames = 8;

    // Added to a cosine before its log is taken, so that posteriors with nothing in common are a finite distance apart.
    private const float CosineFloor = 0.005f;

    private readonly SubsequenceDtw dtw = new();
    private readonly int maxTemplateFrames = templates.Max(template => template.FrameCount);

    // The distances between the frames of the speech (rows) and those of the current example (columns).
    private readonly Matrix distances = new(0, 0);

    // Indexed [example, end frame]: the cost of the best path that ends there, and the frame at which that path starts. These
    // frames count from the start of the window that FindMatches aligns.
    private readonly Matrix pathCosts = new(0, 0);
    private readonly Matrix pathStarts = new(0, 0);

    private readonly Matrix fusionBuffer = new(0, 0);

    /// <summary>Returns a match for each local minimum of the fused cost within a range of end frames.</summary>
    /// <param name="utterance">The index to put in the matches.</param>
    /// <param name="speech">The frames of the whole utterance.</param>
    /// <param name="from">The first end frame to consider.</param>
    /// <param name="to">The frame after the last to consider.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<QueryMatch> FindMatches(int utterance, SparseFrames speech, int from, int to)
    {
        // The window holds every path that ends near the range, and a path is at most twice as long as its example. The window
        // starts at a multiple of the band radius, so that the diagonals of segmental DTW do not depend on the range.
        int earliestStart = Math.Max(0, from - (2 * maxTemplateFrames) - EndToleranceFrames - 1);
        int windowStart = earliestStart - (earliestStart % SubsequenceDtw.BandRadius);
        int windowEnd = Math.Min(speech.FrameCount, to + EndToleranceFrames + 1);
        AlignExamples(speech, windowStart, windowEnd - windowStart);

        List<QueryMatch> matches = [];
        ReadOnlySpan<float> costs = FuseExampleCosts();
        for (int frame = from - windowStart; frame < to - windowStart; frame++)
        {
            bool isLocalMinimum = (frame == 0 || costs[frame] < costs[frame - 1])
                && (frame == costs.Length - 1 || costs[frame] <= costs[frame + 1]);
            if (isLocalMinimum && BestPathEndingNear(frame) is (int start, int end))
            {
                matches.Add(new QueryMatch(utterance, windowStart + start, windowStart + end, costs[frame]));
            }
        }

        return matches;
    }

    // Fills pathCosts and pathStarts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AlignExamples(SparseFrames speech, int firstFrame, int frameCount)
    {
        pathCosts.Reshape(templates.Length, frameCount);
        pathStarts.Reshape(templates.Length, frameCount);
        for (int example = 0; example < templates.Length; example++)
        {
            QueryTemplate template = templates[example];
            ComputeDistances(speech, firstFrame, frameCount, template.TransposedFrames);
            if (usesSegmentalDtw)
            {
                dtw.AlignSegmental(distances, template.FrameCount, pathCosts[example], pathStarts[example]);
            }
            else
            {
                dtw.AlignSubsequence(distances, template.FrameCount, pathCosts[example], pathStarts[example]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ComputeDistances(SparseFrames speech, int firstFrame, int frameCount, Matrix transposedTemplate)
    {
        distances.Reshape(frameCount, transposedTemplate.ColumnCount + (2 * SubsequenceDtw.PaddingColumns));
        var floor = new Vector<float>(CosineFloor);

        // A distance is how far the similarity of two frames falls below that of identical frames.
        var maxSimilarity = new Vector<float>(usesLogCosine ? MathF.Log(1 + CosineFloor) : 1);
        for (int row = 0; row < frameCount; row++)
        {
            // The row is filled with cosines, which are then replaced by distances.
            Span<float> rowValues = distances[row].Slice(SubsequenceDtw.PaddingColumns, transposedTemplate.ColumnCount);
            speech.CosineSimilarities(firstFrame + row, transposedTemplate, rowValues);
            foreach (ref Vector<float> values in Simd.AsVectors(rowValues))
            {
                Vector<float> similarity = usesLogCosine ? LogDomain.ApproximateLog(values + floor) : values;
                values = maxSimilarity - similarity;
            }
        }
    }

    // Returns the fused cost at each end frame. It is a soft minimum over the examples, −log mean exp(−cost), of each example's
    // lowest cost within EndToleranceFrames (Zhang and Glass 2009).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> FuseExampleCosts()
    {
        fusionBuffer.Reshape(2, pathCosts.ColumnCount);
        Span<float> fused = fusionBuffer[0];
        Span<float> minNearby = fusionBuffer[1];
        fused.Clear();
        for (int example = 0; example < templates.Length; example++)
        {
            // Costs are capped at the distance of unrelated frames, which is thus the cost where an example has no path.
            ReadOnlySpan<float> costs = pathCosts[example];
            TensorPrimitives.Min(costs, -MathF.Log(CosineFloor), minNearby);
            for (int shift = 1; shift <= Math.Min(EndToleranceFrames, costs.Length); shift++)
            {
                TensorPrimitives.Min(minNearby[shift..], costs[..^shift], minNearby[shift..]);
                TensorPrimitives.Min(minNearby[..^shift], costs[shift..], minNearby[..^shift]);
            }

            for (int frame = 0; frame < fused.Length; frame++)
            {
                fused[frame] += MathF.Exp(-minNearby[frame]) / templates.Length;
            }
        }

        foreach (ref float value in fused)
        {
            value = -MathF.Log(value);
        }

        return fused;
    }

    // Returns the frames of the lowest-cost path of any example that ends within EndToleranceFrames of a frame, or null if no
    // path ends there.
    private (int Start, int End)? BestPathEndingNear(int frame)
    {
        int rangeStart = Math.Max(0, frame - EndToleranceFrames);
        int rangeEnd = Math.Min(pathCosts.ColumnCount, frame + EndToleranceFrames + 1);
        float minCost = SubsequenceDtw.UnreachableCost;
        (int Start, int End)? bestPath = null;
        for (int example = 0; example < templates.Length; example++)
        {
            int lastFrame = rangeStart + TensorPrimitives.IndexOfMin(pathCosts[example][rangeStart..rangeEnd]);
            if (pathCosts[example, lastFrame] < minCost)
            {
                minCost = pathCosts[example, lastFrame];
                bestPath = ((int)pathStarts[example, lastFrame], lastFrame + 1);
            }
        }

        return bestPath;
    }
}
