using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>Sonant's own JSON document, which is the one format that keeps everything in the annotations.</summary>
internal static partial class JsonFormat
{
    private const int Version = 1;

    // The JSON is written without System.Text.Json, to put each interval on one line, and because that library escapes every
    // character beyond Unicode's basic plane.
    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        writer.Write($"{{\n  \"version\": {Version},\n  \"utterances\": ");
        WriteArray(writer, annotations, "  ", annotation =>
        {
            writer.Write($"{{\n      \"id\": {Quote(annotation.Id)},\n      \"speaker\": {Quote(annotation.Speaker)},\n");
            writer.Write($"      \"path\": {Quote(annotation.RelativePath)},\n");
            writer.Write($"      \"duration\": {FormatSeconds(annotation.Duration)},\n      \"tiers\": ");
            WriteArray(writer, annotation.Tiers, "      ", tier => WriteTier(writer, tier));
            writer.Write("\n    }");
        });
        writer.Write("\n}\n");
    }

    public static bool Matches(AnnotationSource source) => JsonStartPattern().IsMatch(source.FirstLine);

    /// <summary>Whether an object at any depth has this key. The text is not parsed, and so may be malformed.</summary>
    public static bool HasKey(AnnotationSource source, string key) => Regex.IsMatch(source.Text, $"(?i)\"{key}\"\\s*:");

    /// <summary>Whether the source is JSON with keys, of which none is that of Sonant's list of utterances.</summary>
    public static bool IsForeign(AnnotationSource source) =>
        Matches(source) && HasKey(source, @"\w+") && !HasKey(source, "utterances");

    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        try
        {
            Document document = JsonSerializer.Deserialize(source.Text, Schema.Default.Document)!;
            return Array.ConvertAll(document.Utterances, utterance => utterance.ToAnnotation());
        }
        catch (JsonException error)
        {
            string cause = error.InnerException is InvalidDataException brokenRule
                ? brokenRule.Message
                : $"the JSON is malformed at {error.Path}, or a property there is missing or of the wrong type";
            int? line = (int?)error.LineNumber + 1;
            throw new InputException(new Problem(source.Name, cause, "give JSON as Sonant writes it", line), error);
        }
    }

    private static void WriteTier(TextWriter writer, Tier tier)
    {
        writer.Write($"{{\n          \"name\": {Quote(tier.Name)},\n          \"intervals\": ");
        WriteArray(writer, tier.Intervals, "          ", interval =>
        {
            string times = $"\"start\": {FormatSeconds(interval.Start)}, \"end\": {FormatSeconds(interval.End)}";
            string confidence = FormatConfidence(interval) is { } value ? $", \"confidence\": {value}" : "";
            writer.Write($"{{ {times}, \"label\": {Quote(interval.Label)}{confidence} }}");
        });
        writer.Write("\n        }");
    }

    private static void WriteArray<T>(TextWriter writer, IEnumerable<T> items, string indent, Action<T> write)
    {
        bool hasItems = false;
        foreach (T item in items)
        {
            writer.Write($"{(hasItems ? ',' : '[')}\n{indent}  ");
            write(item);
            hasItems = true;
        }

        writer.Write(hasItems ? $"\n{indent}]" : "[]");
    }

    private static string Quote(string? text) => text is null ? "null" : '"' + EscapePattern().Replace(text, Escape) + '"';

    private static string Escape(Match match) => match.Value[0] switch
    {
        '"' or '\\' => "\\" + match.Value,
        '\n' => "\\n",
        '\t' => "\\t",
        var control => $"\\u{(int)control:x4}",
    };

    // Checks a rule of the schema. The serialiser adds the line number to a JsonException thrown while it reads.
    private static void Require(bool condition, string cause)
    {
        if (!condition)
        {
            throw new JsonException(cause, new InvalidDataException(cause));
        }
    }

    [GeneratedRegex(@"[""\\\x00-\x1F]")]
    private static partial Regex EscapePattern();

    // The pattern excludes a transcript that starts with a noise mark such as "[laughter]" or "{breath}".
    [GeneratedRegex(@"^[\[{]\s*($|[""{}\]])")]
    private static partial Regex JsonStartPattern();

    // The property names of the following records are the document's keys.
    private sealed record Document(UtteranceJson[] Utterances, int Version = JsonFormat.Version) : IJsonOnDeserialized
    {
        public void OnDeserialized()
        {
            Require(Version == JsonFormat.Version, $"the file is of version {Version}, and only {JsonFormat.Version} is known");
            Require(!Array.Exists(Utterances, utterance => utterance is null), "an utterance is null");
        }
    }

    private sealed record UtteranceJson(
        string Id, TierJson[] Tiers, double Duration = 0, string? Speaker = null, string? Path = null) : IJsonOnDeserialized
    {
        public void OnDeserialized()
        {
            Require(IsValidTime(Duration) && Duration >= 0, "the duration is not a time in seconds");
            Require(!Array.Exists(Tiers, tier => tier is null), "a tier is null");
        }

        public Annotation ToAnnotation()
        {
            Tier[] tiers = Array.ConvertAll(Tiers, tier => tier.ToTier());
            double duration = Duration > 0 ? Duration : EndTimeOf(tiers);
            return new Annotation(Id, duration, tiers) { Speaker = Speaker, RelativePath = Path };
        }
    }

    private sealed record TierJson(string Name, IntervalJson[] Intervals) : IJsonOnDeserialized
    {
        public void OnDeserialized() => Require(!Array.Exists(Intervals, interval => interval is null), "an interval is null");

        public Tier ToTier() => new(Name, SortedNonBlank(Intervals.Select(interval => interval.ToInterval())));
    }

    private sealed record IntervalJson(double Start, double End, string Label, double? Confidence = null) : IJsonOnDeserialized
    {
        public void OnDeserialized()
        {
            Require(IsValidTime(Start) && IsValidTime(End), "the start or the end is not a time in seconds");
            Require(End >= Start, "the interval ends before it starts");
        }

        public Interval ToInterval() => new(Start, End, Label.Trim()) { Confidence = Confidence };
    }

    [JsonSerializable(typeof(Document))]
    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true,
        AllowDuplicateProperties = false, AllowTrailingCommas = true, ReadCommentHandling = JsonCommentHandling.Skip)]
    private sealed partial class Schema : JsonSerializerContext;
}
