using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>
/// Cuts an annotated utterance into excerpts of about ten seconds. Cuts fall in pauses where possible, and otherwise between
/// labels. All times are seconds from the start of the utterance.
/// </summary>
internal static class ExcerptSplitter
{
    private const double TargetSeconds = 10;
    private const double MinSeconds = 4;

    // An excerpt keeps this much silence before its first label and after its last.
    private const double MarginSeconds = 0.25;

    // Two days. A later end means that the times are not in seconds, and would give millions of excerpts.
    private const double MaxEndSeconds = 172_800;

    // A cut scores the length of its pause, up to MaxRewardedPauseSeconds, less a penalty for its distance from the target.
    private const double MaxRewardedPauseSeconds = 0.6;
    private const double PenaltyPerSecondOffTarget = 0.04;

    // An interval that crosses a cut by less than this is taken only to touch it, and stays on its own side.
    private const double CutToleranceSeconds = 1e-6;

    /// <summary>
    /// Returns the excerpts in order of time, without those that hold only silence. If the times cannot be seconds, it returns
    /// none and adds to <paramref name="problems"/>.
    /// </summary>
    public static List<Excerpt> Split(Utterance audio, IReadOnlyList<Tier> tiers, double duration, ICollection<Problem> problems)
    {
        double utteranceEnd = Math.Max(duration, AnnotationFields.EndTimeOf(tiers) + MarginSeconds);
        if (double.IsNaN(utteranceEnd) || utteranceEnd > MaxEndSeconds)
        {
            problems.Add(PageAudio.TimeMismatchProblem(audio, $"its labels run to {utteranceEnd:0} s"));
            return [];
        }

        // Piece i lies between cuts[i] and cuts[i + 1].
        List<double> cuts = ChooseCutTimes([.. FindPauses(tiers)], utteranceEnd);
        int pieceCount = cuts.Count - 1;
        ILookup<int, Interval>[] groupedTiers = [.. tiers.Select(tier => GroupByPiece(tier, cuts))];
        List<Excerpt> excerpts = [];
        for (int piece = 0; piece < pieceCount; piece++)
        {
            Tier[] pieceTiers = [.. tiers.Zip(groupedTiers, (tier, byPiece) => new Tier(tier.Name, [.. byPiece[piece]]))];
            Interval[] speech = [.. pieceTiers.SelectMany(tier => tier.Intervals).Where(IsSpeech)];
            if (speech.Length == 0)
            {
                continue;
            }

            double start = cuts[piece];
            double end = cuts[piece + 1];
            double speechStart = speech.Min(interval => interval.Start);
            double speechEnd = Math.Min(end, speech.Max(interval => interval.End));

            // A short utterance is shown whole, but the pieces of a long one lose the silence at their ends.
            if (pieceCount > 1)
            {
                start = Math.Max(start, speechStart - MarginSeconds);
                end = Math.Min(end, speechEnd + MarginSeconds);
            }

            excerpts.Add(new Excerpt(new AudioClip(audio, start, end) { LastLabelEnd = speechEnd }, pieceTiers));
        }

        return excerpts;
    }

    // Scoring treats "spn", the filler for an unknown word, as silence. Here it counts as speech.
    private static bool IsSpeech(Interval interval)
    {
        string label = ScoringLabels.Normalize(interval.Label);
        return interval.End > 0 && (label == "spn" || !ScoringLabels.IsSilence(label));
    }

    // A pause is a span that no speech label covers, so two labels that touch have a pause of zero length between them.
    // Sentences and other long labels are ignored, since they may be cut through. The last pause never ends.
    private static IEnumerable<Pause> FindPauses(IReadOnlyList<Tier> tiers)
    {
        IEnumerable<Interval> shortLabels = tiers.SelectMany(tier => tier.Intervals)
            .Where(interval => IsSpeech(interval) && interval.Duration < TargetSeconds)
            .OrderBy(interval => interval.Start);
        double coveredUntil = 0;
        foreach (Interval interval in shortLabels)
        {
            if (AnnotationFields.RoundSeconds(interval.Start - coveredUntil) >= 0)
            {
                yield return new Pause(Math.Min(coveredUntil, interval.Start), interval.Start);
            }

            coveredUntil = Math.Max(coveredUntil, interval.End);
        }

        yield return new Pause(coveredUntil, double.PositiveInfinity);
    }

    // Chooses the cuts greedily from left to right. The list begins with 0 and ends with utteranceEnd.
    private static List<double> ChooseCutTimes(Pause[] pauses, double utteranceEnd)
    {
        List<double> cuts = [0];
        int firstPause = 0;
        while (utteranceEnd - cuts[^1] > Excerpt.MaxSeconds)
        {
            double previousCut = cuts[^1];
            double earliest = previousCut + MinSeconds;
            double latest = Math.Min(previousCut + Excerpt.MaxSeconds, utteranceEnd - MinSeconds);
            while (pauses[firstPause].End < earliest)
            {
                firstPause++;
            }

            cuts.Add(BestCutTime(pauses.AsSpan(firstPause), previousCut + TargetSeconds, earliest, latest));
        }

        cuts.Add(utteranceEnd);
        return cuts;
    }

    // Returns the best-scoring time in a pause between earliest and latest, or the target itself if there is no such pause.
    private static double BestCutTime(ReadOnlySpan<Pause> pauses, double target, double earliest, double latest)
    {
        double bestTime = target;
        double bestScore = double.NegativeInfinity;
        for (int i = 0; i < pauses.Length && pauses[i].Start <= latest; i++)
        {
            Pause pause = pauses[i];
            double length = pause.End - pause.Start;
            double margin = Math.Min(MarginSeconds, length / 2);
            double time = Math.Min(Math.Max(target, pause.Start + margin), pause.End - margin);
            double score = Math.Min(length, MaxRewardedPauseSeconds) - (PenaltyPerSecondOffTarget * Math.Abs(time - target));
            if (time >= earliest && time <= latest && score > bestScore)
            {
                bestTime = time;
                bestScore = score;
            }
        }

        return bestTime;
    }

    // An interval that crosses a cut is listed under every piece that it overlaps.
    private static ILookup<int, Interval> GroupByPiece(Tier tier, List<double> cuts)
    {
        List<(int Piece, Interval Interval)> overlaps = [];
        foreach (Interval interval in tier.Intervals)
        {
            int firstPiece = PieceAt(interval.Start + CutToleranceSeconds, cuts);
            int lastPiece = Math.Max(firstPiece, PieceAt(interval.End - CutToleranceSeconds, cuts));
            for (int piece = firstPiece; piece <= lastPiece; piece++)
            {
                overlaps.Add((piece, interval));
            }
        }

        return overlaps.ToLookup(overlap => overlap.Piece, overlap => overlap.Interval);
    }

    // Returns the index of the last cut that is not after the time.
    private static int PieceAt(double time, List<double> cuts)
    {
        int index = cuts.BinarySearch(time);
        return index >= 0 ? index : ~index - 1;
    }

    private readonly record struct Pause(double Start, double End);
}
