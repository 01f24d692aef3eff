using System.Text;
using System.Xml;
using System.Xml.Linq;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// Writes an annotation in EAF 3.0, with a checksum that shows later whether anyone has edited it. The alignment of an ELAN
/// document is a copy of that document with more tiers.
/// </summary>
internal static class EafWriter
{
    /// <summary>What precedes the checksum, in a comment that ELAN does not save again.</summary>
    public const string ChecksumPrefix = "<!-- sonant ";

    // A result that has a copy of a user's document has this prefix instead.
    private const string CopyChecksumPrefix = "<!-- sonant-added ";

    // The schema requires a date. It is fixed, so that the same input gives the same bytes.
    private const string EmptyDocument = """
        <ANNOTATION_DOCUMENT AUTHOR="Sonant" DATE="1970-01-01T00:00:00Z" FORMAT="3.0" VERSION="3.0"
            xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
            xsi:noNamespaceSchemaLocation="http://www.mpi.nl/tools/elan/EAFv3.0.xsd"/>
        """;

    private static readonly XmlWriterSettings Settings = new()
    {
        OmitXmlDeclaration = true,
        Indent = true,
        IndentChars = "    ",
        NewLineChars = "\n",
        NewLineHandling = NewLineHandling.Entitize,
    };

    /// <summary>Writes a document whose links are relative to the current folder.</summary>
    /// <exception cref="ArgumentException">There is not exactly one annotation.</exception>
    public static void WriteSingle(TextWriter writer, IEnumerable<Annotation> annotations)
    {
        if (annotations.Take(2).ToList() is not [var annotation])
        {
            throw new ArgumentException("An ELAN document holds exactly one annotation.", nameof(annotations));
        }

        Write(writer, annotation, Environment.CurrentDirectory);
    }

    /// <summary>Writes a document whose links are relative to <paramref name="folder"/>, which is a full path.</summary>
    /// <exception cref="InputException">The ELAN document that was aligned can no longer be read.</exception>
    public static void Write(TextWriter writer, Annotation annotation, string folder)
    {
        string? source = SourceOf(annotation);
        var xml = new EafXml(source ?? annotation.Id);
        XElement root = source is null ? XElement.Parse(EmptyDocument) : ReadAsTyped(xml, source);
        var editor = new EafEditor(xml, root);
        XElement? descriptor = null;
        if (source is not null)
        {
            EafMedia.Rebase(root, Path.GetDirectoryName(Path.GetFullPath(source))!, folder);
            descriptor = EafMedia.FindDescriptor(root, source);
        }

        if (annotation.RecordingPath is { } recording && File.Exists(recording) && !AtomicFile.IsDevice(recording))
        {
            descriptor = EafMedia.Link(root, recording, folder);
        }

        editor.ReplaceResultTiers(annotation.Tiers, EafMedia.OriginOf(xml, descriptor));
        string prefix = source is null ? ChecksumPrefix : CopyChecksumPrefix;
        ResultChecksum.Write(writer, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + prefix, $" -->\n{Serialize(root)}\n");
    }

    /// <summary>Whether the file may be replaced by <paramref name="annotation"/> without loss of anyone's work.</summary>
    public static bool CanReplace(string path, Annotation annotation) =>
        EafFormat.IsUnedited(path) || ResultChecksum.IsRenewableCopy(path, CopyChecksumPrefix, SourceOf(annotation));

    // The user's document that was aligned, or null.
    private static string? SourceOf(Annotation annotation) =>
        annotation.TranscriptPath is { } path && EafFormat.Row.OwnsExtensionOf(path) && !EafFormat.IsUnedited(path) ? path : null;

    // TextFile would compose the user's characters (NFC), so it is used only for a file that is not in plain Unicode.
    private static XElement ReadAsTyped(EafXml xml, string path)
    {
        try
        {
            using Stream file = InputFile.Open(path);
            using var reader = new StreamReader(file, new UTF8Encoding(false, throwOnInvalidBytes: true));
            return xml.Parse(reader.ReadToEnd());
        }
        catch (Exception error) when (error is InputException or DecoderFallbackException)
        {
            return xml.Parse(TextFile.ReadAll(path));
        }
    }

    private static string Serialize(XElement root)
    {
        // The writer indents only the elements that have no text of their own.
        foreach (XElement element in root.DescendantsAndSelf().Where(element => element.HasElements).ToList())
        {
            element.ReplaceNodes(element.Nodes().Where(node => node is not XText text || !string.IsNullOrWhiteSpace(text.Value)));
        }

        var result = new StringBuilder();
        using (var writer = XmlWriter.Create(result, Settings))
        {
            root.WriteTo(writer);
        }

        return result.ToString();
    }
}
