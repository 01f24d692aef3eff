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

    /// <summary>Rewrites the relative URLs of a document that moves to another folder, so that they still hold.</summary>
    public static void Rebase(XElement root, string oldFolder, string newFolder)
    {
        foreach (XAttribute url in DescriptorsOf(root).Attributes("RELATIVE_MEDIA_URL").Where(url => url.Value.StartsWith('.')))
        {
            string path = Uri.UnescapeDataString(url.Value);
            if (oldFolder != newFolder && !path.Contains('\0'))
            {
                url.Value = RelativeUrl(Path.GetFullPath(path, oldFolder), newFolder);
            }
        }
    }

    /// <summary>Links a document that is saved in <paramref name="folder"/> to a recording, and returns the descriptor.</summary>
    public static XElement Link(XElement root, string recordingPath, string folder)
    {
        string fullPath = Path.GetFullPath(recordingPath);
        XElement? descriptor = FindDescriptor(root, fullPath);
        if (descriptor is null || !Names(descriptor, fullPath))
        {
            // The recording is taken to be a renamed or converted copy of the linked one, with the same origin.
            descriptor = new XElement(
                "MEDIA_DESCRIPTOR",
                new XAttribute("MEDIA_URL", AbsoluteUrl(fullPath)),
                new XAttribute("MIME_TYPE", MimeTypeOf(fullPath)),
                descriptor?.Attribute("TIME_ORIGIN"));
            EafXml.Insert(root.Element("HEADER")!, [descriptor], after: ["MEDIA_DESCRIPTOR"]);
        }

        descriptor.SetAttributeValue("RELATIVE_MEDIA_URL", RelativeUrl(fullPath, folder));
        return descriptor;
    }

    // These are the types that ELAN gives to media.
    private static string MimeTypeOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".wav" => "audio/x-wav",
        ".mp4" or ".m4v" => "video/mp4",
        ".mpg" or ".mpeg" => "video/mpeg",
        ".mov" => "video/quicktime",
        ".avi" or ".mkv" or ".webm" => "video/*",
        _ => "audio/*",
    };

    private static string AbsoluteUrl(string fullPath) => "file:///" + ToUrl(fullPath).TrimStart('/');

    private static string RelativeUrl(string fullPath, string folder)
    {
        // On Windows a file on another drive has no relative path.
        string path = Path.GetRelativePath(folder, fullPath);
        string url = ToUrl(path);
        return Path.IsPathRooted(path) ? AbsoluteUrl(path) : url.StartsWith("../", StringComparison.Ordinal) ? url : "./" + url;
    }

    // ELAN writes spaces and letters of any script as they are. Only what would make the URL invalid is escaped.
    private static string ToUrl(string path) => string.Concat(
        EafXml.ToLegalText(path.Replace(Path.DirectorySeparatorChar, '/'))
            .Select(character => character is '%' or '#' or '?' or '[' or ']' ? Uri.HexEscape(character) : $"{character}"));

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
