using System.Numerics.Tensors;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>
/// Selects the segments for a lattice, by a backward pass over a finished <see cref="SegmentalViterbi"/> search.
/// </summary>
internal static class SegmentBeamPruning
{
    /// <summary>
    /// Returns the segments that lie on a path within <paramref name="beam"/> of the best path, each with its score without the
    /// transition into it. Only the best segment of each label at each end frame is considered. A whole pause is one segment.
    /// </summary>
    public static List<(LabelledSegment Segment, float Score)> SegmentsWithinBeam(
        SegmentalViterbi viterbi, PhoneTransitions transitions, float beam)
    {
        int frameCount = viterbi.FrameCount;
        int[] pauseStarts = FindPauseStarts(viterbi);

        // Indexed [end, label]: how far below the best path is the best complete path on which that label ends at that frame.
        var extraCosts = new Matrix(frameCount + 1, transitions.LabelCount);
        extraCosts.Values.Fill(float.PositiveInfinity);
        TensorPrimitives.Subtract(viterbi.BestScore, viterbi.ExitScores(frameCount), extraCosts[frameCount]);

        List<(LabelledSegment, float)> kept = [];
        for (int end = frameCount; end > 0; end--)
        {
            for (int label = 0; label < transitions.LabelCount; label++)
            {
                float extraCost = extraCosts[end, label];
                if (extraCost <= beam)
                {
                    LabelledSegment segment = label == PhoneLabels.Silence
                        ? new LabelledSegment(label, pauseStarts[end], end)
                        : viterbi.BestSegmentEndingAt(label, end);
                    kept.Add((segment, viterbi.ExitScores(end)[label] - viterbi.EntryScore(segment.Start, label)));
                    if (segment.Start > 0)
                    {
                        UpdatePredecessors(viterbi, transitions, segment, extraCost, extraCosts[segment.Start]);
                    }
                }
            }
        }

        return kept;
    }

    // For each end frame, the frame at which the best pause that ends there starts. The search has pauses as one-frame segments.
    private static int[] FindPauseStarts(SegmentalViterbi viterbi)
    {
        var pauseStarts = new int[viterbi.FrameCount + 1];
        for (int end = 2; end <= viterbi.FrameCount; end++)
        {
            bool continuesPause = viterbi.BestPredecessor(end - 1, PhoneLabels.Silence) == PhoneLabels.Silence;
            pauseStarts[end] = continuesPause ? pauseStarts[end - 1] : end - 1;
        }

        return pauseStarts;
    }

    // Lowers the extra cost of each label that ends where a kept segment starts, if the path through that segment is better.
    private static void UpdatePredecessors(
        SegmentalViterbi viterbi,
        PhoneTransitions transitions,
        LabelledSegment segment,
        float extraCost,
        Span<float> previousCosts)
    {
        float bestEntryScore = viterbi.EntryScore(segment.Start, segment.Label);
        ReadOnlySpan<float> exitScores = viterbi.ExitScores(segment.Start);

        // A whole pause cannot follow another pause.
        int firstLabel = segment.Label == PhoneLabels.Silence ? PhoneLabels.Silence + 1 : 0;
        for (int previous = firstLabel; previous < transitions.LabelCount; previous++)
        {
            float entryCost = bestEntryScore - (exitScores[previous] + transitions.Scores[previous, segment.Label]);
            previousCosts[previous] = Math.Min(previousCosts[previous], extraCost + entryCost);
        }
    }
}
