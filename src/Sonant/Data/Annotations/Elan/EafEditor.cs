using System.Globalization;
using System.Xml.Linq;
using static System.FormattableString;

namespace Sonant.Annotations;

/// <summary>Puts Sonant's tiers into an ELAN document as independent tiers, and leaves everything else as it is.</summary>
internal sealed class EafEditor
{
    private const string LastIdProperty = "lastUsedAnnotationId";

    private readonly EafXml xml;
    private readonly XElement root;
    private readonly List<NewSlot> newSlots = [];

    /// <summary>Adds the header and the list of time slots if the document lacks them.</summary>
    public EafEditor(EafXml xml, XElement root)
    {
        this.xml = xml;
        this.root = root;
        if (root.Element("HEADER") is null)
        {
            var header = new XElement("HEADER", new XAttribute("MEDIA_FILE", ""), new XAttribute("TIME_UNITS", "milliseconds"));
            EafXml.Insert(root, [header], after: ["LICENSE"]);
        }

        if (root.Element("TIME_ORDER") is null)
        {
            EafXml.Insert(root, [new XElement("TIME_ORDER")], after: ["HEADER"]);
        }
    }

    private XElement Header => root.Element("HEADER")!;

    private XElement TimeOrder => root.Element("TIME_ORDER")!;

    /// <summary>Removes the tiers of an earlier run, and adds these.</summary>
    /// <param name="tiers">The tiers, with times on the recording's clock.</param>
    /// <param name="originMilliseconds">The time in the recording at which the document's clock starts.</param>
    public void ReplaceResultTiers(IReadOnlyList<Tier> tiers, double originMilliseconds)
    {
        RemoveResultTiers();
        var names = root.Elements("TIER").Attributes("TIER_ID")
            .Select(id => id.Value.Trim().Normalize())
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        XElement[] added = [.. tiers.Select(tier => CreateTier(tier, names, originMilliseconds))];
        NumberAnnotations(added.SelectMany(EafReader.AnnotationsOf));
        EafXml.Insert(root, added, after: ["TIME_ORDER", "TIER"]);
        MergeSlots();
        if (!root.Elements("LINGUISTIC_TYPE").Attributes("LINGUISTIC_TYPE_ID").Any(id => id.Value == EafFormat.ResultType))
        {
            var type = new XElement(
                "LINGUISTIC_TYPE",
                new XAttribute("GRAPHIC_REFERENCES", false),
                new XAttribute("LINGUISTIC_TYPE_ID", EafFormat.ResultType),
                new XAttribute("TIME_ALIGNABLE", true));
            EafXml.Insert(root, [type], after: ["TIME_ORDER", "TIER", "LINGUISTIC_TYPE"]);
        }
    }

    private static IEnumerable<string> SlotIdsOf(IEnumerable<XElement> tiers) => tiers
        .SelectMany(EafReader.AnnotationsOf)
        .Attributes()
        .Where(attribute => attribute.Name.LocalName is "TIME_SLOT_REF1" or "TIME_SLOT_REF2")
        .Select(attribute => attribute.Value);

