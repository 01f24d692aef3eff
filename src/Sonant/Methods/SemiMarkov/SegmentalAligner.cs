using Sonant.Decoding;
using Sonant.Hmm;
using Sonant.LargeMargin;

namespace Sonant.SemiMarkov;

/// <summary>The best times for a known phone sequence under a semi-Markov model, near those that an HMM found.</summary>
internal static class SegmentalAligner
{
    /// <summary>How far a boundary may move, in frames.</summary>
    public const int MaxBoundaryShift = 8;

    /// <summary>The edges of the filler and of overlong phones stay, since the model cannot score them.</summary>
    public static Alignment Refine(Alignment alignment, SegmentScorer scorer)
    {
        AlignedPhone[] phones = alignment.Phones;
        bool Stays(int index) => index == phones.Length || phones[index].Phone == PhoneSet.Filler
            || (phones[index].Phone != PhoneSet.Silence && phones[index].End - phones[index].Start > LengthRange.MaxSegmentFrames);

        // For each boundary, its candidates: the frame, the best score up to it, and the candidate before.
        var candidates = new (int Frame, double Score, int From)[phones.Length + 1][];
        candidates[0] = [(0, 0, -1)];
        for (int i = 0; i < phones.Length; i++)
        {
            int reach = Stays(i) || Stays(i + 1) ? 0 : MaxBoundaryShift, label = PhoneLabels.LabelOf(phones[i].Phone);
            int earliest = Math.Max(1, phones[i].End - reach), latest = Math.Min(scorer.FrameCount, phones[i].End + reach);
            if (!Stays(i) && label != PhoneLabels.Silence)
            {
                scorer.MoveWindowTo(candidates[i][0].Frame, latest);
            }

            candidates[i + 1] = new (int, double, int)[latest - earliest + 1];
            for (int end = earliest; end <= latest; end++)
            {
                (int Frame, double Score, int From) best = (end, double.NegativeInfinity, 0);
                for (int from = 0; from < candidates[i].Length && candidates[i][from].Frame < end; from++)
                {
                    (int start, double score, _) = candidates[i][from];
                    score += Stays(i) ? 0 : scorer.ScoreOf(new LabelledSegment(label, start, end));
                    best = score > best.Score ? (end, score, from) : best;
                }

                candidates[i + 1][end - earliest] = best;
            }
        }

        var refined = new AlignedPhone[phones.Length];
        for (int i = phones.Length, chosen = 0; i > 0; i--)
        {
            (int end, _, chosen) = candidates[i][chosen];
            refined[i - 1] = phones[i - 1] with { Start = candidates[i - 1][chosen].Frame, End = end };
        }

        return Alignment.WithEqualStateDurations(refined, alignment.StatesPerPhone);
    }
}
