using System.Buffers.Binary;
using System.Collections.Frozen;
using Sonant.Audio.Codecs;
using Sonant.IO;

namespace Sonant.Audio;

/// <summary>Tells audio formats apart, and opens the right decoder.</summary>
internal static class AudioFormats
{
    private const string NeedsFfmpegCause =
        "this is not a usual kind of WAV, FLAC, SPHERE, Opus, Vorbis or MP3, and other audio needs ffmpeg";

    private static readonly FrozenSet<string> Extensions = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        ".wav", ".wave", ".bwf", ".rf64", ".flac", ".sph", ".nist", ".opus", ".ogg", ".oga", ".mp3",
        ".3gp", ".aac", ".ac3", ".aif", ".aifc", ".aiff", ".amr", ".ape", ".au", ".avi", ".caf", ".m4a", ".m4b", ".mka", ".mkv",
        ".mov", ".mp2", ".mp4", ".shn", ".snd", ".spx", ".w64", ".webm", ".wma", ".wv", ".wv1", ".wv2");

    /// <summary>Whether a file in a corpus should be taken for a recording. Its format is still told by its content.</summary>
    public static bool HasAudioExtension(string path) => Extensions.Contains(Path.GetExtension(path));

    /// <param name="stream">The whole file, seekable.</param>
    /// <param name="source">Its name in problems.</param>
    /// <param name="preferredRate">A rate to decode at, for a codec that has a choice.</param>
    public static IAudioDecoder Open(Stream stream, string source, int? preferredRate) =>
        OpenManaged(stream, source, preferredRate) ?? FfmpegDecoder.Open(stream, source, FfmpegDecoder.ProgramPath, NeedsFfmpegCause);

    /// <summary>Returns null for a file that is left to ffmpeg.</summary>
    public static IAudioDecoder? OpenManaged(Stream stream, string source, int? preferredRate)
    {
        if (stream.Length == 0)
        {
            throw new InputException(source, "the file is empty", "record, export or copy it again");
        }

        ReadOnlySpan<byte> head = stream.Peek(stackalloc byte[512]);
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
        return header.AsSpan().StartsWith("OpusHead"u8) ? OpusDecoder.Open(packets, header, source, preferredRate)
            : header.AsSpan().StartsWith("\u0001vorbis"u8) ? VorbisDecoder.Open(packets, header, source)
            : null;
    }

    // ffmpeg would read what there is without complaint. A size near 2 GiB is a stand-in, written to a pipe.
    private static void RejectTruncatedAiff(ReadOnlySpan<byte> head, long length, string source)
    {
        long declared = head.Length >= 8 && head.StartsWith("FORM"u8) ? BinaryPrimitives.ReadUInt32BigEndian(head[4..]) + 8L : 0;

        // Some writers count a final padding byte that they do not write.
        if (length + 1 < declared && declared < 0x7F00_0000)
        {
            throw AudioProblems.BytesMissing(source, length, declared);
        }
    }

    // Besides giving a better message, this keeps playlists from ffmpeg, which would open the files that they name.
    private static void RejectText(ReadOnlySpan<byte> head, string source)
    {
        if (head.StartsWith("version https://git-lfs"u8))
        {
            throw new InputException(source, "this is a Git LFS pointer, not the recording itself", "run git lfs pull");
        }

        bool isPlain = !head.ContainsAnyInRange((byte)0, (byte)8) && !head.ContainsAnyInRange((byte)14, (byte)26);
        bool isUtf16 = head is [0xFF, 0xFE, _, 0, _, 0, ..] or [0xFE, 0xFF, 0, ..];
        if (isPlain || isUtf16 || head.StartsWith("#EXTM3U"u8) || head.StartsWith("ffconcat"u8))
        {
            throw new InputException(source, "this is text, not audio", "name a recording");
        }
    }
}
