using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Scores the segments of an utterance of any length, by sliding a <see cref="SegmentScoreTable"/> over a window of its frames.
/// The window bounds both the table's memory and the rounding error of its prefix sums. Scoring is fastest when segments are
/// requested in order of time. Not thread-safe.
/// </summary>
internal sealed class SegmentScorer
{
    private const int WindowFrames = 512;

    private readonly EllipsoidScores scores;

    // A pause may be longer than any window, so silence has prefix sums over the whole utterance: element i is the score of a
    // pause over the frames before frame i. The list grows as the window moves forward.
    private readonly StructList<double> silencePrefixSums = new();

    private Matrix features = new(0, 0);
    private int windowStart;
    private int windowEnd;

    public SegmentScorer(SemiMarkovModel model)
    {
        scores = new EllipsoidScores(model.Ellipsoids);
        Table = new SegmentScoreTable(model);
        Table.LoadWeights(model.Weights);
    }

    /// <summary>The table of the current window. It counts frames from the start of the window.</summary>
    public SegmentScoreTable Table { get; }

    /// <summary>The length of the current utterance.</summary>
    public int FrameCount => features.RowCount;

    /// <summary>Starts on the features of a new utterance, and returns this scorer.</summary>
    public SegmentScorer BeginUtterance(Matrix utterance)
    {
        features = utterance;
        windowStart = 0;
        windowEnd = 0;
        silencePrefixSums.Clear();
        silencePrefixSums.Add(0);
        return this;
    }

    /// <summary>
    /// Makes sure that <see cref="Table"/> holds the frames from <paramref name="start"/> up to <paramref name="end"/>. Returns
    /// the frame of the utterance at which the window starts.
    /// </summary>
    public int MoveWindowTo(int start, int end)
    {
        if (start < windowStart || end > windowEnd)
        {
            LoadWindow(start, end);
        }

        return windowStart;
    }

    /// <summary>Returns the score of a phone of any length, or of a whole pause.</summary>
    public double ScoreOf(LabelledSegment segment)
    {
        if (segment.Label != PhoneLabels.Silence)
        {
            MoveWindowTo(segment.Start, segment.End);
            return Table.ScoreOf(new LabelledSegment(segment.Label, segment.Start - windowStart, segment.End - windowStart));
        }

        while (silencePrefixSums.Count <= segment.End)
        {
            int firstUnscoredFrame = silencePrefixSums.Count - 1;
            LoadWindow(firstUnscoredFrame, firstUnscoredFrame + 1);
        }

        return silencePrefixSums[segment.End] - silencePrefixSums[segment.Start];
    }

    private void LoadWindow(int start, int minEnd)
    {
        windowStart = start;
        windowEnd = Math.Min(FrameCount, Math.Max(minEnd, start + WindowFrames));
        scores.Load(features.View.RowRange(windowStart, windowEnd - windowStart));
        Table.LoadFrames(scores, reference: [], margin: default);

        // The sums of silence can be extended only if the window continues from where they stop.
        int firstUnscoredFrame = silencePrefixSums.Count - 1;
        if (firstUnscoredFrame >= windowStart)
        {
            for (int frame = firstUnscoredFrame; frame < windowEnd; frame++)
            {
                var silentFrame = new LabelledSegment(PhoneLabels.Silence, frame - windowStart, frame - windowStart + 1);
                silencePrefixSums.Add(silencePrefixSums[frame] + Table.ScoreOf(silentFrame));
            }
        }
    }
}
