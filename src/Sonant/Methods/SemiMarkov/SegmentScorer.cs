using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Moves a <see cref="SegmentScoreTable"/> along an utterance of any length, which bounds its memory and the size of its sums. It is
/// quickest when asked for segments in order of time. Not thread-safe.
/// </summary>
internal sealed class SegmentScorer
{
    private const int WindowFrames = 512;

    private readonly EllipsoidScores scores;

    // The sum of the scores of silence before each frame, as far as is known.
    private readonly StructList<double> silencePrefixSums = new();
    private Matrix features = new(0, 0);
    private int windowStart, windowEnd;

    public SegmentScorer(SemiMarkovModel model)
    {
        (scores, Table) = (new EllipsoidScores(model.Ellipsoids), new SegmentScoreTable(model));
        Table.LoadWeights(model.Weights);
    }

    public SegmentScoreTable Table { get; }

    public int FrameCount => features.RowCount;

    public SegmentScorer BeginUtterance(Matrix utterance)
    {
        (features, windowStart, windowEnd) = (utterance, 0, 0);
        silencePrefixSums.Clear();
        silencePrefixSums.Add(0);
        return this;
    }

    /// <summary>Makes the table hold these frames, and returns the frame that is its first.</summary>
    public int MoveWindowTo(int start, int end)
    {
        if (start < windowStart || end > windowEnd)
        {
            (windowStart, windowEnd) = (start, Math.Min(FrameCount, Math.Max(end, start + WindowFrames)));
            scores.Load(features.View.RowRange(windowStart, windowEnd - windowStart));
            Table.LoadFrames(scores, [], default);
            for (int frame = silencePrefixSums.Count - 1; frame >= windowStart && frame < windowEnd; frame++)
            {
                silencePrefixSums.Add(silencePrefixSums[frame] + Table.ScoreOf(new LabelledSegment(PhoneLabels.Silence, frame - windowStart, frame - windowStart + 1)));
            }
        }

        return windowStart;
    }

    /// <summary>The score of a phone of any length, or of a whole pause.</summary>
    public double ScoreOf(LabelledSegment segment)
    {
        if (segment.Label != PhoneLabels.Silence)
        {
            int origin = MoveWindowTo(segment.Start, segment.End);
            return Table.ScoreOf(new LabelledSegment(segment.Label, segment.Start - origin, segment.End - origin));
        }

        while (silencePrefixSums.Count <= segment.End)
        {
            windowEnd = 0;
            MoveWindowTo(silencePrefixSums.Count - 1, silencePrefixSums.Count);
        }

        return silencePrefixSums[segment.End] - silencePrefixSums[segment.Start];
    }
}
