using System.Globalization;
using System.Text;

namespace Sonant.Audio.Codecs;

/// <summary>
/// Opens NIST SPHERE files, such as those of TIMIT. The header is text: <c>NIST_1A</c>, the header's size in bytes, and then
/// lines of <c>name -type value</c> up to <c>end_head</c>.
/// </summary>
internal static class SphereReader
{
    // The first two lines, with the signature and the header's size, have eight bytes each.
    private const int SignatureBytes = 8, PreambleBytes = 16;
    private const int MaxHeaderBytes = 1 << 20;

    /// <summary>Reads the header, and returns a decoder. Returns null for compressed samples, such as shorten's.</summary>
    public static PcmDecoder? Open(Stream stream, string source)
    {
        Dictionary<string, string> fields = ReadFields(stream, source);
        long sampleRate = ParseCount(fields, "sample_rate", source)
            ?? throw AudioProblems.Damaged(source, "its SPHERE header has no sample_rate");
        long channels = ParseCount(fields, "channel_count", source) ?? 1;
        AudioLimits.CheckHeader(source, sampleRate, channels);

        PcmEncoding? encoding = ParseEncoding(fields);
        long bytesPerSample = ParseCount(fields, "sample_n_bytes", source) ?? (encoding == PcmEncoding.Signed ? 2 : 1);
        bool? isBigEndian = bytesPerSample == 1 ? false : ParseIsBigEndian(fields, source);
        if (encoding is null || isBigEndian is null)
        {
            return null;
        }

        var layout = new PcmLayout(
            encoding.Value, int.CreateSaturating(bytesPerSample), isBigEndian.Value, (int)sampleRate, (int)channels);

        // A header that was written to a pipe has no sample count, or a count of zero.
        long? sampleCount = ParseCount(fields, "sample_count", source);
        long? declaredLength = sampleCount > 0 ? sampleCount : null;
        return layout.IsSupported ? new PcmDecoder(stream, source, "SPHERE", layout, declaredLength) : null;
    }

    // Returns the header's values by name, and leaves the stream at the first sample.
    private static Dictionary<string, string> ReadFields(Stream stream, string source)
    {
        Span<byte> preamble = stackalloc byte[PreambleBytes];
        stream.ReadHeader(preamble, source);
        if (!int.TryParse(preamble[SignatureBytes..], CultureInfo.InvariantCulture, out int headerBytes)
            || headerBytes is < PreambleBytes or > MaxHeaderBytes)
        {
            throw AudioProblems.Damaged(source, "its SPHERE header does not give its own size");
        }

        if (headerBytes > stream.Length)
        {
            throw AudioProblems.TruncatedHeader(source);
        }

        byte[] text = new byte[headerBytes - PreambleBytes];
        stream.ReadHeader(text, source);
        var fields = new Dictionary<string, string>();
        foreach (string line in Encoding.Latin1.GetString(text).Split('\n', StringSplitOptions.TrimEntries))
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

    // Returns null if the field is absent. A count that is written as a real number is rounded.
    private static long? ParseCount(Dictionary<string, string> fields, string name, string source)
    {
        if (!fields.TryGetValue(name, out string? text))
        {
            return null;
        }

        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= 0)
        {
            return long.CreateSaturating(Math.Round(value));
        }

        throw AudioProblems.Damaged(source, $"the {name} in its SPHERE header is not a count");
    }

    // Returns null for a compressed or unknown coding.
    private static PcmEncoding? ParseEncoding(Dictionary<string, string> fields) =>
        fields.GetValueOrDefault("sample_coding", "pcm").ToLowerInvariant() switch
        {
            "pcm" => PcmEncoding.Signed,
            "ulaw" or "mu-law" => PcmEncoding.MuLaw,
            "alaw" => PcmEncoding.ALaw,
            _ => null,
        };

    // Returns null for a byte format that is neither little-endian nor big-endian.
    private static bool? ParseIsBigEndian(Dictionary<string, string> fields, string source) =>
        fields.GetValueOrDefault("sample_byte_format") switch
        {
            "01" or "012" or "0123" => false,
            "10" or "210" or "3210" => true,
            null => throw AudioProblems.Damaged(source, "its SPHERE header has no sample_byte_format"),
            _ => null,
        };
}
