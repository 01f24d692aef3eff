using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>A stretch that is short enough to look at, with the intervals that reach into it, tier by tier.</summary>
internal sealed record Excerpt(AudioClip Clip, IReadOnlyList<Tier> Tiers)
{
    /// <summary>In seconds.</summary>
    public const double MaxSeconds = 15;

    private const double TargetSeconds = 10, MinSeconds = 4, MarginSeconds = 0.25;

    // Two days. Later times are in another unit, and would be cut into millions of excerpts.
    private const double MaxEndSeconds = 172_800;

    // In choosing a cut, a pause counts up to this length, and a second's distance from the usual length costs this much of it.
    private const double MaxRewardedPauseSeconds = 0.6, PenaltyPerSecondOffTarget = 0.04;

    /// <summary>Cuts at pauses, or failing those between labels. Stretches with nothing but silence are left out.</summary>
    public static List<Excerpt> Split(Utterance audio, IReadOnlyList<Tier> tiers, double duration, ICollection<Problem> problems)
    {
        double end = Math.Max(duration, AnnotationFields.EndTimeOf(tiers) + MarginSeconds);
        if (!(end <= MaxEndSeconds))
        {
            problems.Add(PageAudio.TimeMismatchProblem(audio, $"its labels run to {end:0} s"));
            return [];
        }

        List<double> cuts = ChooseCutTimes([.. FindPauses(tiers)], end);
        ILookup<int, Interval>[] parts = [.. tiers.Select(tier => GroupByExcerpt(tier, cuts))];
        List<Excerpt> excerpts = [];
        for (int piece = 0; piece + 1 < cuts.Count; piece++)
        {
            Tier[] own = [.. tiers.Zip(parts, (tier, part) => new Tier(tier.Name, [.. part[piece]]))];
            Interval[] speech = [.. own.SelectMany(tier => tier.Intervals).Where(IsSpeech)];
            if (speech.Length > 0)
            {
                double first = speech.Min(each => each.Start), last = Math.Min(cuts[piece + 1], speech.Max(each => each.End));
                (double from, double to) = cuts.Count == 2
                    ? (0, end)
                    : (Math.Max(cuts[piece], first - MarginSeconds), Math.Min(cuts[piece + 1], last + MarginSeconds));
                excerpts.Add(new Excerpt(new AudioClip(audio, from, to) { LastLabelEnd = last }, own));
            }
        }

        return excerpts;
    }

    /// <summary>Its heading and its sound. <paramref name="index"/> counts the excerpts in the order of the recordings.</summary>
    public JsonObject ToCardJson(int index, PageAudio pageAudio) => new()
    {
        ["place"] = index,
        ["id"] = PageJson.Truncate(Clip.Utterance.Id),
        ["speaker"] = PageJson.Truncate(Clip.Utterance.Speaker),
        ["clip"] = pageAudio.ClipToJson(Clip),
    };

    // The filler of an unknown word is not scored, but it is speech.
    private static bool IsSpeech(Interval interval) =>
        interval.End > 0 && ScoringLabels.Normalize(interval.Label) is var label && (label == "spn" || !ScoringLabels.IsSilence(label));

    // Where no label goes on, which may be for no time at all. Sentences and other long labels may be cut through.
    private static IEnumerable<(double Start, double End)> FindPauses(IReadOnlyList<Tier> tiers)
    {
        double reached = 0;
        foreach (Interval interval in tiers.SelectMany(tier => tier.Intervals)
            .Where(each => IsSpeech(each) && each.Duration < TargetSeconds).OrderBy(each => each.Start))
        {
            if (AnnotationFields.RoundSeconds(interval.Start - reached) >= 0)
            {
                yield return (Math.Min(reached, interval.Start), interval.Start);
            }

            reached = Math.Max(reached, interval.End);
        }

        yield return (reached, double.PositiveInfinity);
    }

    // From 0 to the end.
    private static List<double> ChooseCutTimes((double Start, double End)[] pauses, double end)
    {
        List<double> cuts = [0];
        for (int next = 0; end - cuts[^1] > MaxSeconds;)
        {
            double aim = cuts[^1] + TargetSeconds, earliest = cuts[^1] + MinSeconds, latest = Math.Min(cuts[^1] + MaxSeconds, end - MinSeconds);
            while (pauses[next].End < earliest)
            {
                next++;
            }

            (double Time, double Merit) best = (aim, double.NegativeInfinity);
            for (int i = next; i < pauses.Length && pauses[i].Start <= latest; i++)
            {
                double length = pauses[i].End - pauses[i].Start, margin = Math.Min(MarginSeconds, length / 2);
                double time = Math.Min(Math.Max(aim, pauses[i].Start + margin), pauses[i].End - margin);
                double merit = Math.Min(length, MaxRewardedPauseSeconds) - (PenaltyPerSecondOffTarget * Math.Abs(time - aim));
                best = time >= earliest && time <= latest && merit > best.Merit ? (time, merit) : best;
            }

            cuts.Add(best.Time);
        }

        cuts.Add(end);
        return cuts;
    }

    // An interval that only touches a cut, give or take rounding, stays on its own side.
    private static ILookup<int, Interval> GroupByExcerpt(Tier tier, List<double> cuts)
    {
        const double Rounding = 1e-6;
        int PieceAt(double time) => cuts.BinarySearch(time) is var found && found >= 0 ? found : ~found - 1;
        return (
            from interval in tier.Intervals
            let first = PieceAt(interval.Start + Rounding)
            from piece in Enumerable.Range(first, Math.Max(0, PieceAt(interval.End - Rounding) - first) + 1)
            select (piece, interval)).ToLookup(each => each.piece, each => each.interval);
    }
}
