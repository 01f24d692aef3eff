using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.Evaluation;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>A stretch that is short enough to look at, with the intervals that reach into it, tier by tier.</summary>
internal sealed record Excerpt(Clip Clip, IReadOnlyList<Tier> Tiers)
{
    /// <summary>In seconds.</summary>
    public const double Longest = 15;

    private const double Usual = 10, Shortest = 4, Margin = 0.25;

    // Two days. Later times are in another unit, and would be cut into millions of excerpts.
    private const double LatestTime = 172_800;

    // In choosing a cut, a pause counts up to this length, and a second's distance from the usual length costs this much of it.
    private const double AmplePause = 0.6, CostOfSecond = 0.04;

    /// <summary>Cuts at pauses, or failing those between labels. Stretches with nothing but silence are left out.</summary>
    public static List<Excerpt> Of(Utterance audio, IReadOnlyList<Tier> tiers, double duration, ICollection<Problem> problems)
    {
        double end = Math.Max(duration, Fields.End(tiers) + Margin);
        if (!(end <= LatestTime))
        {
            problems.Add(Soundtrack.Mismatch(audio, $"its labels run to {end:0} s"));
            return [];
        }

        List<double> cuts = Cuts([.. Pauses(tiers)], end);
        ILookup<int, Interval>[] parts = [.. tiers.Select(tier => ByPiece(tier, cuts))];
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
                    : (Math.Max(cuts[piece], first - Margin), Math.Min(cuts[piece + 1], last + Margin));
                excerpts.Add(new Excerpt(new Clip(audio, from, to) { LabelledUntil = last }, own));
            }
        }

        return excerpts;
    }

    /// <summary>Its heading and its sound. <paramref name="place"/> counts the excerpts in the order of the recordings.</summary>
    public JsonObject Card(int place, Soundtrack soundtrack) => new()
    {
        ["place"] = place,
        ["id"] = PageData.Text(Clip.Utterance.Id),
        ["speaker"] = PageData.Text(Clip.Utterance.Speaker),
        ["clip"] = soundtrack.Describe(Clip),
    };

    // The filler of an unknown word is not scored, but it is speech.
    private static bool IsSpeech(Interval interval) =>
        interval.End > 0 && Labels.Plain(interval.Label) is var label && (label == "spn" || !Labels.IsSilence(label));

    // Where no label goes on, which may be for no time at all. Sentences and other long labels may be cut through.
    private static IEnumerable<(double Start, double End)> Pauses(IReadOnlyList<Tier> tiers)
    {
        double reached = 0;
        foreach (Interval interval in tiers.SelectMany(tier => tier.Intervals)
            .Where(each => IsSpeech(each) && each.Duration < Usual).OrderBy(each => each.Start))
        {
            if (Fields.Round(interval.Start - reached) >= 0)
            {
                yield return (Math.Min(reached, interval.Start), interval.Start);
            }

            reached = Math.Max(reached, interval.End);
        }

        yield return (reached, double.PositiveInfinity);
    }

    // From 0 to the end.
    private static List<double> Cuts((double Start, double End)[] pauses, double end)
    {
        List<double> cuts = [0];
        for (int next = 0; end - cuts[^1] > Longest;)
        {
            double aim = cuts[^1] + Usual, earliest = cuts[^1] + Shortest, latest = Math.Min(cuts[^1] + Longest, end - Shortest);
            while (pauses[next].End < earliest)
            {
                next++;
            }

            (double Time, double Merit) best = (aim, double.NegativeInfinity);
            for (int i = next; i < pauses.Length && pauses[i].Start <= latest; i++)
            {
                double length = pauses[i].End - pauses[i].Start, margin = Math.Min(Margin, length / 2);
                double time = Math.Min(Math.Max(aim, pauses[i].Start + margin), pauses[i].End - margin);
                double merit = Math.Min(length, AmplePause) - (CostOfSecond * Math.Abs(time - aim));
                best = time >= earliest && time <= latest && merit > best.Merit ? (time, merit) : best;
            }

            cuts.Add(best.Time);
        }

        cuts.Add(end);
        return cuts;
    }

    // An interval that only touches a cut, give or take rounding, stays on its own side.
    private static ILookup<int, Interval> ByPiece(Tier tier, List<double> cuts)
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
