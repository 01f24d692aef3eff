using System.Xml.Linq;

namespace Sonant.Annotations;

/// <summary>The media descriptors in the header of an ELAN document, which link it to its recordings.</summary>
internal static class EafMedia
{
    /// <summary>
    /// The descriptor that most likely stands for the recording: the one with the name of the file at <paramref name="path"/>, or
    /// else with its stem, and audio before video. Null if the document has none.
    /// </summary>
    public static XElement? FindDescriptor(XElement root, string path) => DescriptorsOf(root)
        .OrderByDescending(descriptor => Names(descriptor, path))
        .ThenByDescending(descriptor => IsSameName(StemOf(FileNameOf(descriptor)), StemOf(path)))
        .ThenByDescending(IsAudio)
        .FirstOrDefault();

    /// <summary>The time in the recording, in milliseconds, at which the document's clock starts.</summary>
    public static double OriginOf(EafXml xml, XElement? descriptor) =>
        descriptor is null ? 0 : xml.Milliseconds(descriptor, "TIME_ORIGIN") ?? 0;

    private static IEnumerable<XElement> DescriptorsOf(XElement root) => root.Elements("HEADER").Elements("MEDIA_DESCRIPTOR");

    private static bool Names(XElement descriptor, string path) => IsSameName(FileNameOf(descriptor), Path.GetFileName(path));

    private static bool IsSameName(string first, string second) => first.Equals(second, StringComparison.OrdinalIgnoreCase);

    private static bool IsAudio(XElement descriptor) =>
        EafXml.Optional(descriptor, "MIME_TYPE")?.StartsWith("audio", StringComparison.OrdinalIgnoreCase) == true;

    private static string StemOf(string path) => Path.GetFileNameWithoutExtension(path);

    // The URL may come from another operating system.
    private static string FileNameOf(XElement descriptor)
    {
        string url = EafXml.Optional(descriptor, "MEDIA_URL") ?? "";
        return Uri.UnescapeDataString(url[(url.AsSpan().LastIndexOfAny('/', '\\') + 1)..]);
    }
}
