namespace Sonant.Annotations;

/// <summary>A tier as Praat has it, with its blank intervals. A point is an interval of no length.</summary>
internal sealed record PraatTier(string Name, bool IsPointTier, List<Interval> Intervals)
{
    private const string PointTierClass = "TextTier";

    /// <summary>Praat's name for the kind of tier.</summary>
    public string Class => IsPointTier ? PointTierClass : "IntervalTier";

    /// <summary>Reads every tier of a TextGrid in any text form, in order to copy it.</summary>
    /// <exception cref="IO.InputException">The text is malformed.</exception>
    public static List<PraatTier> ReadAll(string path, string text)
    {
        // The reader checks the text and words its faults.
        TextGridReader.Read(path, text, id: "");

        var scanner = new TextGridScanner(path, text);
        bool isChronological = TextGridReader.IsChronological(text);
        scanner.ReadQuoted("the file type");
        if (!isChronological)
        {
            scanner.ReadQuoted("the object class");
        }

        SkipTimeDomain(scanner);
        int tierCount = isChronological || scanner.ReadFlag("'<exists>'") ? scanner.ReadCount("the number of tiers") : 0;
        var tiers = new List<PraatTier>();
        for (int i = 0; i < tierCount; i++)
        {
            bool isPointTier = scanner.ReadQuoted("a tier's class") == PointTierClass;
            tiers.Add(new PraatTier(scanner.ReadQuoted("the tier's name"), isPointTier, []));
            SkipTimeDomain(scanner);
            int labelCount = isChronological ? 0 : scanner.ReadCount("the tier's size");
            for (int label = 0; label < labelCount; label++)
            {
                tiers[i].ReadLabel(scanner);
            }
        }

        while (isChronological && !scanner.AtEnd())
        {
            tiers[scanner.ReadCount("a tier's number") - 1].ReadLabel(scanner);
        }

        return [.. tiers.Select(tier => tier with { Intervals = [.. tier.Intervals.OrderBy(interval => interval.Start)] })];
    }

    private static void SkipTimeDomain(TextGridScanner scanner)
    {
        scanner.ReadTime("the start time");
        scanner.ReadTime("the end time");
    }

    private void ReadLabel(TextGridScanner scanner)
    {
        double start = scanner.ReadTime("a time");
        double end = IsPointTier ? start : scanner.ReadTime("an end time");
        Intervals.Add(new Interval(start, end, scanner.ReadQuoted("a label")));
    }
}
