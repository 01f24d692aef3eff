using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>
/// Moves a <see cref="SegmentTable"/> along an utterance of any length, which bounds its memory and the size of its sums. It is
/// quickest when asked for segments in order of time. Not thread-safe.
/// </summary>
internal sealed class SegmentScorer
{
    private const int WindowFrames = 512;

    private readonly EllipsoidScores scores;

    // The sum of the scores of silence before each frame, as far as is known.
    private readonly Growable<double> silence = new();
    private Matrix features = new(0, 0);
    private int first, last;

    public SegmentScorer(SemiMarkovModel model)
    {
        (scores, Table) = (new EllipsoidScores(model.Ellipsoids), new SegmentTable(model));
        Table.LoadWeights(model.Weights);
    }

    public SegmentTable Table { get; }

    public int Frames => features.Rows;

    public SegmentScorer Begin(Matrix utterance)
    {
        (features, first, last) = (utterance, 0, 0);
        silence.Clear();
        silence.Add(0);
        return this;
    }

    /// <summary>Makes the table hold these frames, and returns the frame that is its first.</summary>
    public int Cover(int start, int end)
    {
        if (start < first || end > last)
        {
            (first, last) = (start, Math.Min(Frames, Math.Max(end, start + WindowFrames)));
            scores.Load(features.View.RowRange(first, last - first));
            Table.LoadFrames(scores, [], default);
            for (int frame = silence.Count - 1; frame >= first && frame < last; frame++)
            {
                silence.Add(silence[frame] + Table.ScoreOf(new Segment(PhoneLabels.Silence, frame - first, frame - first + 1)));
            }
        }

        return first;
    }

    /// <summary>The score of a phone of any length, or of a whole pause.</summary>
    public double ScoreOf(Segment segment)
    {
        if (segment.Label != PhoneLabels.Silence)
        {
            int origin = Cover(segment.Start, segment.End);
            return Table.ScoreOf(new Segment(segment.Label, segment.Start - origin, segment.End - origin));
        }

        while (silence.Count <= segment.End)
        {
            last = 0;
            Cover(silence.Count - 1, silence.Count);
        }

        return silence[segment.End] - silence[segment.Start];
    }
}
