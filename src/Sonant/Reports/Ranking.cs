using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Reports;

/// <summary>Judges excerpts by the best evidence that their annotations hold, and says what that is.</summary>
internal sealed class Ranking
{
    // Seconds. Words that were not said take no time, and still count.
    private const double LeastDoubt = 0.5;

    // Durations from 2.8 times off the usual are coloured, and fully so at 8 times.
    private const double NotableOddness = 1.5, FullOddness = 3;
    private const int OddLabelsCounted = 3, MostDoubtsNamed = 6;

    private readonly bool hasErrors, hasDoubts;

    // Null when there are confidences, which say more.
    private readonly UsualDurations? durations;

    public Ranking(IReadOnlyList<Annotation> annotations)
    {
        IEnumerable<Tier> tiers = annotations.SelectMany(each => each.Tiers);
        hasErrors = tiers.Any(tier => tier.Is(TierNames.Corrections));
        hasDoubts = Of(tiers, Tier.Doubts).Any();
        durations = Judged(tiers).Any() ? null : new UsualDurations(annotations.SelectMany(each => Finest(each.Tiers)));
    }

    public string Title => hasErrors ? "Errors" : "Alignments";

    public string Explanation
    {
        get
        {
            string?[] keys =
            [
                hasErrors ? "the number of errors" : null,
                hasDoubts ? "the time in doubt" : null,
                durations is null ? "the lowest confidence" : "unusual durations, since there are no confidences",
            ];
            return $"The worst come first, by {string.Join(", then by ", keys.OfType<string>())}.";
        }
    }

    public static bool IsDoubted(Excerpt excerpt) => Of(excerpt.Tiers, Tier.Doubts).Any();

    /// <summary>Greater is worse.</summary>
    public (int Errors, double Doubt, double Worst, double Mean) Badness(Excerpt excerpt)
    {
        double[] faults = durations is null
            ? [.. Judged(excerpt.Tiers).Select(each => 1 - each.Confidence!.Value).OrderDescending()]
            : [.. Finest(excerpt.Tiers).Select(durations.Oddness).OrderDescending()];

        // A doubt counts only where it begins, or ten minutes that are not in the text would fill the page.
        return (
            Of(excerpt.Tiers, TierNames.Corrections).Count(),
            Of(excerpt.Tiers, Tier.Doubts).Where(each => Fields.Round(each.Start - excerpt.Clip.Start) >= 0)
                .Sum(each => Math.Max(LeastDoubt, each.Duration)),
            faults.Take(durations is null ? 1 : OddLabelsCounted).Sum(),
            faults.DefaultIfEmpty().Average());
    }

    /// <summary>The places that gave an excerpt its rank, with labels that say why.</summary>
    public IEnumerable<JsonObject> Findings(Excerpt excerpt)
    {
        Interval[] errors = [.. Of(excerpt.Tiers, TierNames.Corrections)];
        IEnumerable<JsonObject> weakest = durations is null
            ? Judged(excerpt.Tiers).OrderBy(each => each.Confidence).Select(each => Finding(each, Judge(each)))
            : Finest(excerpt.Tiers).Where(each => durations.Oddness(each) > NotableOddness).OrderByDescending(durations.Oddness)
                .Select(each => Finding(each, Measure(each)));
        return
        [
            .. errors.Take(1).Select(first => PageData.Mark(first with { Label = Wording.Count(errors.Length, "error") }, 1)),
            .. Of(excerpt.Tiers, Tier.Doubts).Take(MostDoubtsNamed).Select(doubt => PageData.Mark(doubt, 1)),
            .. weakest.Take(1),
        ];

        static JsonObject Finding(Interval interval, (double Alarm, string? Note) verdict) =>
            PageData.Mark(interval with { Label = $"{interval.Label}: {verdict.Note}" }, verdict.Alarm);
    }

    /// <summary>The tiers that have anything in the excerpt, with each interval coloured by what is wrong with it.</summary>
    public JsonArray Tiers(Excerpt excerpt)
    {
        Tier[] finest = TierNames.Finest(excerpt.Tiers);
        return PageData.List(excerpt.Tiers.Where(tier => tier.Intervals.Count > 0), tier =>
            PageData.Tier(tier.Name is Fields.UnnamedTier ? "labels" : tier.Name, PageData.List(tier.Intervals, interval =>
            {
                (double alarm, string? note) = tier.IsRemarks() ? (1, null)
                    : durations is not null && finest.Contains(tier) ? Measure(interval)
                    : Judge(interval);
                return PageData.Mark(interval, alarm, note);
            })));
    }

    private static IEnumerable<Interval> Of(IEnumerable<Tier> tiers, string kind) =>
        tiers.Where(tier => tier.Is(kind)).SelectMany(tier => tier.Intervals);

    private static IEnumerable<Interval> Finest(IReadOnlyList<Tier> tiers) =>
        TierNames.Finest(tiers).SelectMany(tier => tier.Intervals);

    private static IEnumerable<Interval> Judged(IEnumerable<Tier> tiers) =>
        tiers.Where(tier => !tier.IsRemarks()).SelectMany(tier => tier.Intervals).Where(each => each.Confidence is >= 0 and <= 1);

    private static (double Alarm, string? Note) Judge(Interval interval) =>
        interval.Confidence is >= 0 and <= 1 and var value ? (1 - value, Invariant($"confidence {value:0.00}")) : (0, null);

    private (double Alarm, string? Note) Measure(Interval interval) =>
        (durations!.Oddness(interval), durations.Ratio(interval)) is ( > NotableOddness and var oddness, var ratio)
        ? (oddness / FullOddness, Invariant($"{Math.Round(ratio, ratio < 1 ? 2 : 1)} times the usual duration"))
        : (0, null);
}
