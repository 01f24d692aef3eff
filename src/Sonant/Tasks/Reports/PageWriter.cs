using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>
/// Writes a report as one self-contained HTML file. It fills the placeholders of Page/page.html with the style sheet, the
/// scripts, the JSON data and the audio. The template, the style sheet and the scripts are resources of the assembly.
/// </summary>
internal static partial class PageWriter
{
    // The scripts are joined in this order into one module, so they share their top-level names.
    private static readonly string[] ScriptNames =
        ["elements", "sound", "spectrogram", "viewer", "excerpts", "gallery", "confusions", "pronunciation", "curves", "main"];

    // The first two lines of page.html.
    private static ReadOnlySpan<byte> Signature => "<!DOCTYPE html>\n<!-- Sonant report -->\n"u8;

    /// <summary>Tells whether a file begins as a report does.</summary>
    public static bool IsReportFile(string path)
    {
        using Stream stream = InputFile.Open(path);
        Span<byte> header = stackalloc byte[Signature.Length];
        int bytesRead = stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        return header[..bytesRead].SequenceEqual(Signature);
    }

    public static void Write(TextWriter writer, string title, JsonObject data, IReadOnlyList<Waveform> sounds)
    {
        string style = ReadResource("style.css");
        string script = string.Join('\n', ScriptNames.Select(name => ReadResource(name + ".js")));
        Dictionary<string, string> textByPlaceholder = new()
        {
            ["title"] = WebUtility.HtmlEncode(title),
            ["style"] = style,
            ["style-hash"] = ContentSecurityHash(style),
            ["script"] = script,
            ["script-hash"] = ContentSecurityHash(script),

            // The default JSON encoder escapes every '<', so no text in the data can close the element that holds it.
            ["data"] = data.ToJsonString(),
        };

        // Splitting leaves the template's literal text at the even indices and the placeholders' names at the odd ones.
        foreach ((int index, string part) in PlaceholderPattern().Split(ReadResource("page.html")).Index())
        {
            if (index % 2 == 0)
            {
                writer.Write(part);
            }
            else if (part == "sounds")
            {
                WriteSounds(writer, sounds);
            }
            else
            {
                writer.Write(textByPlaceholder[part]);
            }
        }
    }

    // Each sound is a WAV file in base 64, in a script element that the browser does not run.
    private static void WriteSounds(TextWriter writer, IReadOnlyList<Waveform> sounds)
    {
        foreach ((int index, Waveform sound) in sounds.Index())
        {
            using var wav = new MemoryStream();
            WavWriter.Write(wav, sound);
            string base64 = Convert.ToBase64String(wav.ToArray());
            writer.WriteLine($"<script type=\"audio/wav\" id=\"sound-{index}\">{base64}</script>");
        }
    }

    // Line endings become line feeds, because a browser makes the same change before it checks the text's hash.
    private static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(PageWriter).Assembly.GetManifestResourceStream("report/" + name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    // The page's Content-Security-Policy allows only the style sheet and the script that have these hashes.
    private static string ContentSecurityHash(string text) =>
        "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    // Matches a placeholder such as {{title}}, and captures its name.
    [GeneratedRegex(@"\{\{([a-z-]+)\}\}")]
    private static partial Regex PlaceholderPattern();
}
