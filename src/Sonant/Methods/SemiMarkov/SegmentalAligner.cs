using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.SemiMarkov;

/// <summary>
/// Refines an HMM's forced alignment with a semi-Markov model. The phone sequence stays the same, and a Viterbi search chooses
/// the best frame for each boundary near the frame that the HMM found.
/// </summary>
internal static class SegmentalAligner
{
    /// <summary>How far a boundary may move, in frames.</summary>
    public const int MaxBoundaryShift = 8;

    /// <summary>
    /// Returns the alignment with its boundaries moved. The boundaries of the filler and of overlong phones do not move, since
    /// the model cannot score those phones.
    /// </summary>
    /// <param name="alignment">The HMM's alignment.</param>
    /// <param name="scorer">A scorer that has begun the same utterance.</param>
    public static Alignment Refine(Alignment alignment, SegmentScorer scorer)
    {
        AlignedPhone[] phones = alignment.Phones;

        // Boundary i is the start of phone i, and the last boundary is the end of the utterance.
        var candidates = new Candidate[phones.Length + 1][];
        candidates[0] = [new Candidate(Frame: 0, Score: 0, Previous: -1)];
        for (int i = 0; i < phones.Length; i++)
        {
            bool isLast = i == phones.Length - 1;
            bool canEndMove = !isLast && IsScorable(phones[i]) && IsScorable(phones[i + 1]);
            candidates[i + 1] = ScoreEnds(phones[i], candidates[i], canEndMove ? MaxBoundaryShift : 0, scorer);
        }

        // The last boundary has a single candidate, from which the traceback starts.
        var refined = new AlignedPhone[phones.Length];
        int chosen = 0;
        for (int i = phones.Length - 1; i >= 0; i--)
        {
            Candidate end = candidates[i + 1][chosen];
            chosen = end.Previous;
            refined[i] = phones[i] with { Start = candidates[i][chosen].Frame, End = end.Frame };
        }

        return Alignment.WithEqualStateDurations(refined, alignment.StatesPerPhone);
    }

    private static bool IsScorable(AlignedPhone phone) => phone.Phone switch
    {
        PhoneSet.Silence => true,
        PhoneSet.Filler => false,
        _ => phone.End - phone.Start <= LengthRange.MaxSegmentFrames,
    };

    // One step of the search: given the candidates for a phone's start, returns those for its end, in order of frame.
    private static Candidate[] ScoreEnds(AlignedPhone phone, Candidate[] starts, int maxShift, SegmentScorer scorer)
    {
        int label = PhoneLabels.LabelOf(phone.Phone);
        bool isScorable = IsScorable(phone);
        int earliestEnd = Math.Max(1, phone.End - maxShift);
        int latestEnd = Math.Min(scorer.FrameCount, phone.End + maxShift);
        if (isScorable && label != PhoneLabels.Silence)
        {
            // One window then serves every pair of a start and an end.
            scorer.MoveWindowTo(starts[0].Frame, latestEnd);
        }

        var ends = new Candidate[latestEnd - earliestEnd + 1];
        for (int end = earliestEnd; end <= latestEnd; end++)
        {
            var best = new Candidate(end, double.NegativeInfinity, Previous: 0);
            for (int i = 0; i < starts.Length && starts[i].Frame < end; i++)
            {
                double score = starts[i].Score;
                if (isScorable)
                {
                    score += scorer.ScoreOf(new LabelledSegment(label, starts[i].Frame, end));
                }

                if (score > best.Score)
                {
                    best = new Candidate(end, score, Previous: i);
                }
            }

            ends[end - earliestEnd] = best;
        }

        return ends;
    }

    /// <summary>One possible place for a boundary.</summary>
    /// <param name="Frame">The first frame after the boundary.</param>
    /// <param name="Score">The score of the best path up to the boundary.</param>
    /// <param name="Previous">The index of that path's candidate for the boundary before.</param>
    private readonly record struct Candidate(int Frame, double Score, int Previous);
}
