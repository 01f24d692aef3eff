using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>Writes pronunciation assessments in any <see cref="AssessmentFormat"/>, and reads back JSON and TSV.</summary>
public static class AssessmentFile
{
    /// <summary>A phone's substitute is shown only if the phone scores below this, on the scale from 0 to 2.</summary>
    internal const double ShowSubstituteBelow = 1.5;

    /// <summary>The version of the JSON layout.</summary>
    internal const int JsonVersion = 1;

    private static readonly JsonSerializerOptions JsonOptions =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>Writes assessments as text. A writer can take the TextGrid of only one utterance.</summary>
    public static void Write(TextWriter writer, IReadOnlyList<UtteranceAssessment> utterances, AssessmentFormat format)
    {
        ArgumentNullException.ThrowIfNull(writer);
        switch (format)
        {
            case AssessmentFormat.Json:
                writer.Write(JsonOf(utterances).ToJsonString(JsonOptions) + "\n");
                break;
            case AssessmentFormat.Tsv:
                RatingFile.Write(writer, RatingsOf(utterances));
                break;
            default:
                AnnotationFile.Write(writer, [.. utterances.Select(AssessmentTiers.ToAnnotation)], AnnotationFormat.TextGrid);
                break;
        }
    }

    /// <summary>Saves assessments as one file, which is written completely or not at all, or as a folder of TextGrids.</summary>
    /// <returns>The problems with individual TextGrids. The list is empty for the other formats.</returns>
    /// <exception cref="InputException">The path cannot be written.</exception>
    public static IReadOnlyList<Problem> Save(string path, IReadOnlyList<UtteranceAssessment> utterances, AssessmentFormat format)
    {
        if (format == AssessmentFormat.TextGrid)
        {
            return AnnotationFile.Save(path, [.. utterances.Select(AssessmentTiers.ToAnnotation)], AnnotationFormat.TextGrid);
        }

        AtomicFile.WriteText(path, writer => Write(writer, utterances, format));
        return [];
    }

    /// <summary>
    /// Reads assessments from the JSON format or from a table of ratings. A table has no times, so they are all 0. Its scores
    /// count as calibrated, and a word is accepted if it scores at least 7.
    /// </summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static IReadOnlyList<UtteranceAssessment> Load(string path) => AssessmentReader.Read(path);

    private static IEnumerable<RatedWord> RatingsOf(IEnumerable<UtteranceAssessment> utterances) =>
        from utterance in utterances
        from word in utterance.Words
        select new RatedWord(
            utterance.Id, word.Index, word.Word, [.. word.Phones.Select(phone => phone.Phone)], word.Score,
            [.. word.Phones.Select(phone => phone.Score)]);

    private static JsonObject JsonOf(IReadOnlyList<UtteranceAssessment> utterances) => new()
    {
        ["version"] = JsonVersion,
        ["utterances"] = new JsonArray([.. utterances.Select(JsonOf)]),
    };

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
}
