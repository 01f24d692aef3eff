using System.Text;
using Sonant.IO;

namespace Sonant.Annotations;

/// <summary>
/// A file of annotations as the formats' detectors and readers see it. The text is decoded when it is first asked for, and then
/// kept, because a pipe can be read only once.
/// </summary>
internal sealed class AnnotationSource
{
    private const int HeadLineCount = 10;

    // Ten hours of speech are under a megabyte as plain text, and about 40 MB as a TextGrid with a tier of phones.
    private const int MaxPlainTranscriptBytes = 12_000_000, MaxTranscriptBytes = 64_000_000;

    private readonly IEnumerable<TextLine> unreadLines;

    private AnnotationSource(string name, IEnumerable<TextLine> lines)
    {
        Name = name;
        unreadLines = lines;
    }

    /// <summary>The file's path, or the name that messages give to text from elsewhere.</summary>
    public string Name { get; }

    /// <summary>Every line as it was written, blank or not.</summary>
    public List<TextLine> RawLines => field ??= [.. unreadLines];

    /// <summary>The trimmed lines that are neither blank nor <c>;;</c> comments.</summary>
    public List<TextLine> Lines => field ??=
    [
        .. RawLines
            .Select(line => line with { Text = line.Text.Trim() })
            .Where(line => line.Text.Length > 0 && !AnnotationFields.IsComment(line.Text)),
    ];

    /// <summary>The first of <see cref="Lines"/>, or an empty string if there is none.</summary>
    public string FirstLine => Lines.Count > 0 ? Lines[0].Text : "";

    /// <summary><see cref="FirstLine"/>, split at white space.</summary>
    public string[] FirstLineFields => AnnotationFields.SplitWords(FirstLine);

    /// <summary>The first few of <see cref="Lines"/> as one text, which is enough to find a format's signature.</summary>
    public string Head => Join(Lines.Take(HeadLineCount));

    /// <summary>The whole text, with line feeds as line endings.</summary>
    public string Text => Join(RawLines);

    /// <summary>A file, decoded as by <see cref="TextFile.ReadRawLines(string, Encoding, Action{Problem}, long)"/>.</summary>
    public static AnnotationSource FromFile(string path, Encoding? encoding = null, Action<Problem>? warn = null) =>
        new(path, TextFile.ReadRawLines(path, encoding, warn));

    /// <summary>As <see cref="FromFile"/>, for one recording's transcript. A file that is too large is refused unread.</summary>
    public static AnnotationSource FromTranscript(string path, Encoding? encoding = null, Action<Problem>? warn = null)
    {
        bool isPlainText = Path.GetExtension(path).ToLowerInvariant() is ".txt" or ".lab";
        return new(path, TextFile.ReadRawLines(path, encoding, warn, isPlainText ? MaxPlainTranscriptBytes : MaxTranscriptBytes));
    }

    /// <summary>Text that is already decoded. Like a file's text, it loses any byte-order mark and is composed (NFC).</summary>
    public static AnnotationSource FromReader(TextReader reader, string name) => new(name, TextFile.ReadRawLines(reader, name));

    private static string Join(IEnumerable<TextLine> lines) => string.Join('\n', lines.Select(line => line.Text));
}
