using System.Text.Json;
using System.Text.Json.Serialization;
using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;

namespace Sonant.Assessment;

/// <summary>Reads assessments back, from their JSON or from a table of ratings.</summary>
internal static partial class AssessmentReader
{
    private static readonly AssessmentSchema Json = new(new JsonSerializerOptions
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
        return text.AsSpan().TrimStart().StartsWith('{') ? FromJson(path, text) : FromRatings(RatingFile.Load(path));
    }

    private static UtteranceAssessment[] FromJson(string path, string text)
    {
        const string Fix = "give the JSON that 'sonant assess' writes";
        try
        {
            Document document = JsonSerializer.Deserialize(text, Json.Document)!;
            return document.Version == 1 && !document.Utterances.Contains(null)
                ? Array.ConvertAll(document.Utterances, each => each.ToAssessment())
                : throw new InputException(path, "the file is not a list of assessments of version 1", Fix);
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
            new UtteranceAssessment(words.Key, 0, ReadingVerdict.Read, [.. words.Select(FromRating)], IsCalibrated: true)),
    ];

    private static AssessedWord FromRating(RatedWord word)
    {
        WordVerdict verdict = word.Score is null ? WordVerdict.Unknown
            : word.Score >= PronunciationAgreement.MinCorrectRating ? WordVerdict.Accepted
            : WordVerdict.Rejected;
        AssessedPhone[] phones =
            [.. word.Phones.Zip(word.PhoneScores, (phone, score) => new AssessedPhone(phone, 0, 0, score, null))];
        return new AssessedWord(word.Word, 0, 0, word.Score, verdict, phones) { Index = word.Index };
    }

    private sealed record Document(int Version, Reading[] Utterances);

    private sealed record Reading(string Id, double Duration, ReadingVerdict Verdict, bool Calibrated, AssessedWord[] Words)
        : IJsonOnDeserialized
    {
        // The serialiser adds the place and the line to a JsonException thrown while it reads.
        public void OnDeserialized()
        {
            if (!(IsValidInterval(0, Duration) && Words.Length > 0 && Words.All(IsValid)))
            {
                throw new JsonException();
            }
        }

        public UtteranceAssessment ToAssessment() =>
            new(Id, Duration, Verdict, [.. Words.Select((word, index) => word with { Index = index })], Calibrated);

        private static bool IsValid(AssessedWord? word) =>
            word is { Score: null or (>= 0 and <= 10) } && IsValidInterval(word.Start, word.End)
            && word.Phones.All(phone => phone is { Score: >= 0 and <= 2 } && IsValidInterval(phone.Start, phone.End));

        private static bool IsValidInterval(double start, double end) => start >= 0 && end >= start && AnnotationFields.IsValidTime(end);
    }

    [JsonSerializable(typeof(Document))]
    private sealed partial class AssessmentSchema : JsonSerializerContext;
}
