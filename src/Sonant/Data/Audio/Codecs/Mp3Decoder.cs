using System.Globalization;
using NLayer;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes MP3 frames with NLayer, and removes the delay and padding around the recording.</summary>
internal sealed class Mp3Decoder(Mp3FrameReader frames, string source, Mp3Header first, CodecTrimmer trimmer, FfmpegDecoder? ffmpeg)
    : IAudioDecoder
{
    // The samples by which a decoder's filter banks lag.
    private const int DecoderDelay = 529;

    // LAME's, and so that of ffmpeg and sox. It writes no tag to a pipe, nor at bit rates whose frames are too small for one.
    private const int DefaultEncoderDelay = 576;

    private readonly float[] samples = new float[first.SampleCount * first.Channels];
    private MpegFrameDecoder? codec;
    private long decodedCount;

    public string Format => "MP3";

    public int SampleRate => first.SampleRate;

    public int Channels => first.Channels;

    public long? Length => trimmer.Length;

    public bool IsLengthVerified => true;

    /// <summary>Returns null unless MP3 frames begin at the stream's position.</summary>
    public static Mp3Decoder? Open(Stream stream, string source)
    {
        long start = stream.Position;
        var frames = new Mp3FrameReader(stream, source);
        if (!frames.MoveNext())
        {
            return frames.IsTruncated ? throw AudioProblems.TruncatedHeader(source) : null;
        }

        Mp3Header first = frames.Header;
        var tag = Mp3InfoTag.Parse(first, frames.Bytes);
        start = tag is null ? start : stream.Position;
        stream.Position = start;
        long count = 0;
        for (; frames.MoveNext(); count++)
        {
            if (!frames.Header.HasSameFormat(first))
            {
                throw AudioProblems.Damaged(source, $"its rate or channel count changes at {Time(count)}");
            }
        }

        // One header could be chance.
        if (tag is null && count < 2 && stream.Position < stream.Length)
        {
            return null;
        }

        // The frames lost in a gap cannot be counted, so all later times would be wrong.
        if (!frames.IsTruncated && frames.ScanForMoreFrames())
        {
            throw AudioProblems.Damaged(source, $"its MP3 frames break off at {Time(count)} and resume later");
        }

        CodecTrimmer trim = CreateTrimmer(first, tag ?? new Mp3InfoTag(FrameCount: null), count, frames.IsTruncated, source);
        stream.Position = start;
        return new Mp3Decoder(frames, source, first, trim, first.SampleRate == 8_000 ? OpenFfmpeg(stream, source) : null);

        string Time(long frame) => AudioProblems.FormatSeconds(frame * first.SampleCount, first.SampleRate);
    }

    public ReadOnlySpan<float> Read()
    {
        while (!trimmer.IsDone && (ffmpeg is null ? Decode() : ffmpeg.Read()) is { IsEmpty: false } raw)
        {
            if (trimmer.Apply(raw) is { IsEmpty: false } block)
            {
                return block;
            }
        }

        return [];
    }

    public void Dispose() => ffmpeg?.Dispose();

    // NLayer 3.0.1 turns short blocks into loud noise at 8 kHz, where their first Huffman region has 72 lines and not 36.
    // Started after the tag, ffmpeg gives the same untrimmed samples as NLayer should.
    private static FfmpegDecoder OpenFfmpeg(Stream stream, string source)
    {
        string[] options = ["-f", "mp3", "-skip_initial_bytes", stream.Position.ToString(CultureInfo.InvariantCulture)];
        return FfmpegDecoder.Open(stream, source, FfmpegDecoder.ProgramPath, "MP3 at 8000 Hz needs ffmpeg", options);
    }

    private static CodecTrimmer CreateTrimmer(Mp3Header first, Mp3InfoTag tag, long frameCount, bool isTruncated, string source)
    {
        int start = (tag.Delay ?? DefaultEncoderDelay) + DecoderDelay, excess = Math.Max(0, tag.Padding - DecoderDelay);
        long present = Math.Max(0, frameCount * first.SampleCount - start);
        if (frameCount < tag.FrameCount)
        {
            long declared = tag.FrameCount.Value * first.SampleCount - start - excess;
            throw AudioProblems.Truncated(source, present, Math.Max(present, declared), first.SampleRate);
        }

        if (isTruncated && frameCount != tag.FrameCount)
        {
            throw AudioProblems.Truncated(source, present, first.SampleRate, "ends inside an MP3 frame");
        }

        // With frames beyond the tag's count, as in joined files, its padding is not that of the end.
        return new CodecTrimmer(start, frameCount > tag.FrameCount ? present : present - excess, first.Channels);
    }

    private ReadOnlySpan<float> Decode()
    {
        if (!frames.MoveNext())
        {
            return [];
        }

        try
        {
            codec ??= NLayerPatch.CreateDecoder(first);

            // An excerpt begins with frames whose bits were in earlier ones. They keep their time, as silence.
            samples.AsSpan(codec.DecodeFrame(frames, samples, 0)).Clear();
            decodedCount += frames.SampleCount;
            return samples;
        }
        catch (Exception error) when (AudioProblems.IsCodecFailure(error))
        {
            string time = AudioProblems.FormatSeconds(decodedCount, SampleRate);
            throw AudioProblems.Damaged(source, $"the MP3 frame at {time} cannot be decoded", error);
        }
    }
}
