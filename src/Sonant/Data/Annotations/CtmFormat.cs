using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>NIST's time-marked format: <c>id channel start duration label [confidence]</c>.</summary>
internal static class CtmFormat
{
    private const int MaxLinesToDetect = 100;

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach (Annotation annotation in annotations)
        {
            string id = AnnotationFields.FormatId(annotation.Id);
            foreach (Interval interval in annotation.Tiers[0].Intervals)
            {
                // Taken from the rounded times, so that start plus duration is exactly the next start.
                string duration = AnnotationFields.FormatSeconds(AnnotationFields.RoundSeconds(interval.End) - AnnotationFields.RoundSeconds(interval.Start));
                string confidence = AnnotationFields.FormatConfidence(interval) is { } text ? " " + text : "";
                writer.Write($"{id} 1 {AnnotationFields.FormatSeconds(interval.Start)} {duration} {AnnotationFields.FormatToken(interval.Label)}{confidence}\n");
            }
        }
    }

    /// <summary>Whether the lines are CTM. Less evidence is needed if the file is <paramref name="hasCtmExtension"/> as one.</summary>
    public static bool Matches(List<TextLine> lines, bool hasCtmExtension)
    {
        string[][] rows = [.. lines.Take(MaxLinesToDetect).Select(line => line.SplitFields())];
        if (hasCtmExtension)
        {
            return rows.Any(row => row.Skip(1).Take(3).Any(LooksNumeric));
        }

        // A transcript of spoken digits has numbers in the same places, but no fractions and no repeated id.
        string[][] timed = [.. rows.Where(row => row.Length >= 5 && LooksNumeric(row[2]) && LooksNumeric(row[3]))];
        return 2 * timed.Length >= rows.Length
            && (timed.Any(row => (row[2] + row[3]).AsSpan().ContainsAny('.', ','))
                || timed.DistinctBy(row => row[0]).Count() < timed.Length);
    }

    /// <summary>A recording with several channels gives an annotation for each, called <c>id-channel</c>.</summary>
    public static IReadOnlyList<Annotation> Read(string path, List<TextLine> lines)
    {
        var annotations = new List<Annotation>();
        foreach (var recording in lines.Select(line => ParseLine(path, line)).GroupBy(row => row.Id))
        {
            var channels = recording.GroupBy(row => row.Channel, row => row.Interval).ToList();
            foreach (IGrouping<string, Interval> channel in channels)
            {
                Tier[] tiers = [new Tier(AnnotationFields.UnnamedTier, AnnotationFields.SortedNonBlank(channel))];
                string id = channels.Count == 1 ? recording.Key : $"{recording.Key}-{channel.Key}";
                annotations.Add(new Annotation(id, AnnotationFields.EndTimeOf(tiers), tiers));
            }
        }

        return annotations;
    }

    private static (string Id, string Channel, Interval Interval) ParseLine(string path, TextLine line)
    {
        const string Fix = "write each line as 'id channel start duration label [confidence]'";
        string[] fields = line.SplitFields();
        if (fields.Length < 5)
        {
            throw new InputException(path, $"the line has {fields.Length} of the five fields that CTM needs", Fix, line.Number);
        }

        double start = AnnotationFields.ParseSeconds(fields[2], path, line.Number);
        double end = AnnotationFields.RoundSeconds(start + AnnotationFields.ParseSeconds(fields[3], path, line.Number));
        string confidence = fields.Length > 5 && !AnnotationFields.IsComment(fields[5]) ? fields[5] : "NA";
        if (!LooksNumeric(confidence) && confidence is not ("NA" or "<NA>" or "-"))
        {
            string cause = $"{AnnotationFields.QuoteForMessage(confidence)} follows the label, and is not a confidence";
            throw new InputException(path, cause, Fix, line.Number);
        }

        Interval interval = AnnotationFields.ParseInterval(AnnotationFields.RoundSeconds(start), end, fields[4], path, line.Number);
        return (fields[0], fields[1], interval with { Confidence = AnnotationFields.ParseConfidence(confidence) });
    }

    // A decimal comma counts, so that such a file is refused as CTM and not misread as a transcript.
    private static bool LooksNumeric(string text) => AnnotationFields.TryParseNumber(text.Replace(',', '.'), out _);
}