    // The number in an id such as a12 or ts7, or 0 for an id of another form.
    private static long NumberOf(string id, string prefix) =>
        id.StartsWith(prefix, StringComparison.Ordinal)
        && long.TryParse(id.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
        && number < long.MaxValue / 2
            ? number
            : 0;

    // A tier stays if the user has made another tier depend on it, or has linked one of its annotations.
    private void RemoveResultTiers()
    {
        HashSet<string> parents = [.. root.Elements("TIER").Attributes("PARENT_REF").Select(name => name.Value)];
        HashSet<string> linked =
            [.. root.Elements("REF_LINK_SET").Elements().Attributes().SelectMany(ids => AnnotationFields.SplitWords(ids.Value))];
        HashSet<XElement> removed =
        [
            .. root.Elements("TIER").Where(tier => EafXml.Optional(tier, "LINGUISTIC_TYPE_REF") == EafFormat.ResultType
                && !parents.Contains(xml.Required(tier, "TIER_ID"))
                && !EafReader.AnnotationsOf(tier).Attributes("ANNOTATION_ID").Any(id => linked.Contains(id.Value))),
        ];
        root.ReplaceNodes(root.Nodes().Where(node => node is not XElement element || !removed.Contains(element)));

        HashSet<string> unusedSlots = [.. SlotIdsOf(removed).Except(SlotIdsOf(root.Elements("TIER")))];
        TimeOrder.ReplaceNodes(TimeOrder.Elements().Where(slot => !unusedSlots.Contains(xml.Required(slot, "TIME_SLOT_ID"))));
    }

    // A tier's annotations may neither overlap nor be empty, once their times are rounded to milliseconds.
    private XElement CreateTier(Tier tier, HashSet<string> takenNames, double originMilliseconds)
    {
        Tier named = tier with { Name = string.IsNullOrWhiteSpace(tier.Name) ? Tier.Words : EafXml.ToLegalText(tier.Name) };
        var element = new XElement(
            "TIER",
            new XAttribute("LINGUISTIC_TYPE_REF", EafFormat.ResultType),
            named.Speaker is { } speaker ? new XAttribute("PARTICIPANT", speaker) : null,
            new XAttribute("TIER_ID", named.ClaimName(takenNames)));
        long previousEnd = 0;
        foreach (Interval interval in tier.Intervals)
        {
            long start = Math.Max(previousEnd, ToMilliseconds(interval.Start));
            long end = ToMilliseconds(interval.End);
            if (end > start)
            {
                element.Add(new XElement("ANNOTATION", CreateAnnotation(start, end, interval.Label)));
                previousEnd = end;
            }
        }

        return element;

        // The schema's times are unsigned 32-bit numbers.
        long ToMilliseconds(double seconds) => uint.CreateSaturating(Math.Round((seconds * 1000) - originMilliseconds));
    }

    // The ids are filled in later. Each annotation has slots of its own, as in the independent tiers that ELAN writes.
    private XElement CreateAnnotation(long start, long end, string label) => new(
        "ALIGNABLE_ANNOTATION",
        new XAttribute("ANNOTATION_ID", ""),
        AddSlot("TIME_SLOT_REF1", start),
        AddSlot("TIME_SLOT_REF2", end),
        new XElement("ANNOTATION_VALUE", EafXml.ToLegalText(label)));

    private XAttribute AddSlot(string referenceName, long time)
    {
        var reference = new XAttribute(referenceName, "");
        newSlots.Add(new NewSlot(time, reference));
        return reference;
    }

    // ELAN numbers the next annotation that the user makes from the property, which must therefore be the highest number.
    private void NumberAnnotations(IEnumerable<XElement> annotations)
    {
        XElement? property = Header.Elements("PROPERTY").FirstOrDefault(each => EafXml.Optional(each, "NAME") == LastIdProperty);
        if (property is null)
        {
            property = new XElement("PROPERTY", new XAttribute("NAME", LastIdProperty));
            Header.Add(property);
        }

        long number = Math.Max(HighestIdNumber("a"), NumberOf(property.Value.Trim(), prefix: ""));
        foreach (XElement annotation in annotations)
        {
            number++;
            annotation.SetAttributeValue("ANNOTATION_ID", Invariant($"a{number}"));
        }

        property.SetValue(number);
    }

    // The document's slots keep their order and their ids, and each new slot goes before the first of them that is later.
    private void MergeSlots()
    {
        var pending = new Queue<NewSlot>(newSlots.OrderBy(slot => slot.Time));
        long number = HighestIdNumber("ts");
        List<XElement> merged = [];
        foreach (XElement slot in TimeOrder.Elements())
        {
            AddNewSlotsBefore(xml.Milliseconds(slot, "TIME_VALUE") ?? 0);
            merged.Add(slot);
        }

        AddNewSlotsBefore(double.PositiveInfinity);
        TimeOrder.ReplaceNodes(merged);

        void AddNewSlotsBefore(double time)
        {
            while (pending.Count > 0 && pending.Peek().Time < time)
            {
                NewSlot slot = pending.Dequeue();
                number++;
                slot.Reference.Value = Invariant($"ts{number}");
                merged.Add(new XElement(
                    "TIME_SLOT", new XAttribute("TIME_SLOT_ID", slot.Reference.Value), new XAttribute("TIME_VALUE", slot.Time)));
            }
        }
    }

    // All the ids of a document must differ, whatever they identify.
    private long HighestIdNumber(string prefix) => root.Descendants().Attributes()
        .Where(attribute => attribute.Name.LocalName.EndsWith("_ID", StringComparison.Ordinal))
        .Select(attribute => NumberOf(attribute.Value, prefix))
        .Append(0)
        .Max();

    /// <summary>A time in milliseconds, and the attribute of the annotation that is to refer to its slot.</summary>
    private sealed record NewSlot(long Time, XAttribute Reference);
}
