using System.IO.Compression;
using System.Text;
using System.Xml;

namespace Sonant.IO;

/// <summary>
/// Extracts the text of a Word document (.docx, ECMA-376). A paragraph or a table's row is a line, and tabs separate the row's
/// cells. Headers, footers, footnotes and comments are in other parts of the archive, which are not read.
/// </summary>
internal static class WordDocument
{
    public const string SaveAsTextFix = "save it as .docx or as plain UTF-8 text";

    // Ten hours of speech, with formatting on every word, take about half of this.
    private const int MaxXmlBytes = 64_000_000;

    private const int MaxXmlDepth = 200;

    /// <exception cref="InputException">The archive is not a Word document, is damaged, or is past a limit.</exception>
    public static string ReadText(Stream file, string path)
    {
        try
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            ZipArchiveEntry body = archive.Entries.FirstOrDefault(IsBody) ?? throw OtherArchiveError(archive, path);
            if (body.Length > MaxXmlBytes)
            {
                string cause = $"the Word document expands past the limit of {MaxXmlBytes / 1_000_000} MB";
                throw new InputException(path, cause, "save it as plain UTF-8 text");
            }

            // The default settings refuse a DTD, and so any entity.
            var settings = new XmlReaderSettings { MaxCharactersInDocument = MaxXmlBytes };
            using Stream content = body.Open();
            using var xml = XmlReader.Create(content, settings);
            return ReadBody(xml);
        }
        catch (Exception error) when (error is InvalidDataException or XmlException or IOException or NotSupportedException
            or ArgumentException)
        {
            const string Cause = "this is a damaged archive or word-processor document";
            throw new InputException(new Problem(path, Cause, "copy it again, or save it as plain UTF-8 text"), error);
        }
    }

    // Word for the web may call the part document2.xml.
    private static bool IsBody(ZipArchiveEntry entry) =>
        entry.FullName.Replace('\\', '/').StartsWith("word/document", StringComparison.OrdinalIgnoreCase)
        && entry.FullName["word/document".Length..].TrimStart("0123456789".ToCharArray()) == ".xml";

    private static InputException OtherArchiveError(ZipArchive archive, string path) =>
        archive.GetEntry("content.xml") is not null ? new(path, "this is an OpenDocument file", SaveAsTextFix)
        : archive.GetEntry("xl/workbook.xml") is not null ? new(path, "this is an Excel workbook", "save it as CSV UTF-8")
        : new(path, "this is an archive, and not a Word document", "unpack it, or save it as plain UTF-8 text");

    private static string ReadBody(XmlReader xml)
    {
        var text = new StringBuilder();
        int openCellCount = 0;
        bool isInText = false;

        // The depth of the element whose content is being left out, if there is one.
        int? omittedDepth = null;
        while (xml.Read())
        {
            if (xml.Depth > MaxXmlDepth)
            {
                throw new XmlException("The elements are nested too deeply.");
            }

            if (xml.Depth > omittedDepth)
            {
                continue;
            }

            bool opens = xml.NodeType == XmlNodeType.Element;
            bool closes = xml.NodeType == XmlNodeType.EndElement || xml.IsEmptyElement;
            omittedDepth = opens && IsOmitted(xml.LocalName) ? xml.Depth : null;
            char lineBreak = openCellCount > 0 ? ' ' : '\n';
            switch (xml.LocalName)
            {
                case "" when isInText && xml.NodeType != XmlNodeType.Comment:
                    text.Append(xml.Value.ReplaceLineEndings(" "));
                    break;
                case "t":
                    isInText = !closes;
                    break;
                case "tab" or "ptab" when opens:
                    text.Append('\t');
                    break;
                case "noBreakHyphen" when opens:
                    text.Append('-');
                    break;
                case "br" or "cr" or "p" when closes:
                    text.Append(lineBreak);
                    break;
                case "tc" when opens && !closes:
                    openCellCount++;
                    break;
                case "tc" when closes:
                    openCellCount -= opens ? 0 : 1;
                    EndWith(text, '\t');
                    break;
                case "tr" when closes:
                    EndWith(text, lineBreak);
                    break;
            }
        }

        return text.ToString();
    }

    // These hold tracked deletions, a paragraph's tab stops, text boxes, a second copy for old programs, and ruby annotations.
    // Field codes need no entry, since they are not in text elements.
    private static bool IsOmitted(string element) =>
        element is "del" or "moveFrom" or "pPr" or "drawing" or "pict" or "Fallback" or "rt";

    // Appends a separator, in place of the lesser one that ended the last paragraph or cell.
    private static void EndWith(StringBuilder text, char separator)
    {
        if (text.Length > 0 && text[^1] == (separator == '\t' ? ' ' : '\t'))
        {
            text.Length--;
        }

        text.Append(separator);
    }
}
