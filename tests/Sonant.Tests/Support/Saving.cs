using System.Text;

namespace Sonant.Tests.Support;

/// <summary>The bytes that editors make of one text.</summary>
internal static class Saving
{
    /// <summary>Those that must all be read alike. Blank lines are added only after lines outside quotes.</summary>
    public static Dictionary<string, Func<string, byte[]>> Forms { get; } = new()
    {
        ["UTF-8 with a byte-order mark"] = text => Marked(Encoding.UTF8, text),
        ["UTF-16LE"] = text => Marked(Encoding.Unicode, text.ReplaceLineEndings("\r\n")),
        ["UTF-16BE"] = text => Marked(Encoding.BigEndianUnicode, text),
        ["UTF-16 without a byte-order mark"] = Encoding.Unicode.GetBytes,
        ["decomposed accents"] = text => Encoding.UTF8.GetBytes(text.Normalize(NormalizationForm.FormD)),
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ["blank lines"] = text => Encoding.UTF8.GetBytes("\n" + string.Join(
            '"', text.Split('"').Select((part, i) => i % 2 == 0 ? part.ReplaceLineEndings("\n \t\n\n") : part))),
        ["no final newline"] = text => Encoding.UTF8.GetBytes(text.TrimEnd('\n')),
    };

    public static byte[] Windows1252(string text) => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(text);

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];
}
