using Sonant.IO;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>
/// Reads a TextGrid in Praat's long, short or chronological text form. <see cref="TextFile"/> delivers the binary form as the
/// short one. Point tiers and blank intervals are left out.
/// </summary>
internal static class TextGridReader
{
    private const string IntervalTierClass = "IntervalTier";
    private const string PointTierClass = "TextTier";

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
    /// <exception cref="InputException">The text is malformed, or is not a TextGrid in one of the three forms.</exception>
    public static Annotation Read(string path, string text, string id)
    {
        if (IsElanDocument(text))
        {
            throw new InputException(path, ElanRefusal.Cause, ElanRefusal.Fix);
        }

        var scanner = new TextGridScanner(path, text);
        if (IsChronological(text))
        {
            return ReadChronological(path, scanner, id);
        }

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

    // The chronological form has the headers of all tiers, and then every label in order of time, after its tier's number.
    private static Annotation ReadChronological(string path, TextGridScanner scanner, string id)
    {
        scanner.ReadQuoted("the file type");
        scanner.ReadTime("the start time");
        double end = scanner.ReadTime("the end time");
        int tierCount = scanner.ReadCount("the number of tiers");
        var allTiers = new List<TierBeingRead>();
        for (int i = 0; i < tierCount; i++)
        {
            allTiers.Add(ReadTierHeader(scanner));
        }

        while (!scanner.AtEnd())
        {
            int tierNumber = scanner.ReadCount("a tier's number");
            if (tierNumber < 1 || tierNumber > tierCount)
            {
                throw scanner.CreateError($"the TextGrid has no tier {tierNumber}", "correct the number, or the count of tiers");
            }

            ReadLabel(path, scanner, allTiers[tierNumber - 1]);
        }

        List<Tier> tiers = [.. allTiers.Select(tier => tier.ToIntervalTier()).OfType<Tier>()];
        return new Annotation(id, Math.Max(end, EndTimeOf(tiers)), tiers);
    }

    // Returns null for a point tier, after reading past it.
    private static Tier? ReadTier(string path, TextGridScanner scanner)
    {
        TierBeingRead tier = ReadTierHeader(scanner);
        int labelCount = scanner.ReadCount("the tier's size");
        for (int i = 0; i < labelCount; i++)
        {
            ReadLabel(path, scanner, tier);
        }

        return tier.ToIntervalTier();
    }

    private static TierBeingRead ReadTierHeader(TextGridScanner scanner)
    {
        string tierClass = scanner.ReadQuoted("a tier's class");
        if (tierClass is not (IntervalTierClass or PointTierClass))
        {
            throw scanner.CreateError($"{QuoteForMessage(tierClass)} is not a class of tier", "use IntervalTier or TextTier");
        }

        string name = scanner.ReadQuoted("the tier's name").Trim();
        scanner.ReadTime("the tier's start time");
        scanner.ReadTime("the tier's end time");
        return new TierBeingRead(name, IsPointTier: tierClass == PointTierClass, []);
    }

    private static void ReadLabel(string path, TextGridScanner scanner, TierBeingRead tier)
    {
        double start = scanner.ReadTime("a time");
        double end = tier.IsPointTier ? start : scanner.ReadTime("an end time");
        int line = scanner.Line;
        string label = scanner.ReadQuoted("a label");

        // The times of a blank interval are not checked: one that fills the gap between overlapping labels runs backwards.
        if (!string.IsNullOrWhiteSpace(label))
        {
            tier.Intervals.Add(ParseInterval(start, end, label, path, line));
        }
    }

    private sealed record TierBeingRead(string Name, bool IsPointTier, List<Interval> Intervals)
    {
        public Tier? ToIntervalTier() => IsPointTier ? null : new Tier(Name, SortedNonBlank(Intervals));
    }
}
