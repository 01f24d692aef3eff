using System.Buffers.Binary;
using System.Collections.Frozen;
using Sonant.Audio.Codecs;
using Sonant.IO;

namespace Sonant.Audio;

/// <summary>Detects the format of an audio file from its content, and opens the matching decoder.</summary>
internal static class AudioFormats
{
    private const string NeedsFfmpegCause =
        "this is not a usual kind of WAV, FLAC, SPHERE, Opus, Vorbis or MP3, and other audio needs ffmpeg";

    // The number of bytes at the start of a file from which its format is detected.
    private const int HeadBytes = 512;

    // A program that writes AIFF to a pipe cannot know the file's size, and declares a placeholder of about 2 GiB.
    private const long MinAiffPlaceholderSize = 0x7F00_0000;

    private static readonly FrozenSet<string> Extensions = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        ".wav", ".wave", ".bwf", ".rf64", ".flac", ".sph", ".nist", ".opus", ".ogg", ".oga", ".mp3",
        ".3gp", ".aac", ".ac3", ".aif", ".aifc", ".aiff", ".amr", ".ape", ".au", ".avi", ".caf", ".m4a", ".m4b", ".mka", ".mkv",
        ".mov", ".mp2", ".mp4", ".shn", ".snd", ".spx", ".w64", ".webm", ".wma", ".wv", ".wv1", ".wv2");

    /// <summary>
    /// Returns true if a file in a corpus folder should be treated as a recording. The extension does not choose the decoder.
    /// </summary>
    public static bool HasAudioExtension(string path) => Extensions.Contains(Path.GetExtension(path));

    /// <summary>Opens a built-in decoder if the format has one, and otherwise starts ffmpeg.</summary>
    /// <param name="stream">The whole file, seekable and positioned at its start.</param>
    /// <param name="source">The file's name in messages.</param>
    /// <param name="preferredRate">The sample rate in Hz to decode at, for a codec that offers a choice (Opus).</param>
    public static IAudioDecoder Open(Stream stream, string source, int? preferredRate) =>
        OpenManaged(stream, source, preferredRate)
        ?? FfmpegDecoder.Open(stream, source, FfmpegDecoder.ProgramPath, NeedsFfmpegCause);

    /// <summary>Opens a built-in decoder, or returns null if the file needs ffmpeg.</summary>
    public static IAudioDecoder? OpenManaged(Stream stream, string source, int? preferredRate)
    {
        if (stream.Length == 0)
        {
            throw new InputException(source, "the file is empty", "record, export or copy it again");
        }

        ReadOnlySpan<byte> head = stream.Peek(stackalloc byte[HeadBytes]);
        if (head.StartsWith("RIFF"u8) || head.StartsWith("RIFX"u8) || head.StartsWith("RF64"u8) || head.StartsWith("BW64"u8))
        {
            return WavReader.Open(stream, source);
        }

        if (head.StartsWith("OggS"u8))
        {
            return OpenOgg(stream, source, preferredRate);
        }

        if (head.StartsWith("NIST_1A"u8))
        {
            return SphereReader.Open(stream, source);
        }

        RejectText(head, source);
        RejectTruncatedAiff(head, stream.Length, source);

        // What remains is FLAC or MP3, either of which may follow ID3 tags, or a format for ffmpeg.
        Id3.SkipTags(stream, source);
        if (stream.Position == stream.Length)
        {
            throw AudioProblems.NoSamples(source);
        }

        bool isFlac = stream.Peek(stackalloc byte[4]).SequenceEqual("fLaC"u8);
        return isFlac ? new FlacDecoder(stream, source) : Mp3Decoder.Open(stream, source);
    }

    private static IAudioDecoder? OpenOgg(Stream stream, string source, int? preferredRate)
    {
        var packets = new OggPacketReader(stream, source);
        byte[] header = packets.ReadHeader();
        if (header.AsSpan().StartsWith("OpusHead"u8))
        {
            return OpusDecoder.Open(packets, header, source, preferredRate);
        }

        return header.AsSpan().StartsWith("\u0001vorbis"u8) ? VorbisDecoder.Open(packets, header, source) : null;
    }

    // AIFF is decoded by ffmpeg, which would read a truncated file without complaint. So its length is checked here.
    private static void RejectTruncatedAiff(ReadOnlySpan<byte> head, long fileBytes, string source)
    {
        const int ChunkHeaderBytes = 8;
        if (head.Length < ChunkHeaderBytes || !head.StartsWith("FORM"u8))
        {
            return;
        }

        // One byte may be missing, since some writers count a final padding byte that they do not write.
        long declaredBytes = (long)BinaryPrimitives.ReadUInt32BigEndian(head[4..]) + ChunkHeaderBytes;
        if (fileBytes + 1 < declaredBytes && declaredBytes < MinAiffPlaceholderSize)
        {
            throw AudioProblems.BytesMissing(source, fileBytes, declaredBytes);
        }
    }

    // Text would be refused by ffmpeg too, but with a less helpful message.
    private static void RejectText(ReadOnlySpan<byte> head, string source)
    {
        if (head.StartsWith("version https://git-lfs"u8))
        {
            throw new InputException(source, "this is a Git LFS pointer, not the recording itself", "run git lfs pull");
        }

        // Text has no control codes other than white space (9 to 13), escape and the separators (27 to 31).
        bool isPlainText = !head.ContainsAnyInRange((byte)0, (byte)8) && !head.ContainsAnyInRange((byte)14, (byte)26);
        bool isUtf16 = head is [0xFF, 0xFE, _, 0, _, 0, ..] or [0xFE, 0xFF, 0, ..];
        bool isPlaylist = head.StartsWith("#EXTM3U"u8) || head.StartsWith("ffconcat"u8);
        if (isPlainText || isUtf16 || isPlaylist)
        {
            throw new InputException(source, "this is text, not audio", "name a recording");
        }
    }
}
