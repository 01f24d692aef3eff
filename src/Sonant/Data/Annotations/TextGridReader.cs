using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>Reads a TextGrid in Praat's long or short text form. Point tiers and blank intervals are left out.</summary>
internal static class TextGridReader
{
    public static bool Matches(string text) =>
        text.AsSpan().TrimStart() is var start && (start.StartsWith("File type") || start.StartsWith("\"ooTextFile"));

    /// <summary>Throws if the text is of a format that Praat or ELAN can turn into one that is read.</summary>
    public static void RejectConvertibleFormats(string path, string text)
    {
        ReadOnlySpan<char> start = text.AsSpan().TrimStart();
        if (start.StartsWith("\"Praat chronological", StringComparison.Ordinal))
        {
            throw new InputException(path, "this is a chronological TextGrid", TextFile.SaveFromPraatFix);
        }

        if (start.StartsWith('<') && start.Contains("<ANNOTATION_DOCUMENT", StringComparison.Ordinal))
        {
            throw new InputException(path, "this is an ELAN document", "in ELAN, use File > Export As > Praat TextGrid");
        }
    }

    public static Annotation Read(string path, string text, string id)
    {
        RejectConvertibleFormats(path, text);
        var scanner = new TextGridScanner(path, text);
        if (!Matches(text) || !scanner.ReadQuoted("the file type").StartsWith("ooTextFile", StringComparison.Ordinal))
        {
            throw scanner.CreateError("this does not start as a TextGrid does", "save it from Praat with 'Save as text file'");
        }

        if (scanner.ReadQuoted("the object class") is not "TextGrid" and var kind)
        {
            throw scanner.CreateError($"this is a Praat object of class {AnnotationFields.QuoteForMessage(kind)}", "name a TextGrid");
        }

        scanner.ReadTime("the start time");
        double end = scanner.ReadTime("the end time");
        var tiers = new List<Tier>();
        for (int left = scanner.ReadFlag("'<exists>'") ? scanner.ReadCount("the number of tiers") : 0; left > 0; left--)
        {
            if (ReadTier(path, scanner) is { } tier)
            {
                tiers.Add(tier);
            }
        }

        return scanner.AtEnd()
            ? new Annotation(id, Math.Max(end, AnnotationFields.EndTimeOf(tiers)), tiers)
            : throw scanner.CreateError("the TextGrid goes on past its last tier", "correct its counts of tiers or intervals");
    }

    private static Tier? ReadTier(string path, TextGridScanner scanner)
    {
        string kind = scanner.ReadQuoted("a tier's class");
        if (kind is not ("IntervalTier" or "TextTier"))
        {
            throw scanner.CreateError($"{AnnotationFields.QuoteForMessage(kind)} is not a class of tier", "use IntervalTier or TextTier");
        }

        string name = scanner.ReadQuoted("the tier's name").Trim();
        scanner.ReadTime("the tier's start time");
        scanner.ReadTime("the tier's end time");
        var intervals = new List<Interval>();
        for (int left = scanner.ReadCount("the tier's size"); left > 0; left--)
        {
            double start = scanner.ReadTime("a time");
            double end = kind == "TextTier" ? start : scanner.ReadTime("an end time");
            int line = scanner.Line;

            // A blank that fills the gap between two overlapping annotations runs backwards.
            if (scanner.ReadQuoted("a label") is var label && !string.IsNullOrWhiteSpace(label))
            {
                intervals.Add(AnnotationFields.ParseInterval(start, end, label, path, line));
            }
        }

        return kind == "TextTier" ? null : new Tier(name, AnnotationFields.SortedNonBlank(intervals));
    }
}
