using System.Numerics.Tensors;
using Sonant.LargeMargin;
using Sonant.Numerics;

namespace Sonant.SemiMarkov;

/// <summary>Goes back through a finished search for the segments that belong in a lattice.</summary>
internal static class SegmentBeamPruning
{
    /// <summary>
    /// Of the best segment of each label at each end, those on a path within the beam, with their scores. A pause is one segment.
    /// </summary>
    public static List<(LabelledSegment Segment, float Score)> SegmentsWithinBeam(SegmentalViterbi viterbi, PhoneTransitions transitions, float beam)
    {
        // How far the best path that ends a label at a frame falls short of the best of all.
        var shortfalls = new Matrix(viterbi.FrameCount + 1, transitions.LabelCount);
        shortfalls.Values.Fill(float.PositiveInfinity);
        TensorPrimitives.Subtract(viterbi.BestScore, viterbi.ExitScores(viterbi.FrameCount), shortfalls[viterbi.FrameCount]);
        int[] pauseStarts = new int[viterbi.FrameCount + 1];
        for (int end = 2; end <= viterbi.FrameCount; end++)
        {
            bool goesOn = viterbi.BestPredecessor(end - 1, PhoneLabels.Silence) == PhoneLabels.Silence;
            pauseStarts[end] = goesOn ? pauseStarts[end - 1] : end - 1;
        }

        List<(LabelledSegment, float)> kept = [];
        for (int end = viterbi.FrameCount; end > 0; end--)
        {
            for (int label = 0; label < transitions.LabelCount; label++)
            {
                if (shortfalls[end, label] <= beam)
                {
                    bool isPause = label == PhoneLabels.Silence;
                    LabelledSegment segment = isPause ? new(label, pauseStarts[end], end) : viterbi.BestSegmentEndingAt(label, end);
                    float entering = viterbi.EntryScore(segment.Start, label);
                    kept.Add((segment, viterbi.ExitScores(end)[label] - entering));
                    for (int before = isPause ? 1 : 0; before < transitions.LabelCount && segment.Start > 0; before++)
                    {
                        float lost = entering - (viterbi.ExitScores(segment.Start)[before] + transitions.Scores[before, label]);
                        shortfalls[segment.Start, before] = Math.Min(
                            shortfalls[segment.Start, before], shortfalls[end, label] + lost);
                    }
                }
            }
        }

        return kept;
    }
}
