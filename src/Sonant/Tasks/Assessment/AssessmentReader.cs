using System.Text.Json;
using System.Text.Json.Serialization;
using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>Reads assessments from the JSON that <see cref="AssessmentFile"/> writes, or from a table of ratings.</summary>
internal static partial class AssessmentReader
{
    private static readonly AssessmentSchema Schema = new(new JsonSerializerOptions
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        {
            new JsonStringEnumConverter<WordVerdict>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false),
            new JsonStringEnumConverter<ReadingVerdict>(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false),
        },
    });

    public static UtteranceAssessment[] Read(string path)
    {
        string text = TextFile.ReadAll(path);
        bool isJson = text.AsSpan().TrimStart().StartsWith('{');
        return isJson ? FromJson(path, text) : FromRatings(RatingFile.Load(path));
    }

    private static UtteranceAssessment[] FromJson(string path, string text)
    {
        const string Fix = "give the JSON that 'sonant assess' writes";
        try
        {
            Document document = JsonSerializer.Deserialize(text, Schema.Document)!;
            if (document.Version != AssessmentFile.JsonVersion || document.Utterances.Contains(null))
            {
                throw new InputException(path, "the file is not a list of assessments of version 1", Fix);
            }

            return Array.ConvertAll(document.Utterances, reading => reading.ToAssessment());
        }
        catch (JsonException error)
        {
            string cause = $"the JSON is malformed at {error.Path}, or a value there is missing or out of range";
            throw new InputException(new Problem(path, cause, Fix, (int?)error.LineNumber + 1), error);
        }
    }

    private static UtteranceAssessment[] FromRatings(IReadOnlyList<RatedWord> ratings) =>
    [
        .. ratings.GroupBy(word => word.Utterance).Select(words =>
            new UtteranceAssessment(
                words.Key, Duration: 0, ReadingVerdict.Read, [.. words.Select(FromRating)], IsCalibrated: true)),
    ];

    private static AssessedWord FromRating(RatedWord word)
    {
        WordVerdict verdict = word.Score switch
        {
            null => WordVerdict.Unknown,
            >= PronunciationAgreement.MinCorrectRating => WordVerdict.Accepted,
            _ => WordVerdict.Rejected,
        };
        AssessedPhone[] phones =
            [.. word.Phones.Zip(word.PhoneScores, (phone, score) => new AssessedPhone(phone, Start: 0, End: 0, score, null))];
        return new AssessedWord(word.Word, Start: 0, End: 0, word.Score, verdict, phones) { Index = word.Index };
    }

    /// <summary>The root of the JSON. The property names here and in <see cref="Reading"/> are the file's keys.</summary>
    private sealed record Document(int Version, Reading[] Utterances);

    /// <summary>One utterance of the JSON, without the totals that can be computed from its words.</summary>
    private sealed record Reading(string Id, double Duration, ReadingVerdict Verdict, bool Calibrated, AssessedWord[] Words)
        : IJsonOnDeserialized
    {
        // Values are checked during deserialisation, so that the serialiser adds the JSON path and line to the exception.
        public void OnDeserialized()
        {
            if (!IsValidInterval(0, Duration) || Words.Length == 0 || !Words.All(IsValidWord))
            {
                throw new JsonException();
            }
        }

        public UtteranceAssessment ToAssessment() =>
            new(Id, Duration, Verdict, [.. Words.Select((word, index) => word with { Index = index })], Calibrated);

        private static bool IsValidWord(AssessedWord? word) =>
            word is { Score: null or (>= 0 and <= PronunciationScores.MaxWordScore) }
            && IsValidInterval(word.Start, word.End)
            && word.Phones.All(IsValidPhone);

        private static bool IsValidPhone(AssessedPhone? phone) =>
            phone is { Score: >= 0 and <= PronunciationScores.MaxPhoneScore } && IsValidInterval(phone.Start, phone.End);

        private static bool IsValidInterval(double start, double end) =>
            start >= 0 && end >= start && AnnotationFields.IsValidTime(end);
    }

    /// <summary>The source-generated serialiser of a <see cref="AssessmentReader.Document"/>.</summary>
    [JsonSerializable(typeof(Document))]
    private sealed partial class AssessmentSchema : JsonSerializerContext;
}
