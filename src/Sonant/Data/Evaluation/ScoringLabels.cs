using System.Collections.Frozen;
using System.Text;
using Sonant.Annotations;
using Sonant.Text;

namespace Sonant.Evaluation;

/// <summary>Brings the labels of a tier to the form in which they are compared.</summary>
internal static class ScoringLabels
{
    public const string Silence = "sil";

    // A shorter gap is taken for the rounding of printed times.
    private const double MinGapSeconds = 0.01;

    private static readonly FrozenSet<string> SilenceLabels =
        [Silence, "sp", "spn", "h#", "pau", "epi", "<sil>", "<eps>", "<s>", "</s>"];

    public static bool IsSilence(string label) => SilenceLabels.Contains(label);

    /// <summary>In lower case, with the keyboard's apostrophe and hyphen.</summary>
    public static string Normalize(string label) =>
        Ascii.IsValid(label) ? label.Trim().ToLowerInvariant() : Orthography.ToLowerCase(Orthography.NormalizePunctuation(label.Trim()));

    public static string WithoutStress(string label) => label is [.., var letter, >= '0' and <= '2'] && char.IsLetter(letter)
        ? label[..^1]
        : string.Concat(label.Split('\u02C8', '\u02CC'));

    /// <summary>The intervals with their labels folded. A deleted label is empty; silence is still there.</summary>
    public static IEnumerable<Interval> Fold(IEnumerable<Interval> intervals, ScoringOptions options)
    {
        intervals = intervals.Select(each => each with { Label = Normalize(each.Label) });
        if (options.IgnoreStress)
        {
            intervals = intervals.Select(each => each with { Label = WithoutStress(each.Label) });
        }

        return options.Map?.Apply(intervals) ?? intervals;
    }

    /// <summary>The folded intervals that take part in an alignment.</summary>
    public static Interval[] ScoredIntervals(UtteranceLabels track, ScoringOptions options) =>
    [
        .. Fold(options.KeepSilence ? WithGapsAsSilence(track) : track.Intervals, options)
            .Where(each => each.Label.Length > 0 && (options.KeepSilence || !IsSilence(each.Label))),
    ];

    /// <summary>The scored labels, where one that holds several words, as a sentence in a TextGrid does, gives each.</summary>
    public static string[] TokensOf(UtteranceLabels track, ScoringOptions options) =>
        Array.ConvertAll(TimedTokensOf(track, options), each => each.Label);

    /// <summary>The <see cref="TokensOf"/>, each with the times of the interval that it came from.</summary>
    public static Interval[] TimedTokensOf(UtteranceLabels track, ScoringOptions options)
    {
        IEnumerable<Interval> words = track.Intervals
            .SelectMany(each => AnnotationFields.SplitWords(each.Label), (each, word) => each with { Label = word });
        return ScoredIntervals(track with { Intervals = [.. words] }, options);
    }

    // A gap beside a labelled silence is part of that silence, and adds nothing.
    private static IEnumerable<Interval> WithGapsAsSilence(UtteranceLabels track)
    {
        double reached = 0;
        bool afterSilence = false;
        foreach (Interval interval in track.Intervals)
        {
            bool silent = IsSilence(Normalize(interval.Label));
            if (!silent && GapUntil(interval.Start))
            {
                yield return new Interval(reached, interval.Start, Silence);
            }

            yield return interval;
            (reached, afterSilence) = (Math.Max(reached, interval.End), silent);
        }

        if (GapUntil(track.Duration))
        {
            yield return new Interval(reached, track.Duration, Silence);
        }

        bool GapUntil(double time) => !afterSilence && AnnotationFields.RoundSeconds(time - reached) >= MinGapSeconds;
    }
}
