using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>Reads a TextGrid in Praat's long or short text form. Point tiers and blank intervals are left out.</summary>
internal static class TextGridReader
{
    private const string IntervalTierClass = "IntervalTier";
    private const string PointTierClass = "TextTier";

    /// <summary>What the user is told of a chronological TextGrid, which Praat can convert.</summary>
    public static (string Cause, string Fix) ChronologicalRefusal =>
        ("this is a chronological TextGrid", TextFile.SaveFromPraatFix);

    /// <summary>What the user is told of an ELAN document, which ELAN can convert.</summary>
    public static (string Cause, string Fix) ElanRefusal =>
        ("this is an ELAN document", "in ELAN, use File > Export As > Praat TextGrid");

    /// <summary>Whether the text starts as a Praat text file does.</summary>
    public static bool Matches(string text)
    {
        ReadOnlySpan<char> start = text.AsSpan().TrimStart();
        return start.StartsWith("File type") || start.StartsWith("\"ooTextFile");
    }

    public static bool IsChronological(string text) =>
        text.AsSpan().TrimStart().StartsWith("\"Praat chronological", StringComparison.Ordinal);

    public static bool IsElanDocument(string text) =>
        text.AsSpan().TrimStart().StartsWith('<') && text.Contains("<ANNOTATION_DOCUMENT", StringComparison.Ordinal);

    /// <summary>Parses <paramref name="text"/>, the content of the file at <paramref name="path"/>.</summary>
    /// <exception cref="InputException">The text is malformed, or is not a TextGrid in one of the two forms.</exception>
    public static Annotation Read(string path, string text, string id)
    {
        RejectConvertibleFormats(path, text);
        var scanner = new TextGridScanner(path, text);
        if (!Matches(text) || !scanner.ReadQuoted("the file type").StartsWith("ooTextFile", StringComparison.Ordinal))
        {
            throw scanner.CreateError("this does not start as a TextGrid does", "save it from Praat with 'Save as text file'");
        }

        string objectClass = scanner.ReadQuoted("the object class");
        if (objectClass != "TextGrid")
        {
            throw scanner.CreateError($"this is a Praat object of class {QuoteForMessage(objectClass)}", "name a TextGrid");
        }

        scanner.ReadTime("the start time");
        double end = scanner.ReadTime("the end time");
        bool hasTiers = scanner.ReadFlag("'<exists>'");
        int tierCount = hasTiers ? scanner.ReadCount("the number of tiers") : 0;
        var tiers = new List<Tier>();
        for (int i = 0; i < tierCount; i++)
        {
            if (ReadTier(path, scanner) is { } tier)
            {
                tiers.Add(tier);
            }
        }

        if (!scanner.AtEnd())
        {
            throw scanner.CreateError("the TextGrid goes on past its last tier", "correct its counts of tiers or intervals");
        }

        return new Annotation(id, Math.Max(end, EndTimeOf(tiers)), tiers);
    }

    // A file that is named as a TextGrid may hold one of these formats, and then the user is told how to convert it.
    private static void RejectConvertibleFormats(string path, string text)
    {
        if (IsChronological(text))
        {
            throw new InputException(path, ChronologicalRefusal.Cause, ChronologicalRefusal.Fix);
        }

        if (IsElanDocument(text))
        {
            throw new InputException(path, ElanRefusal.Cause, ElanRefusal.Fix);
        }
    }

    // Returns null for a point tier, after reading past it.
    private static Tier? ReadTier(string path, TextGridScanner scanner)
    {
        string tierClass = scanner.ReadQuoted("a tier's class");
        if (tierClass is not (IntervalTierClass or PointTierClass))
        {
            throw scanner.CreateError($"{QuoteForMessage(tierClass)} is not a class of tier", "use IntervalTier or TextTier");
        }

        bool isPointTier = tierClass == PointTierClass;
        string name = scanner.ReadQuoted("the tier's name").Trim();
        scanner.ReadTime("the tier's start time");
        scanner.ReadTime("the tier's end time");
        int intervalCount = scanner.ReadCount("the tier's size");
        var intervals = new List<Interval>();
        for (int i = 0; i < intervalCount; i++)
        {
            double start = scanner.ReadTime("a time");
            double end = isPointTier ? start : scanner.ReadTime("an end time");
            int line = scanner.Line;
            string label = scanner.ReadQuoted("a label");

            // The times of a blank interval are not checked: one that fills the gap between overlapping labels runs backwards.
            if (!string.IsNullOrWhiteSpace(label))
            {
                intervals.Add(ParseInterval(start, end, label, path, line));
            }
        }

        return isPointTier ? null : new Tier(name, SortedNonBlank(intervals));
    }
}
