using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Sonant.Audio;
using Sonant.IO;

namespace Sonant.Cli.Output;

/// <summary>The first bytes of a file, and what kind of file they show it to be. A gzipped file is looked into.</summary>
internal sealed partial class FileHead
{
    private const int MaxBytes = 1 << 13;

    private readonly string path;

    // The bytes as characters of the same codes, for matching signatures.
    private readonly string text;

    private FileHead(string path, byte[] bytes)
    {
        this.path = path;
        Bytes = bytes;
        text = Encoding.Latin1.GetString(bytes);
    }

    public byte[] Bytes { get; }

    /// <summary>Whether the file is audio or video. One without a known signature counts if it is binary and named so.</summary>
    public bool IsRecording =>
        TextHeaderMediaPattern().IsMatch(text)
        || (IsBinary && !IsFeatureArchive && (BinaryMediaPattern().IsMatch(text) || HasMediaExtension));

    public bool IsLanguageModel => ArpaHeaderPattern().IsMatch(text);

    /// <summary>Whether the file is one of the binary formats of <c>sonant features</c>: npy, npz or a Kaldi archive.</summary>
    public bool IsFeatureArchive => FeatureArchivePattern().IsMatch(text);

    /// <summary>Whether the file is a TextGrid or an ELAN document, as Sonant writes them.</summary>
    public bool IsPerRecordingAnnotation =>
        text.StartsWith("File type = \"ooTextFile\"", StringComparison.Ordinal)
        || text.Contains("<ANNOTATION_DOCUMENT", StringComparison.Ordinal);

    private bool IsBinary => ControlCodePattern().IsMatch(text) && !WideTextPattern().IsMatch(text);

    private bool HasMediaExtension =>
        AudioFormats.HasAudioExtension(path)
        || Path.GetExtension(path).ToLowerInvariant() is ".raw" or ".pcm" or ".ul" or ".al" or ".gsm" or ".vox";

    /// <exception cref="InputException">The file cannot be opened.</exception>
    public static FileHead Read(string path)
    {
        using Stream file = InputFile.Open(path);
        byte[] bytes = ReadStart(file);
        if (bytes is not [0x1F, 0x8B, ..])
        {
            return new FileHead(path, bytes);
        }

        try
        {
            file.Position = 0;
            using var gzip = new GZipStream(file, CompressionMode.Decompress);
            return new FileHead(path, ReadStart(gzip));
        }
        catch (InvalidDataException)
        {
            return new FileHead(path, bytes);
        }
    }

    private static byte[] ReadStart(Stream stream)
    {
        var bytes = new byte[MaxBytes];
        return bytes[..stream.ReadAtLeast(bytes, MaxBytes, throwOnEndOfStream: false)];
    }

    // Signatures that a line of text could also begin with, so they count only in a binary file.
    [GeneratedRegex(
        """
        \A( RIFF | RIFX | RF64 | BW64 | riff                                # WAV, AVI, Wave64
          | FORM | OggS | fLaC | ID3 | caff | \.snd | dns\. | \#!AMR        # AIFF, Ogg, FLAC, tagged MP3, CAF, AU, AMR
          | MAC\x20 | wvpk | ajkg | TTA1 | MPCK | MP\+ | DSD\x20 | FRM8     # Monkey's, WavPack, Shorten, TTA, Musepack, DSD
          | Creative\x20Voice | .?\#!SILK | [\x02\x03]ds[s2]                # VOC, SILK, dictation machines
          | ooBinaryFile\x07Sound                                           # Praat
          | ....(ftyp|moov|mdat|moof|styp|wide|free|skip)                   # MP4, QuickTime
          | \x1A\x45\xDF\xA3 | \x30\x26\xB2\x75 | FLV\x01 | \.RMF | \.ra\xFD  # Matroska, ASF, Flash, Real
          | \x06\x0E\x2B\x34 | DKIF | \x1F\x07\x00                          # MXF, IVF, DV
          | \x00\x00\x01[\xB3\xBA] | \x00\x00\x00\x01[\x09\x40\x46\x67]     # MPEG program and video streams
          | (....)?G.{187}(....)?G.{187}(....)?G                            # MPEG transport stream
          | \xFF[\xE2-\xFD] | \x0B\x77 | \x7F\xFE\x80\x01                   # frames of MP3, AAC, AC-3 and DTS
          )
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex BinaryMediaPattern();

    [GeneratedRegex("""\A(NIST_1A\s+[0-9]+\s|YUV4MPEG2 W|File type = "ooTextFile"\s+Object class = "Sound)""")]
    private static partial Regex TextHeaderMediaPattern();

    [GeneratedRegex(@"\\data\\\s+ngram +1 *=")]
    private static partial Regex ArpaHeaderPattern();

    // An npz file is a zip archive whose first entry's name, at byte 30, ends in .npy.
    [GeneratedRegex(@"\A(\x93NUMPY|PK\x03\x04.{26}[^\x00]*?\.npy|[^\x00-\x20]+ \x00BFM )", RegexOptions.Singleline)]
    private static partial Regex FeatureArchivePattern();

    [GeneratedRegex(@"[\x00-\x08\x0E-\x1A]")]
    private static partial Regex ControlCodePattern();

    // The byte order mark of UTF-16 or UTF-32.
    [GeneratedRegex(@"\A(\xFF\xFE|(\x00\x00)?\xFE\xFF)")]
    private static partial Regex WideTextPattern();
}
