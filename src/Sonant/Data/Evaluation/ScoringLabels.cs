using System.Collections.Frozen;
using System.Text;
using Sonant.Annotations;
using Sonant.Text;

namespace Sonant.Evaluation;

/// <summary>Brings the labels of a tier to the form in which they are compared: normalised, mapped and filtered.</summary>
internal static class ScoringLabels
{
    /// <summary>The label that a gap gets when silence is scored.</summary>
    public const string Silence = "sil";

    // A shorter gap is put down to the rounding of printed times.
    private const double MinGapSeconds = 0.01;

    private const char IpaPrimaryStress = '\u02C8';
    private const char IpaSecondaryStress = '\u02CC';

    private static readonly FrozenSet<string> SilenceLabels =
        [Silence, "sp", "spn", "h#", "pau", "epi", "<sil>", "<eps>", "<s>", "</s>"];

    /// <summary>Whether a normalised label stands for silence, noise or a sentence boundary.</summary>
    public static bool IsSilence(string label) => SilenceLabels.Contains(label);

    /// <summary>Trims a label and puts it in lower case, with the keyboard's apostrophe and hyphen.</summary>
    public static string Normalize(string label) => Ascii.IsValid(label)
        ? label.Trim().ToLowerInvariant()
        : Orthography.ToLowerCase(DotlessI.ResolveAlone(Orthography.NormalizePunctuation(label.Trim())));

    /// <summary>Removes ARPAbet's stress digit, or the IPA's stress marks.</summary>
    public static string WithoutStress(string label)
    {
        bool hasStressDigit = label is [.., var letter, >= '0' and <= '2'] && char.IsLetter(letter);
        return hasStressDigit ? label[..^1] : string.Concat(label.Split(IpaPrimaryStress, IpaSecondaryStress));
    }

    /// <summary>
    /// Normalises the labels, and applies the options' treatment of stress and their map. A label that the map deletes becomes
    /// empty. Silence is kept.
    /// </summary>
    public static IEnumerable<Interval> Fold(IEnumerable<Interval> intervals, ScoringOptions options)
    {
        IEnumerable<Interval> folded = intervals.Select(interval => interval with { Label = Normalize(interval.Label) });
        if (options.IgnoreStress)
        {
            folded = folded.Select(interval => interval with { Label = WithoutStress(interval.Label) });
        }

        return options.Map?.Apply(folded) ?? folded;
    }

    /// <summary>The folded intervals that take part in an alignment: not deleted, and not silence unless it is kept.</summary>
    public static Interval[] ScoredIntervals(UtteranceLabels labels, ScoringOptions options)
    {
        bool IsScored(Interval interval) => interval.Label.Length > 0 && (options.KeepSilence || !IsSilence(interval.Label));

        IEnumerable<Interval> intervals = options.KeepSilence ? WithGapsAsSilence(labels) : labels.Intervals;
        return [.. Fold(intervals, options).Where(IsScored)];
    }

    /// <summary>The scored labels as tokens. A label of several words, such as a whole sentence, gives one for each.</summary>
    public static string[] TokensOf(UtteranceLabels labels, ScoringOptions options) =>
        Array.ConvertAll(TimedTokensOf(labels, options), token => token.Label);

    /// <summary>
    /// The <see cref="TokensOf"/> both sides of a pair. A word that the two spell differently, in Turkish letter case or in
    /// Persian variants, gets one spelling.
    /// </summary>
    public static (string[] Reference, string[] Hypothesis) TokensToCompare(UtterancePair pair, ScoringOptions options)
    {
        Interval[] reference = WordsOf(pair.Reference);
        Interval[] hypothesis = WordsOf(pair.HypothesisOrEmpty);
        Dictionary<string, string> spellings =
            SpellingVariants.Unify(reference.Concat(hypothesis).Select(word => word.Label), keepCase: false);
        string[] Tokens(UtteranceLabels labels, Interval[] words) =>
            TokensOf(labels with { Intervals = [.. words.Select(word => word with { Label = spellings[word.Label] })] }, options);

        return (Tokens(pair.Reference, reference), Tokens(pair.HypothesisOrEmpty, hypothesis));
    }

    /// <summary>The tokens of <see cref="TokensOf"/>, each with the times of the interval that it came from.</summary>
    public static Interval[] TimedTokensOf(UtteranceLabels labels, ScoringOptions options) =>
        ScoredIntervals(labels with { Intervals = WordsOf(labels) }, options);

    private static Interval[] WordsOf(UtteranceLabels labels) =>
    [
        .. labels.Intervals.SelectMany(
            interval => AnnotationFields.SplitWords(interval.Label), (interval, word) => interval with { Label = word }),
    ];

    // A gap beside a labelled silence is part of that silence, and adds no interval.
    private static IEnumerable<Interval> WithGapsAsSilence(UtteranceLabels labels)
    {
        double coveredUntil = 0;
        bool previousIsSilence = false;
        foreach (Interval interval in labels.Intervals)
        {
            bool isSilence = IsSilence(Normalize(interval.Label));
            if (!isSilence && !previousIsSilence && IsGap(coveredUntil, interval.Start))
            {
                yield return new Interval(coveredUntil, interval.Start, Silence);
            }

            yield return interval;
            coveredUntil = Math.Max(coveredUntil, interval.End);
            previousIsSilence = isSilence;
        }

        if (!previousIsSilence && IsGap(coveredUntil, labels.Duration))
        {
            yield return new Interval(coveredUntil, labels.Duration, Silence);
        }
    }

    private static bool IsGap(double start, double end) => AnnotationFields.RoundSeconds(end - start) >= MinGapSeconds;
}
