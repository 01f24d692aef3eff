using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Reads the JSON of Whisper, WhisperX, faster-whisper, whisper.cpp and Hugging Face's pipeline: a result with a list of
/// segments, a result with only a text, a bare list of segments, or a segment on each line.
/// </summary>
internal static partial class WhisperJsonReader
{
    public static readonly (string Cause, string Fix) OtherJsonRefusal =
        ("the file holds JSON that is neither Whisper's nor Sonant's", "export the transcript as SRT, WebVTT or plain text");

    private const double MillisecondsPerSecond = 1000;

    // The keys of a result's list of segments. "speakers" repeats "chunks" with their speakers, and so comes first.
    private static readonly string[] SegmentListKeys = ["speakers", "segments", "chunks", "transcription"];

    private static readonly JsonReaderOptions Options = new() { AllowMultipleValues = true, AllowTrailingCommas = true };

    /// <summary>Whether the source is JSON with a key <c>text</c>, and without the key <c>tiers</c> of Sonant's own.</summary>
    public static bool Matches(AnnotationSource source) =>
        JsonFormat.Matches(source) && JsonFormat.HasKey(source, "text") && !JsonFormat.HasKey(source, "tiers");

    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        try
        {
            JsonElement[] results = [.. ParseValues(source.Text).SelectMany(ItemsOf)];
            JsonElement[] segments = [.. results.SelectMany(SegmentsOf)];
            Cue[] cues = [.. segments.Select(ToCue).OfType<Cue>()];

            // Several texts of which none has a time are a list of other recordings, such as a manifest.
            if (cues.Length == 0 || (results.Length > 1 && cues.All(cue => cue.Start is null)))
            {
                throw new InputException(source.Name, OtherJsonRefusal.Cause, OtherJsonRefusal.Fix);
            }

            return CueAnnotation.Create(source, cues.Select(WhisperText.Clean));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // InvalidOperationException comes from a string that escapes half of a surrogate pair.
            int? line = (int?)(error as JsonException)?.LineNumber + 1;
            var problem = new Problem(source.Name, "the JSON is malformed or cut short", "export it again", line);
            throw new InputException(problem, error);
        }
    }

    private static List<JsonElement> ParseValues(string text)
    {
        // Python writes NaN and Infinity, which JSON does not allow.
        string json = StringOrNonFinitePattern().Replace(text, match => match.ValueSpan[0] == '"' ? match.Value : "null");
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json), Options);
        List<JsonElement> values = [];
        while (reader.Read())
        {
            values.Add(JsonElement.ParseValue(ref reader));
        }

        return values;
    }

    private static JsonElement[] ItemsOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];

    private static JsonElement[] SegmentsOf(JsonElement result) =>
        SegmentListKeys
            .Select(key => ItemsOf(Property(result, key)))
            .FirstOrDefault(list => list.Any(HasText), defaultValue: [result]);

    private static bool HasText(JsonElement segment) => Property(segment, "text").ValueKind == JsonValueKind.String;

    private static Cue? ToCue(JsonElement segment)
    {
        if (!HasText(segment))
        {
            return null;
        }

        JsonElement speaker = Property(segment, "speaker");
        string name = speaker.ValueKind is JsonValueKind.String or JsonValueKind.Number ? speaker.ToString().Trim() : "";
        string text = Property(segment, "text").GetString()!;
        (double? start, double? end) = TimesOf(segment);

        // Hugging Face's times start again at each window of 30 s, so a chunk can end before it starts.
        return new Cue(name is "" or "?" ? null : name, text, start, end >= start ? end : null);
    }

    private static (double? Start, double? End) TimesOf(JsonElement segment)
    {
        if (ItemsOf(Property(segment, "timestamp")) is [var start, var end])
        {
            return (TimeOf(start), TimeOf(end));
        }

        if (Property(segment, "offsets") is { ValueKind: JsonValueKind.Object } offsets)
        {
            return (
                TimeOf(Property(offsets, "from")) / MillisecondsPerSecond,
                TimeOf(Property(offsets, "to")) / MillisecondsPerSecond);
        }

        return (TimeOf(Property(segment, "start")), TimeOf(Property(segment, "end")));
    }

    private static double? TimeOf(JsonElement value) =>
        AnnotationFields.TryParseNumber(value.ToString(), out double time) && time >= 0 && AnnotationFields.IsValidTime(time)
            ? time
            : null;

    // The result is of the kind Undefined if the value is no object or lacks the key.
    private static JsonElement Property(JsonElement value, string key) =>
        value.ValueKind == JsonValueKind.Object && value.TryGetProperty(key, out JsonElement property) ? property : default;

    // The closing quotation mark is optional, so that a string that lacks it is scanned only once.
    [GeneratedRegex(@"""(?>(?:[^""\\]+|\\.)*)""?|NaN|-?Infinity")]
    private static partial Regex StringOrNonFinitePattern();
}
