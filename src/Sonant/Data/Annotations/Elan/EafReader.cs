using System.Text.RegularExpressions;
using System.Xml.Linq;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>
/// Reads all the tiers of an ELAN document, with times on the recording's clock. A reference annotation takes its parent's times,
/// or an even share of them. Blank annotations are left out.
/// </summary>
internal sealed partial class EafReader
{
    private readonly EafXml xml;
    private readonly EafTimeSlots slots;
    private readonly double originMilliseconds;
    private readonly Dictionary<string, XElement> annotationById;
    private readonly ILookup<string?, XElement> typesByName;
    private readonly Dictionary<XElement, (double Start, double End)> spanByAnnotation = [];

    private EafReader(EafXml xml, XElement root, string path)
    {
        this.xml = xml;
        slots = new EafTimeSlots(xml, root);
        originMilliseconds = EafMedia.OriginOf(xml, EafMedia.FindDescriptor(root, path));
        annotationById = xml.IndexBy(root.Elements("TIER").SelectMany(AnnotationsOf), "ANNOTATION_ID");
        typesByName = root.Elements("LINGUISTIC_TYPE").ToLookup(type => EafXml.Optional(type, "LINGUISTIC_TYPE_ID"));
    }

    /// <summary>Parses <paramref name="text"/>, the content of the file at <paramref name="path"/>.</summary>
    /// <exception cref="IO.InputException">The text is malformed.</exception>
    public static Annotation Read(string path, string text, string id)
    {
        var xml = new EafXml(path);
        XElement root = xml.Parse(text);
        if (root.Element("HEADER") is { } header && EafXml.Optional(header, "TIME_UNITS") is { } units and not "milliseconds")
        {
            throw xml.CreateError(header, $"the TIME_UNITS are {QuoteForMessage(units)}, and must be milliseconds");
        }

        Tier[] tiers = new EafReader(xml, root, path).ReadTiers([.. root.Elements("TIER")]);
        return new Annotation(id, EndTimeOf(tiers), tiers);
    }

    /// <summary>The alignable and reference annotations of a TIER element.</summary>
    public static IEnumerable<XElement> AnnotationsOf(XElement tier) => tier.Elements("ANNOTATION").Elements();

    private static bool IsReference(XElement annotation) => annotation.Name == "REF_ANNOTATION";

    // Parents are read before their dependents, and the result is in the document's order.
    private Tier[] ReadTiers(XElement[] elements)
    {
        Dictionary<string, XElement> tierByName = xml.IndexBy(elements, "TIER_ID");
        ILookup<XElement?, XElement> dependents = elements.ToLookup(
            tier => EafXml.Optional(tier, "PARENT_REF") is null ? null : xml.Follow(tier, "PARENT_REF", tierByName));
        var tierByElement = new Dictionary<XElement, Tier>();
        var queue = new Queue<(XElement Element, ElanTier? Parent)>(dependents[null].Select(tier => (tier, (ElanTier?)null)));
        while (queue.TryDequeue(out (XElement Element, ElanTier? Parent) next))
        {
            Tier tier = ReadTier(next.Element, next.Parent);
            tierByElement[next.Element] = tier;
            foreach (XElement dependent in dependents[next.Element])
            {
                queue.Enqueue((dependent, tier.Elan));
            }
        }

        return
        [
            .. elements.Select(element => tierByElement.GetValueOrDefault(element)
                ?? throw xml.CreateError(element, "the tier's parents form a circle")),
        ];
    }

    private Tier ReadTier(XElement element, ElanTier? parent)
    {
        XElement[] annotations = [.. AnnotationsOf(element)];
        XElement[] alignable = [.. annotations.Where(annotation => !IsReference(annotation))];
        slots.InterpolateTier(alignable);
        foreach (XElement annotation in alignable)
        {
            spanByAnnotation[annotation] = slots.SpanOf(annotation);
        }

        IEnumerable<XElement> references = annotations.Where(IsReference);
        foreach (IGrouping<XElement, XElement> parts in references.GroupBy(ParentOf))
        {
            ShareSpan(parts.Key, InChainOrder([.. parts]));
        }

        string name = xml.Required(element, "TIER_ID").Trim();
        return new Tier(name, SortedNonBlank(annotations.Select(IntervalOf)))
        {
            Elan = Describe(element, name, parent, hasOwnTimes: alignable.Length > 0),
        };
    }

