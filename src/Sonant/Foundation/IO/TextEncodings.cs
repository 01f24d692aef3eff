using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Sonant.IO;

/// <summary>Finds the encoding of a text file.</summary>
internal static partial class TextEncodings
{
    /// <summary>
    /// What the decoders put in place of undecodable bytes. Unlike U+FFFD it is a noncharacter, which never occurs in real text.
    /// </summary>
    public const char Undecodable = '\uFFFF';

    // The number of bytes at the start of a file that are searched for signs of a code page.
    private const int MaxSampleBytes = 1 << 24;

    private const int WesternCodePage = 1252;

    // Windows-1252's quotes, dashes, ellipsis, bullet, no-break space and a few signs. The other Windows code pages for alphabets
    // have nearly all of them at the same bytes, and no such byte can start a character in UTF-8.
    private static readonly SearchValues<byte> AsciiAndPunctuation = SearchValues.Create(
    [
        .. Enumerable.Range(0, 0x80).Select(value => (byte)value),
        0x80, 0x82, 0x84, 0x85, 0x8B, 0x91, 0x92, 0x93, 0x94, 0x95, 0x96, 0x97, 0x99, 0x9B,
        0xA0, 0xA7, 0xA9, 0xAB, 0xAD, 0xAE, 0xB0, 0xB7, 0xBB,
    ]);

    private static Encoding Windows1252 => CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!;

    /// <summary>
    /// The encoding that a user names, such as <c>windows-1251</c>, <c>cp1251</c>, <c>1251</c>, <c>latin-1</c> or
    /// <c>shift_jis</c>. Returns null for an unknown name.
    /// </summary>
    public static Encoding? Find(string name)
    {
        name = name.Trim().ToLowerInvariant();
        Match number = CodePageNumberPattern().Match(name);
        try
        {
            if (number.Success)
            {
                int codePage = int.Parse(number.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
                return CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
            }

            name = StandardNameOf(name);
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>A copy of the encoding that decodes invalid bytes as <see cref="Undecodable"/>.</summary>
    public static Encoding WithFallback(Encoding encoding)
    {
        var copy = (Encoding)encoding.Clone();
        copy.DecoderFallback = new DecoderReplacementFallback($"{Undecodable}");
        return copy;
    }

    /// <summary>UTF-16 or UTF-32, if a byte-order mark or the pattern of zero bytes shows it; otherwise null.</summary>
    public static Encoding? DetectWide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ when HasZerosOnlyAt(head, parity: 1) => Encoding.Unicode,
        _ when HasZerosOnlyAt(head, parity: 0) => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>
    /// Chooses between UTF-8 and a code page, and leaves the file at its start. A file that is plainly UTF-8 is read as that
    /// whatever was <paramref name="named"/>, so a corpus may mix the two.
    /// </summary>
    public static Encoding DetectNarrow(Stream file, string path, bool isPraatFile, Encoding? named, Action<Problem>? warn)
    {
        if (!isPraatFile && named is null && warn is null)
        {
            return Encoding.UTF8;
        }

        ReadOnlySpan<byte> sample = ReadSample(file);
        if (Ascii.IsValid(sample))
        {
            return named ?? Encoding.UTF8;
        }

        if (Utf8.IsValid(sample) || sample.StartsWith(Encoding.UTF8.Preamble))
        {
            return Encoding.UTF8;
        }

        if (named is not null)
        {
            return named;
        }

        // Praat can be set to write Latin-1, of which Windows-1252 is a superset.
        if (isPraatFile && !UnlikeLatin1Pattern().IsMatch(Encoding.Latin1.GetString(sample)))
        {
            return Windows1252;
        }

        if (warn is not null && !sample.ContainsAnyExcept(AsciiAndPunctuation))
        {
            const string Cause = "the text is not UTF-8, and its quotes, dashes or other signs were read as Windows-1252";
            warn(Problem.Warning(path, Cause, "save it as UTF-8, or name its encoding with --encoding"));
            return Windows1252;
        }

        return Encoding.UTF8;
    }

    // Python and iconv accept these spellings, which .NET does not.
    private static string StandardNameOf(string name) => name.Replace("-", "").Replace("_", "") switch
    {
        "utf8" or "utf8sig" => "utf-8",
        "utf16" or "utf16le" => "utf-16",
        "utf16be" => "utf-16be",
        "macroman" or "mac" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        ['l', 'a', 't', 'i', 'n', var digit] => $"latin{digit}",
        ['i', 's', 'o', '8', '8', '5', '9', .. var part] => $"iso-8859-{part}",
        _ => name == "shift_jis" ? name : name.Replace('_', '-'),
    };

    private static ReadOnlySpan<byte> ReadSample(Stream file)
    {
        var sample = new byte[Math.Min(file.Length, MaxSampleBytes)];
        int count = file.ReadAtLeast(sample, sample.Length, throwOnEndOfStream: false);
        file.Position = 0;

        // A sample of a longer file is cut after an ASCII byte, so that it does not end inside a character.
        return sample.AsSpan(0, count < MaxSampleBytes ? count : sample.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1);
    }

    // UTF-16 without a byte-order mark is recognised by the zero high bytes of its spaces, digits and Latin letters. They all lie
    // at odd offsets (parity 1) in little-endian text, and at even offsets (parity 0) in big-endian text.
    private static bool HasZerosOnlyAt(ReadOnlySpan<byte> head, int parity)
    {
        for (int i = 0; i < head.Length; i++)
        {
            if (head[i] == 0 && i % 2 != parity)
            {
                return false;
            }
        }

        // At least two of the characters, and a tenth of them, must have a zero byte.
        int zeroCount = head.Count((byte)0);
        int characterCount = head.Length / 2;
        return head.Length % 2 == 0 && zeroCount >= Math.Min(2, characterCount) && zeroCount >= characterCount / 10;
    }

    [GeneratedRegex("^(?:cp|win|windows|ms)?[-_]?([1-9][0-9]{2,4})$")]
    private static partial Regex CodePageNumberPattern();

    // Matches bytes that are a character of UTF-8, or four in a row beyond ASCII, as in Cyrillic or Chinese code pages.
    [GeneratedRegex(@"[\xC2-\xDF][\x80-\xBF]|[\xE0-\xF4][\x80-\xBF]{2}|[\x80-\xFF]{4}")]
    private static partial Regex UnlikeLatin1Pattern();
}
