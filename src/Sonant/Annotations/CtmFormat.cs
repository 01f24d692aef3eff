using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>NIST's time-marked format: <c>id channel start duration label [confidence]</c>.</summary>
internal static class CtmFormat
{
    private const int LinesSampled = 100;

    public static void Write(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        foreach (Annotation annotation in annotations)
        {
            string id = Fields.Id(annotation.Id);
            foreach (Interval interval in annotation.Tiers[0].Intervals)
            {
                // Taken from the rounded times, so that start plus duration is exactly the next start.
                string duration = Fields.Seconds(Fields.Round(interval.End) - Fields.Round(interval.Start));
                string confidence = Fields.Confidence(interval) is { } text ? " " + text : "";
                writer.Write($"{id} 1 {Fields.Seconds(interval.Start)} {duration} {Fields.Token(interval.Label)}{confidence}\n");
            }
        }
    }

    /// <summary>Whether the lines are CTM. Less evidence is needed if the file is <paramref name="named"/> as one.</summary>
    public static bool Matches(List<TextLine> lines, bool named)
    {
        string[][] rows = [.. lines.Take(LinesSampled).Select(line => line.Fields())];
        if (named)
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
        foreach (var recording in lines.Select(line => Parse(path, line)).GroupBy(row => row.Id))
        {
            var channels = recording.GroupBy(row => row.Channel, row => row.Interval).ToList();
            foreach (IGrouping<string, Interval> channel in channels)
            {
                Tier[] tiers = [new Tier(Fields.UnnamedTier, Fields.Labelled(channel))];
                string id = channels.Count == 1 ? recording.Key : $"{recording.Key}-{channel.Key}";
                annotations.Add(new Annotation(id, Fields.End(tiers), tiers));
            }
        }

        return annotations;
    }

    private static (string Id, string Channel, Interval Interval) Parse(string path, TextLine line)
    {
        const string Fix = "write each line as 'id channel start duration label [confidence]'";
        string[] fields = line.Fields();
        if (fields.Length < 5)
        {
            throw new InputException(path, $"the line has {fields.Length} of the five fields that CTM needs", Fix, line.Number);
        }

        double start = Fields.ParseSeconds(fields[2], path, line.Number);
        double end = Fields.Round(start + Fields.ParseSeconds(fields[3], path, line.Number));
        string confidence = fields.Length > 5 && !Fields.IsComment(fields[5]) ? fields[5] : "NA";
        if (!LooksNumeric(confidence) && confidence is not ("NA" or "<NA>" or "-"))
        {
            string cause = $"{Fields.Shown(confidence)} follows the label, and is not a confidence";
            throw new InputException(path, cause, Fix, line.Number);
        }

        Interval interval = Fields.ParseInterval(Fields.Round(start), end, fields[4], path, line.Number);
        return (fields[0], fields[1], interval with { Confidence = Fields.ParseConfidence(confidence) });
    }

    // A decimal comma counts, so that such a file is refused as CTM and not misread as a transcript.
    private static bool LooksNumeric(string text) => Fields.IsNumber(text.Replace(',', '.'), out _);
}
