using System.Numerics.Tensors;
using Sonant.Margin;
using Sonant.Numerics;

namespace Sonant.Segmental;

/// <summary>Goes back through a finished search for the segments that belong in a lattice.</summary>
internal static class SegmentSweep
{
    /// <summary>
    /// Of the best segment of each label at each end, those on a path within the beam, with their scores. A pause is one segment.
    /// </summary>
    public static List<(Segment Segment, float Score)> Within(SegmentalViterbi viterbi, PhoneTransitions transitions, float beam)
    {
        // How far the best path that ends a label at a frame falls short of the best of all.
        var shortfalls = new Matrix(viterbi.Frames + 1, transitions.Labels);
        shortfalls.Values.Fill(float.PositiveInfinity);
        TensorPrimitives.Subtract(viterbi.Best, viterbi.Ending(viterbi.Frames), shortfalls[viterbi.Frames]);
        int[] pauseStarts = new int[viterbi.Frames + 1];
        for (int end = 2; end <= viterbi.Frames; end++)
        {
            bool goesOn = viterbi.LabelBefore(end - 1, PhoneLabels.Silence) == PhoneLabels.Silence;
            pauseStarts[end] = goesOn ? pauseStarts[end - 1] : end - 1;
        }

        List<(Segment, float)> kept = [];
        for (int end = viterbi.Frames; end > 0; end--)
        {
            for (int label = 0; label < transitions.Labels; label++)
            {
                if (shortfalls[end, label] <= beam)
                {
                    bool isPause = label == PhoneLabels.Silence;
                    Segment segment = isPause ? new(label, pauseStarts[end], end) : viterbi.SegmentOf(label, end);
                    float entering = viterbi.Entering(segment.Start, label);
                    kept.Add((segment, viterbi.Ending(end)[label] - entering));
                    for (int before = isPause ? 1 : 0; before < transitions.Labels && segment.Start > 0; before++)
                    {
                        float lost = entering - (viterbi.Ending(segment.Start)[before] + transitions.Scores[before, label]);
                        shortfalls[segment.Start, before] = Math.Min(
                            shortfalls[segment.Start, before], shortfalls[end, label] + lost);
                    }
                }
            }
        }

        return kept;
    }
}
