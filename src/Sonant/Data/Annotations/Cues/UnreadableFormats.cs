using System.Text.RegularExpressions;

namespace Sonant.Annotations;

/// <summary>
/// The rows of <see cref="AnnotationFormatTable"/> for transcripts that Sonant recognises but does not read. Each names its
/// format and says how to export it.
/// </summary>
internal static class UnreadableFormats
{
    private const string SaveAsText = "save it as plain UTF-8 text";
    private const string ConvertWithFfmpeg = "convert it to SRT, as with 'ffmpeg -i FILE out.srt'";
    private const string ImportIntoElan = "import it into ELAN, and save it as .eaf";
    private const string ConvertWithEditor = "save it as SRT from a subtitle editor";

    /// <summary>Formats that are not text. They are known by their extensions, and are tried before a file is decoded.</summary>
    public static IEnumerable<AnnotationFormatRow> Binary =>
    [
        ByExtension("pdf", [".pdf"], "a PDF document", "copy its text into a plain text file, as with 'pdftotext FILE'"),
        ByExtension("odt", [".odt"], "an OpenDocument text", SaveAsText),
        ByExtension("doc", [".doc"], "a Word 97-2003 document", "save it as .docx or as plain UTF-8 text"),
        ByExtension("pages", [".pages"], "a Pages document", "export it as Word or as plain text"),
        ByExtension("spreadsheet", [".xlsx", ".xls", ".ods"], "a spreadsheet", "save it as tab-separated text"),
        ByExtension("stl", [".stl"], "EBU STL subtitles", ConvertWithEditor),
    ];

    /// <summary>Formats that are known by the start of their text. The row "xml" takes any other XML.</summary>
    public static IEnumerable<AnnotationFormatRow> Textual =>
    [
        BySignature("ass", [".ass", ".ssa"], @"^\[Script Info\]", "SubStation Alpha (ASS or SSA) subtitles", ConvertWithFfmpeg),
        BySignature("scc", [".scc"], "^Scenarist_SCC", "Scenarist (SCC) captions", ConvertWithFfmpeg),
        BySignature("microdvd", [".sub"], @"^\{\d+\}\{\d+\}", "MicroDVD subtitles", ConvertWithFfmpeg),
        BySignature("sami", [".smi", ".sami"], "^<(?i:sami)>", "SAMI subtitles", ConvertWithFfmpeg),
        BySignature("ttml", [".ttml", ".dfxp", ".itt"], Root("(?:tt:)?tt"), "TTML subtitles", ConvertWithEditor),
        BySignature("transcriber", [".trs"], Root("Trans"), "a Transcriber transcript", ImportIntoElan),
        BySignature(
            "exmaralda",
            [".exb", ".exs"],
            Root("(?:basic|segmented)-transcription"),
            "an EXMARaLDA transcript",
            "export it from the Partitur-Editor as a Praat TextGrid or an ELAN file"),
        BySignature("flextext", [".flextext"], Root("interlinear-text"), "a FLEx text", ImportIntoElan),
        BySignature("toolbox", [".tbt", ".sht"], @"^\\_sh |^\\(?:id|ref) (?s:.*)\n\\tx? ", "a Toolbox text", ImportIntoElan),
        BySignature("html", [], "^<(?i:!doctype html|html)", "a web page", SaveAsText),
        BySignature("xml", [".xml", ".tei"], @"^<\?xml\s|^<TEI\s", "XML", "export it as a TextGrid, ELAN's .eaf, SRT or text"),
        BySignature("mlf", [".mlf"], "^#!MLF!#", "HTK labels", "convert them to CTM, a TextGrid or plain text"),
    ];

    // A pattern for an XML document that has this element near its start.
    private static string Root(string element) => $@"^(?:<[?!](?s:.*)|<document(?s:.*))?<{element}[\s>]";

    private static AnnotationFormatRow ByExtension(string name, string[] extensions, string content, string fix) => new(name)
    {
        Extensions = extensions,
        Transcript = TranscriptTiming.Hints,
        Matches = (_, hasExtension) => hasExtension,
        Refusal = ($"the file holds {content}, which cannot be read", fix),
    };

    private static AnnotationFormatRow BySignature(string name, string[] extensions, string pattern, string content, string fix)
    {
        var signature = new Lazy<Regex>(() => new Regex(pattern));
        AnnotationFormatRow row = ByExtension(name, extensions, content, fix);
        return row with { Matches = (source, _) => signature.Value.IsMatch(source.Head) };
    }
}
