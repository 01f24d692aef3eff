using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>The JSON document of docs/output-formats.md.</summary>
internal static partial class JsonFormat
{
    private const int Version = 1;

    // Written directly, for an interval a line, and because System.Text.Json escapes every script beyond the basic plane.
    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        writer.Write($"{{\n  \"version\": {Version},\n  \"utterances\": ");
        WriteArray(writer, annotations, "  ", annotation =>
        {
            writer.Write($"{{\n      \"id\": {Quote(annotation.Id)},\n      \"speaker\": {Quote(annotation.Speaker)},\n");
            writer.Write($"      \"path\": {Quote(annotation.RelativePath)},\n");
            writer.Write($"      \"duration\": {AnnotationFields.FormatSeconds(annotation.Duration)},\n      \"tiers\": ");
            WriteArray(writer, annotation.Tiers, "      ", tier => WriteTier(writer, tier));
            writer.Write("\n    }");
        });
        writer.Write("\n}\n");
    }

    public static bool Matches(string firstLine) => JsonStartPattern().IsMatch(firstLine);

    public static IReadOnlyList<Annotation> Read(string path, string text)
    {
        try
        {
            Document document = JsonSerializer.Deserialize(text, Schema.Default.Document)!;
            return Array.ConvertAll(document.Utterances, utterance => utterance.ToAnnotation());
        }
        catch (JsonException error)
        {
            string cause = error.InnerException is InvalidDataException rule
                ? rule.Message
                : $"the JSON is malformed at {error.Path}, or a property there is missing or of the wrong type";
            int? line = (int?)error.LineNumber + 1;
            throw new InputException(new Problem(path, cause, "give JSON as Sonant writes it", line), error);
        }
    }

    private static void WriteTier(TextWriter writer, Tier tier)
    {
        writer.Write($"{{\n          \"name\": {Quote(tier.Name)},\n          \"intervals\": ");
        WriteArray(writer, tier.Intervals, "          ", interval =>
        {
            string times = $"\"start\": {AnnotationFields.FormatSeconds(interval.Start)}, \"end\": {AnnotationFields.FormatSeconds(interval.End)}";
            string confidence = AnnotationFields.FormatConfidence(interval) is { } value ? $", \"confidence\": {value}" : "";
            writer.Write($"{{ {times}, \"label\": {Quote(interval.Label)}{confidence} }}");
        });
        writer.Write("\n        }");
    }

    private static void WriteArray<T>(TextWriter writer, IEnumerable<T> items, string indent, Action<T> write)
    {
        bool any = false;
        foreach (T item in items)
        {
            writer.Write($"{(any ? ',' : '[')}\n{indent}  ");
            write(item);
            any = true;
        }

        writer.Write(any ? $"\n{indent}]" : "[]");
    }

    private static string Quote(string? text) => text is null ? "null" : '"' + EscapePattern().Replace(text, Escape) + '"';

    private static string Escape(Match match) => match.Value[0] switch
    {
        '"' or '\\' => "\\" + match.Value,
        '\n' => "\\n",
        '\t' => "\\t",
        var control => $"\\u{(int)control:x4}",
    };

    // The serialiser adds the line to a JsonException thrown while it reads.
    private static void Require(bool condition, string cause)
    {
        if (!condition)
        {
            throw new JsonException(cause, new InvalidDataException(cause));
        }
    }

    [GeneratedRegex(@"[""\\\x00-\x1F]")]
    private static partial Regex EscapePattern();

    // Not a transcript that starts with a noise mark such as "[laughter]" or "{breath}".
    [GeneratedRegex(@"^[\[{]\s*($|[""{}\]])")]
    private static partial Regex JsonStartPattern();

    private sealed record Document(UtteranceJson[] Utterances, int Version = JsonFormat.Version) : IJsonOnDeserialized
    {
        public void OnDeserialized()
        {
            Require(Version == JsonFormat.Version, $"the file is of version {Version}, and only {JsonFormat.Version} is known");
            Require(!Array.Exists(Utterances, utterance => utterance is null), "an utterance is null");
        }
    }

    private sealed record UtteranceJson(string Id, TierJson[] Tiers, double Duration = 0, string? Speaker = null, string? Path = null)
        : IJsonOnDeserialized
    {
        public void OnDeserialized()
        {
            Require(AnnotationFields.IsValidTime(Duration) && Duration >= 0, "the duration is not a time in seconds");
            Require(!Array.Exists(Tiers, tier => tier is null), "a tier is null");
        }

        public Annotation ToAnnotation()
        {
            Tier[] tiers = Array.ConvertAll(Tiers, tier => tier.ToTier());
            double duration = Duration > 0 ? Duration : AnnotationFields.EndTimeOf(tiers);
            return new Annotation(Id, duration, tiers) { Speaker = Speaker, RelativePath = Path };
        }
    }

    private sealed record TierJson(string Name, IntervalJson[] Intervals) : IJsonOnDeserialized
    {
        public void OnDeserialized() => Require(!Array.Exists(Intervals, interval => interval is null), "an interval is null");

        public Tier ToTier() => new(Name, AnnotationFields.SortedNonBlank(Intervals.Select(interval => interval.ToInterval())));
    }

    private sealed record IntervalJson(double Start, double End, string Label, double? Confidence = null) : IJsonOnDeserialized
    {
        public void OnDeserialized()
        {
            Require(AnnotationFields.IsValidTime(Start) && AnnotationFields.IsValidTime(End), "the start or the end is not a time in seconds");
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
