using System.Globalization;
using System.Text;

namespace Sonant.Audio.Codecs;

/// <summary>Reads a NIST SPHERE header: its size, then lines of <c>name -type value</c>.</summary>
internal static class SphereReader
{
    private const int MaxHeaderBytes = 1 << 20;

    /// <summary>Returns null for compressed samples, such as shorten's.</summary>
    public static PcmDecoder? Open(Stream stream, string source)
    {
        Dictionary<string, string> fields = ReadFields(stream, source);
        long sampleRate = Number("sample_rate") ?? throw AudioProblems.Damaged(source, "its SPHERE header has no sample_rate");
        long channels = Number("channel_count") ?? 1;
        AudioLimits.CheckHeader(source, sampleRate, channels);

        PcmEncoding? coding = fields.GetValueOrDefault("sample_coding", "pcm").ToLowerInvariant() switch
        {
            "pcm" => PcmEncoding.Signed,
            "ulaw" or "mu-law" => PcmEncoding.MuLaw,
            "alaw" => PcmEncoding.ALaw,
            _ => null,
        };
        long bytesPerSample = Number("sample_n_bytes") ?? (coding == PcmEncoding.Signed ? 2 : 1);
        bool? isBigEndian = fields.GetValueOrDefault("sample_byte_format") switch
        {
            _ when bytesPerSample == 1 => false,
            "01" or "012" or "0123" => false,
            "10" or "210" or "3210" => true,
            null => throw AudioProblems.Damaged(source, "its SPHERE header has no sample_byte_format"),
            _ => null,
        };
        if (coding is null || isBigEndian is null)
        {
            return null;
        }

        var layout = new PcmLayout(
            coding.Value, int.CreateSaturating(bytesPerSample), isBigEndian.Value, (int)sampleRate, (int)channels);

        // Written to a pipe, the header has no count, or a count of zero.
        long? count = Number("sample_count") is > 0 and long declared ? declared : null;
        return layout.IsSupported ? new PcmDecoder(stream, source, "SPHERE", layout, count) : null;

        long? Number(string name) =>
            !fields.TryGetValue(name, out string? text) ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= 0
                ? long.CreateSaturating(Math.Round(value))
                : throw AudioProblems.Damaged(source, $"the {name} in its SPHERE header is not a count");
    }

    private static Dictionary<string, string> ReadFields(Stream stream, string source)
    {
        Span<byte> opening = stackalloc byte[16];
        stream.ReadHeader(opening, source);
        if (!int.TryParse(opening[8..], CultureInfo.InvariantCulture, out int size) || size is < 16 or > MaxHeaderBytes)
        {
            throw AudioProblems.Damaged(source, "its SPHERE header does not give its own size");
        }

        byte[] header = size <= stream.Length ? new byte[size - opening.Length] : throw AudioProblems.TruncatedHeader(source);
        stream.ReadHeader(header, source);
        var fields = new Dictionary<string, string>();
        foreach (string line in Encoding.Latin1.GetString(header).Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.StartsWith("end_head", StringComparison.Ordinal))
            {
                return fields;
            }

            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [string name, _, string value, ..])
            {
                fields[name] = value;
            }
        }

        throw AudioProblems.Damaged(source, "its SPHERE header has no end_head");
    }
}
