using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>The forms in which assessments are written.</summary>
public enum AssessmentFormat
{
    /// <summary>Everything.</summary>
    Json,

    /// <summary>The scores, in the columns of a <see cref="RatingFile"/>.</summary>
    Tsv,

    /// <summary>A TextGrid for each utterance, with tiers of words, phones, their scores and substitutes.</summary>
    TextGrid,
}

/// <summary>Writes and reads assessments (docs/assessment.md).</summary>
public static class AssessmentFile
{
    // A phone below this has its substitute shown.
    internal const double ShowSubstituteBelow = 1.5;

    private static readonly JsonSerializerOptions JsonOptions =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Writes to a stream, which holds only one TextGrid.</summary>
    public static void Write(TextWriter writer, IReadOnlyList<UtteranceAssessment> utterances, AssessmentFormat format)
    {
        ArgumentNullException.ThrowIfNull(writer);
        switch (format)
        {
            case AssessmentFormat.Json:
                var document = new JsonObject { ["version"] = 1, ["utterances"] = new JsonArray([.. utterances.Select(JsonOf)]) };
                writer.Write(document.ToJsonString(JsonOptions) + "\n");
                break;
            case AssessmentFormat.Tsv:
                RatingFile.Write(writer, RatingsOf(utterances));
                break;
            default:
                AnnotationFile.Write(writer, [.. utterances.Select(TiersOf)], AnnotationFormat.TextGrid);
                break;
        }
    }

    /// <summary>Writes a file whole or not at all, or a folder of TextGrids. Returns the problems of single TextGrids.</summary>
    /// <exception cref="InputException">The path cannot be written.</exception>
    public static IReadOnlyList<Problem> Save(string path, IReadOnlyList<UtteranceAssessment> utterances, AssessmentFormat format)
    {
        if (format == AssessmentFormat.TextGrid)
        {
            return AnnotationFile.Save(path, [.. utterances.Select(TiersOf)], AnnotationFormat.TextGrid);
        }

        AtomicFile.WriteText(path, writer => Write(writer, utterances, format));
        return [];
    }

    /// <summary>
    /// Reads the JSON, or a table of ratings. A table has no times, so they are zero; its scores count as calibrated, and its
    /// words are accepted from a score of 7.
    /// </summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<UtteranceAssessment> Load(string path) => AssessmentReader.Read(path);

    private static IEnumerable<RatedWord> RatingsOf(IEnumerable<UtteranceAssessment> utterances) =>
        from utterance in utterances
        from word in utterance.Words
        select new RatedWord(
            utterance.Id, word.Index, word.Word, [.. word.Phones.Select(phone => phone.Phone)], word.Score,
            [.. word.Phones.Select(phone => phone.Score)]);

    private static JsonObject JsonOf(UtteranceAssessment utterance) => new()
    {
        ["id"] = utterance.Id,
        ["duration"] = AnnotationFields.RoundSeconds(utterance.Duration),
        ["verdict"] = MessageText.KebabCase(utterance.Verdict),
        ["reason"] = utterance.Reason,
        ["calibrated"] = utterance.IsCalibrated,
        ["accuracy"] = Math.Round(utterance.Accuracy, 3),
        ["completeness"] = Math.Round(utterance.Completeness, 3),
        ["words_correct_per_minute"] = Math.Round(utterance.WordsCorrectPerMinute, 1),
        ["words"] = new JsonArray([.. utterance.Words.Select(JsonOf)]),
    };

    private static JsonObject JsonOf(AssessedWord word) => new()
    {
        ["word"] = word.Word,
        ["start"] = AnnotationFields.RoundSeconds(word.Start),
        ["end"] = AnnotationFields.RoundSeconds(word.End),
        ["score"] = word.Score,
        ["verdict"] = MessageText.KebabCase(word.Verdict),
        ["mispronunciation"] = word.Mispronunciation,
        ["phones"] = new JsonArray([.. word.Phones.Select(JsonOf)]),
    };

    private static JsonObject JsonOf(AssessedPhone phone) => new()
    {
        ["phone"] = phone.Phone,
        ["start"] = AnnotationFields.RoundSeconds(phone.Start),
        ["end"] = AnnotationFields.RoundSeconds(phone.End),
        ["score"] = phone.Score,
        ["substitute"] = phone.Substitute,
    };

    private static Annotation TiersOf(UtteranceAssessment utterance)
    {
        AssessedWord[] words = [.. utterance.Words.Where(word => word.End > word.Start)];
        Tier OfWords(string name, Func<AssessedWord, FormattableString> label) =>
            new(name, [.. words.Select(word => new Interval(word.Start, word.End, FormattableString.Invariant(label(word))))]);
        AssessedPhone[] phones = [.. words.SelectMany(word => word.Phones)];
        Tier OfPhones(string name, Func<AssessedPhone, string?> label) =>
            new(name, AnnotationFields.SortedNonBlank(phones.Select(phone => new Interval(phone.Start, phone.End, label(phone) ?? ""))));
        string skipped = string.Join(' ', utterance.Words.Except(words).Select(word => word.Word));
        string summary =
            FormattableString.Invariant($"accuracy {utterance.Accuracy:0.0}") + (utterance.IsCalibrated ? "" : " (uncalibrated)")
            + (utterance.Reason is { } reason ? $"; {reason}" : "") + (skipped.Length > 0 ? $"; skipped: {skipped}" : "");
        Tier[] tiers =
        [
            new("utterance", [new Interval(0, utterance.Duration, summary)]),
            OfWords(Tier.Words, word => $"{word.Word}"),
            OfWords("word scores", word => $"{MessageText.KebabCase(word.Verdict)} {word.Score:0.0}"),
            OfPhones(Tier.Phones, phone => phone.Phone),
            OfPhones("phone scores", phone => phone.Score.ToString("0.0", CultureInfo.InvariantCulture)),
            OfPhones("substitutes", phone => phone.Score < ShowSubstituteBelow ? phone.Substitute : null),
        ];
        return new Annotation(utterance.Id, Math.Max(utterance.Duration, 0.01), tiers) { RelativePath = utterance.RelativePath };
    }
}
