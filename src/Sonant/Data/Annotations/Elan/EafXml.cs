using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using Sonant.IO;
using static System.FormattableString;
using static Sonant.Annotations.AnnotationFields;

namespace Sonant.Annotations;

/// <summary>Parses and edits the XML of an ELAN document. Its errors name the line at fault.</summary>
/// <param name="path">The name that messages give to the document.</param>
internal sealed class EafXml(string path)
{
    public const string RootName = "ANNOTATION_DOCUMENT";

    private const string RepairFix = "correct it, or use ELAN's backup of the file (NAME.eaf.001)";

    // ELAN nests elements five deep. The time that XDocument takes grows with the square of the depth.
    private const int MaxDepth = 32;

    // About thirty years.
    private const long MaxMilliseconds = 1_000_000_000_000;

    // A DTD is skipped, so no entity is declared, and a reference to one is an error.
    private static readonly XmlReaderSettings Settings = new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };

    /// <summary>An attribute without the white space around it, or null if it is missing or blank.</summary>
    public static string? Optional(XElement? element, string attribute) =>
        element?.Attribute(attribute)?.Value.Trim() is { Length: > 0 } value ? value : null;

    /// <summary>The text with U+FFFD in place of each character that XML cannot hold, such as a control character.</summary>
    public static string ToLegalText(string text) => string.Concat(text.EnumerateRunes()
        .Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune));

    /// <summary>Adds children after the last that has one of the names, or else first. The schema fixes their order.</summary>
    public static void Insert(XElement parent, IEnumerable<XElement> children, string[] after)
    {
        if (parent.Elements().LastOrDefault(child => after.Contains(child.Name.LocalName)) is { } previous)
        {
            previous.AddAfterSelf(children);
        }
        else
        {
            parent.AddFirst(children);
        }
    }

    /// <summary>Returns the root element.</summary>
    /// <exception cref="InputException">The text is not well-formed XML, or not an ELAN document.</exception>
    public XElement Parse(string text)
    {
        XElement root;
        try
        {
            RejectDeepNesting(text);
            using var reader = XmlReader.Create(new StringReader(text), Settings);
            root = XDocument.Load(reader, LoadOptions.SetLineInfo).Root!;
        }
        catch (XmlException error)
        {
            string cause = $"the ELAN document is not well-formed XML: {MessageText.Quote(error.Message.TrimEnd('.'))}";
            throw new InputException(new Problem(path, cause, RepairFix, Math.Max(error.LineNumber, 1)), error);
        }

        if (root.Name != RootName)
        {
            string cause = $"this is XML with the root {QuoteForMessage(root.Name.ToString())}, and not an ELAN document";
            throw new InputException(path, cause, "name a file that ELAN saved", LineOf(root));
        }

        return root;
    }

    /// <exception cref="InputException">The attribute is missing.</exception>
    public string Required(XElement element, string attribute) =>
        element.Attribute(attribute)?.Value ?? throw CreateError(element, $"this {element.Name} has no {attribute}");

    /// <summary>An attribute that holds a time, or null if it is missing.</summary>
    /// <exception cref="InputException">The attribute is not a time.</exception>
    public double? Milliseconds(XElement element, string attribute)
    {
        if (Optional(element, attribute) is not { } text)
        {
            return null;
        }

        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double time);
        return isNumber && Math.Abs(time) <= MaxMilliseconds
            ? time
            : throw CreateError(element, $"the {attribute} {QuoteForMessage(text)} is not a time in milliseconds");
    }

    /// <summary>Indexes elements by the attribute that is their id.</summary>
    /// <exception cref="InputException">An element has no id, or the id of another.</exception>
    public Dictionary<string, XElement> IndexBy(IEnumerable<XElement> elements, string attribute)
    {
        var index = new Dictionary<string, XElement>();
        foreach (XElement element in elements)
        {
            string id = Required(element, attribute);
            if (!index.TryAdd(id, element))
            {
                throw CreateError(element, $"the {attribute} {QuoteForMessage(id)} is used twice");
            }
        }

        return index;
    }

    /// <summary>The element whose id an attribute holds.</summary>
    /// <exception cref="InputException">The attribute is missing, or no element has that id.</exception>
    public XElement Follow(XElement element, string attribute, Dictionary<string, XElement> index)
    {
        string id = Required(element, attribute);
        return index.GetValueOrDefault(id)
            ?? throw CreateError(element, $"the {attribute} {QuoteForMessage(id)} refers to nothing in the document");
    }

    /// <summary>An error that names the file and the element's line.</summary>
    public InputException CreateError(XElement element, string cause) => new(path, cause, RepairFix, LineOf(element));

    private static int LineOf(IXmlLineInfo position) => position.LineNumber;

    private void RejectDeepNesting(string text)
    {
        using var reader = XmlReader.Create(new StringReader(text), Settings);
        while (reader.Read())
        {
            if (reader.Depth > MaxDepth)
            {
                string cause = Invariant($"the XML is nested more than {MaxDepth} deep");
                throw new InputException(path, cause, "name a file that ELAN saved", LineOf((IXmlLineInfo)reader));
            }
        }
    }
}