    private XElement ParentOf(XElement reference) => xml.Follow(reference, "ANNOTATION_REF", annotationById);

    // The parts of a symbolic subdivision are ordered by PREVIOUS_ANNOTATION. If that chain is broken, the file's order stands.
    private static List<XElement> InChainOrder(List<XElement> parts)
    {
        if (parts.Count == 1)
        {
            return parts;
        }

        ILookup<string?, XElement> byPrevious = parts.ToLookup(part => EafXml.Optional(part, "PREVIOUS_ANNOTATION"));
        List<XElement> chain = [];
        string? previous = null;
        while (chain.Count < parts.Count && byPrevious[previous].FirstOrDefault() is { } part)
        {
            chain.Add(part);
            previous = EafXml.Optional(part, "ANNOTATION_ID");
        }

        return chain.Distinct().Count() == parts.Count ? chain : parts;
    }

    private void ShareSpan(XElement parent, List<XElement> parts)
    {
        if (!spanByAnnotation.TryGetValue(parent, out (double Start, double End) span))
        {
            throw xml.CreateError(parts[0], "the annotation refers to one that is not in its parent tier");
        }

        double Boundary(int index) => double.Lerp(span.Start, span.End, (double)index / parts.Count);
        foreach ((int index, XElement part) in parts.Index())
        {
            spanByAnnotation[part] = (Boundary(index), Math.Max(Boundary(index), Boundary(index + 1)));
        }
    }

    private Interval IntervalOf(XElement annotation)
    {
        (double start, double end) = spanByAnnotation[annotation];
        string label = annotation.Element("ANNOTATION_VALUE")?.Value.Trim() ?? "";
        return new Interval(ToSeconds(start), ToSeconds(end), label);
    }

    private double ToSeconds(double milliseconds) => Math.Max(milliseconds + originMilliseconds, 0) / 1000;

    private ElanTier Describe(XElement element, string name, ElanTier? parent, bool hasOwnTimes)
    {
        string? typeName = EafXml.Optional(element, "LINGUISTIC_TYPE_REF");
        XElement? type = typesByName[typeName].FirstOrDefault();
        string? speaker = SpeakerOf(element, parent);
        string family = hasOwnTimes ? speaker ?? parent?.Family ?? name : parent?.Family ?? name;
        return new ElanTier(speaker, family, parent is null ? 0 : parent.Depth + 1)
        {
            Type = typeName ?? "",
            IsSubdivision = parent is { IsSubdivision: true }
                || EafXml.Optional(type, "CONSTRAINTS") is "Time_Subdivision" or "Symbolic_Subdivision",
            HasVocabulary = EafXml.Optional(type, "CONTROLLED_VOCABULARY_REF") is not null,
        };
    }

    private static string? SpeakerOf(XElement tier, ElanTier? parent)
    {
        // A document that was imported from FLEx has *** for a participant who is not known.
        if (EafXml.Optional(tier, "PARTICIPANT") is { } participant and not "***")
        {
            return participant;
        }

        // The parent of tx@A may be ref@A with a participant, whose full name is then the better one.
        string? inName = SpeakerInName(EafXml.Optional(tier, "TIER_ID"));
        bool continuesParent = inName is null || inName == SpeakerInName(EafXml.Optional(tier, "PARENT_REF"));
        return continuesParent ? parent?.Speaker ?? inName : inName;
    }

    private static string? SpeakerInName(string? tierName) =>
        SpeakerInNamePattern().Match(tierName ?? "") is { Success: true } match ? match.Groups["speaker"].Value : null;

    // Matches the speaker A in Toolbox's tx@A and in FLEx's A_phrase-txt-en.
    [GeneratedRegex(@"^[^@]*@\s*(?<speaker>.+)|^(?<speaker>[^_]+)_(phrase|word|morph|[Tt]ranscription)-")]
    private static partial Regex SpeakerInNamePattern();
}
