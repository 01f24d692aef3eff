using System.Globalization;
using Sonant.Annotations;
using Sonant.IO;
using static System.FormattableString;

namespace Sonant.Assessment;

/// <summary>Lays an assessment out as the tiers of an annotation, so that it can be written as a TextGrid.</summary>
internal static class AssessmentTiers
{
    // An annotation needs some length, even when its recording is empty.
    private const double MinSeconds = 0.01;

    public static Annotation ToAnnotation(UtteranceAssessment utterance)
    {
        // A skipped word has no duration, so it appears only in the summary.
        AssessedWord[] words = [.. utterance.Words.Where(word => word.End > word.Start)];
        AssessedPhone[] phones = [.. words.SelectMany(word => word.Phones)];
        Tier[] tiers =
        [
            new("utterance", [new Interval(0, utterance.Duration, Summary(utterance, words))]),
            WordTier(Tier.Words, words, word => word.Word),
            WordTier("word scores", words, word => Invariant($"{MessageText.KebabCase(word.Verdict)} {word.Score:0.0}")),
            PhoneTier(Tier.Phones, phones, phone => phone.Phone),
            PhoneTier("phone scores", phones, phone => phone.Score.ToString("0.0", CultureInfo.InvariantCulture)),
            PhoneTier("substitutes", phones, phone => phone.Score < AssessmentFile.ShowSubstituteBelow ? phone.Substitute : null),
        ];
        double duration = Math.Max(utterance.Duration, MinSeconds);
        return new Annotation(utterance.Id, duration, tiers) { RelativePath = utterance.RelativePath };
    }

    private static Tier WordTier(string name, AssessedWord[] words, Func<AssessedWord, string> labelOf) =>
        new(name, [.. words.Select(word => new Interval(word.Start, word.End, labelOf(word)))]);

    // A phone without a label is left out.
    private static Tier PhoneTier(string name, AssessedPhone[] phones, Func<AssessedPhone, string?> labelOf)
    {
        IEnumerable<Interval> intervals = phones.Select(phone => new Interval(phone.Start, phone.End, labelOf(phone) ?? ""));
        return new Tier(name, AnnotationFields.SortedNonBlank(intervals));
    }

    private static string Summary(UtteranceAssessment utterance, AssessedWord[] spokenWords)
    {
        string summary = Invariant($"accuracy {utterance.Accuracy:0.0}");
        if (!utterance.IsCalibrated)
        {
            summary += " (uncalibrated)";
        }

        if (utterance.Reason is { } reason)
        {
            summary += $"; {reason}";
        }

        string skipped = string.Join(' ', utterance.Words.Except(spokenWords).Select(word => word.Word));
        if (skipped.Length > 0)
        {
            summary += $"; skipped: {skipped}";
        }

        return summary;
    }
}
