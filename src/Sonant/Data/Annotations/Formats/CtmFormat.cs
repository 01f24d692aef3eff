using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>NIST's time-marked format, with a line for each label: <c>id channel start duration label [confidence]</c>.</summary>
internal static class CtmFormat
{
    private const int MaxLinesToDetect = 100;
    private const int RequiredFieldCount = 5;
    private const string LineFix = "write each line as 'id channel start duration label [confidence]'";

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach (Annotation annotation in annotations)
        {
            (string recording, string channel) = annotation.Channel ?? new RecordingChannel(annotation.Id, "1");
            string source = $"{FormatId(recording)} {channel}";
            foreach (Interval interval in annotation.Tiers[0].Intervals)
            {
                // The duration comes from the rounded times, so that start plus duration is exactly the next start.
                string duration = FormatSeconds(RoundSeconds(interval.End) - RoundSeconds(interval.Start));
                string confidence = FormatConfidence(interval) is { } text ? " " + text : "";
                writer.Write($"{source} {FormatSeconds(interval.Start)} {duration} {FormatToken(interval.Label)}{confidence}\n");
            }
        }
    }

    /// <summary>
    /// Whether the source is CTM. The majority of its lines decides, so that a malformed line is reported and does not change
    /// the format. A file that is named <c>.ctm</c> needs only one number where the channel or a time should be.
    /// </summary>
    public static bool Matches(AnnotationSource source, bool hasCtmExtension)
    {
        string[][] rows = [.. source.Lines.Take(MaxLinesToDetect).Select(line => line.SplitFields())];
        if (rows.Any(fields => fields is [_, _, "*", "*", var label, ..] && CtmAlternations.IsMarker(label)))
        {
            return true;
        }

        if (hasCtmExtension)
        {
            return rows.Any(fields => fields.Skip(1).Take(3).Any(LooksNumeric));
        }

        string[][] timedRows = [.. rows.Where(HasTimes)];
        if (2 * timedRows.Length < rows.Length)
        {
            return false;
        }

        // A transcript of spoken digits has numbers in the same places, but no fractions and no repeated id.
        bool hasFractions = timedRows.Any(fields => (fields[2] + fields[3]).AsSpan().ContainsAny('.', ','));
        bool repeatsId = timedRows.DistinctBy(fields => fields[0]).Count() < timedRows.Length;
        return hasFractions || repeatsId;
    }

    /// <summary>Reads the source. A recording with several channels gives an annotation for each, <c>id-channel</c>.</summary>
    public static IReadOnlyList<Annotation> Read(AnnotationSource source)
    {
        var annotations = new List<Annotation>();
        var alternations = new CtmAlternations(source.Name);
        List<CtmLine> lines = source.Lines.ConvertAll(line => ParseLine(source.Name, line, alternations));
        alternations.ThrowIfOpen();
        foreach (IGrouping<string, CtmLine> recording in lines.GroupBy(line => line.Id))
        {
            var channels = recording.GroupBy(line => line.Channel, line => line.Interval).ToList();
            foreach (IGrouping<string, Interval> channel in channels)
            {
                Tier[] tiers = [new Tier(UnnamedTier, SortedNonBlank(channel))];
                string id = channels.Count == 1 ? recording.Key : $"{recording.Key}-{channel.Key}";
                annotations.Add(new Annotation(id, EndTimeOf(tiers), tiers));
            }
        }

        return annotations;
    }

    private static CtmLine ParseLine(string path, TextLine line, CtmAlternations alternations)
    {
        string[] fields = line.SplitFields();
        if (fields.Length < RequiredFieldCount)
        {
            string cause = $"the line has {fields.Length} of the five fields that CTM needs";
            throw new InputException(path, cause, LineFix, line.Number);
        }

        // A line that is not kept may have * for its times. Its blank interval is dropped later.
        if (!alternations.Keeps(fields[4], line.Number))
        {
            return new CtmLine(fields[0], fields[1], new Interval(0, 0, ""));
        }

        double start = ParseSeconds(fields[2], path, line.Number);
        double duration = ParseSeconds(fields[3], path, line.Number);
        string? afterLabel = fields.ElementAtOrDefault(RequiredFieldCount);
        string confidence = afterLabel is null || IsComment(afterLabel) ? "NA" : afterLabel;
        if (!LooksNumeric(confidence) && confidence is not ("NA" or "<NA>" or "-"))
        {
            string cause = $"{QuoteForMessage(confidence)} follows the label, and is not a confidence";
            throw new InputException(path, cause, LineFix, line.Number);
        }

        Interval interval = ParseInterval(RoundSeconds(start), RoundSeconds(start + duration), fields[4], path, line.Number);
        return new CtmLine(fields[0], fields[1], interval with { Confidence = ParseConfidence(confidence) });
    }

    private static bool HasTimes(string[] fields) =>
        fields.Length >= RequiredFieldCount && LooksNumeric(fields[2]) && LooksNumeric(fields[3]);

    // A decimal comma counts, so that such a file is refused as CTM and not misread as a transcript.
    private static bool LooksNumeric(string text) => TryParseNumber(text.Replace(',', '.'), out _);

    private readonly record struct CtmLine(string Id, string Channel, Interval Interval);
}
