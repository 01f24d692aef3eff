using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Reports;

/// <summary>Fills the template in the folder Page with its style, its scripts, the data and the sounds.</summary>
internal static partial class PageWriter
{
    // They run as one module, in this order.
    private static readonly string[] Scripts =
        ["elements", "sound", "spectrogram", "viewer", "excerpts", "gallery", "confusions", "pronunciation", "curves", "main"];

    private static ReadOnlySpan<byte> Signature => "<!DOCTYPE html>\n<!-- Sonant report -->\n"u8;

    public static bool IsReportFile(string path)
    {
        using Stream stream = InputFile.Open(path);
        Span<byte> start = stackalloc byte[Signature.Length];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)].SequenceEqual(Signature);
    }

    public static void Write(TextWriter writer, string title, JsonObject data, IReadOnlyList<Waveform> sounds)
    {
        string style = ReadResource("style.css");
        string script = string.Join('\n', Scripts.Select(name => ReadResource(name + ".js")));

        // The default encoder escapes every '<', so that no text in the data can close the element that holds it.
        Dictionary<string, string> fields = new()
        {
            ["title"] = WebUtility.HtmlEncode(title),
            ["style"] = style,
            ["style-hash"] = ContentSecurityHash(style),
            ["script"] = script,
            ["script-hash"] = ContentSecurityHash(script),
            ["data"] = data.ToJsonString(),
        };

        // Splitting leaves the template's own text at the even places and the fields' names at the odd ones.
        foreach ((int place, string part) in PlaceholderPattern().Split(ReadResource("page.html")).Index())
        {
            if (part == "sounds")
            {
                WriteSounds(writer, sounds);
            }
            else
            {
                writer.Write(place % 2 == 0 ? part : fields[part]);
            }
        }
    }

    private static void WriteSounds(TextWriter writer, IReadOnlyList<Waveform> sounds)
    {
        foreach ((int number, Waveform sound) in sounds.Index())
        {
            using var wav = new MemoryStream();
            WavWriter.Write(wav, sound);
            string text = Convert.ToBase64String(wav.ToArray());
            writer.WriteLine($"<script type=\"audio/wav\" id=\"sound-{number}\">{text}</script>");
        }
    }

    // A browser hashes the text after it has turned line endings into line feeds.
    private static string ReadResource(string name)
    {
        using var reader = new StreamReader(typeof(PageWriter).Assembly.GetManifestResourceStream("report/" + name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string ContentSecurityHash(string text) => "sha256-" + Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    [GeneratedRegex(@"\{\{([a-z-]+)\}\}")]
    private static partial Regex PlaceholderPattern();
}
