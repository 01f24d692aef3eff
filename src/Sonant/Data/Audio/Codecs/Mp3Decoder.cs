using System.Globalization;
using NLayer;

namespace Sonant.Audio.Codecs;

/// <summary>Decodes MP3 with NLayer, and removes the codec's delay and padding so that times match the original audio.</summary>
/// <param name="frames">The file's frames, positioned before the first that holds audio.</param>
/// <param name="source">The file's name in messages.</param>
/// <param name="firstHeader">The header of the first frame, whose sample rate and channel count all frames share.</param>
/// <param name="trimmer">Removes the delay and padding.</param>
/// <param name="ffmpeg">Supplies the untrimmed samples in place of NLayer, if not null.</param>
internal sealed class Mp3Decoder(
    Mp3FrameReader frames, string source, Mp3Header firstHeader, CodecTrimmer trimmer, FfmpegDecoder? ffmpeg) : IAudioDecoder
{
    // The delay of an MP3 decoder's filter banks, in samples.
    private const int DecoderDelay = 529;

    // The delay of the LAME encoder (which ffmpeg and sox use), in samples. It is assumed when no info tag gives the delay: LAME
    // writes no tag to a pipe, nor at bit rates whose frames are too small to hold one.
    private const int DefaultEncoderDelay = 576;

    // At this rate NLayer 3.0.1 turns short blocks into loud noise, because their first Huffman region has 72 lines and not 36.
    private const int SampleRateNeedingFfmpeg = 8_000;

    private readonly float[] samples = new float[firstHeader.SampleCount * firstHeader.Channels];
    private MpegFrameDecoder? codec;
    private long decodedCount;

    public string Format => "MP3";

    public int SampleRate => firstHeader.SampleRate;

    public int Channels => firstHeader.Channels;

    public long? Length => trimmer.Length;

    public bool IsLengthVerified => true;

    /// <summary>
    /// Scans the file's frames to find its length, and returns a decoder. Returns null unless MP3 frames begin at the stream's
    /// position.
    /// </summary>
    public static Mp3Decoder? Open(Stream stream, string source)
    {
        long audioStart = stream.Position;
        var frames = new Mp3FrameReader(stream, source);
        if (!frames.MoveNext())
        {
            if (frames.IsTruncated)
            {
                throw AudioProblems.TruncatedHeader(source);
            }

            return null;
        }

        Mp3Header firstHeader = frames.Header;
        var tag = Mp3InfoTag.Parse(firstHeader, frames.Bytes);
        if (tag is not null)
        {
            // The frame with the info tag holds no audio.
            audioStart = stream.Position;
        }

        stream.Position = audioStart;
        long frameCount = CountFrames(frames, firstHeader, source);

        // A single frame header with other data after it could be a coincidence in a file of another format.
        if (tag is null && frameCount < 2 && stream.Position < stream.Length)
        {
            return null;
        }

        // The frames lost in a gap cannot be counted, so all later times would be wrong.
        if (!frames.IsTruncated && frames.ScanForMoreFrames())
        {
            string time = FormatFrameTime(frameCount, firstHeader);
            throw AudioProblems.Damaged(source, $"its MP3 frames break off at {time} and resume later");
        }

        tag ??= new Mp3InfoTag(FrameCount: null);
        CodecTrimmer trimmer = CreateTrimmer(firstHeader, tag, frameCount, frames.IsTruncated, source);
        stream.Position = audioStart;
        FfmpegDecoder? ffmpeg = firstHeader.SampleRate == SampleRateNeedingFfmpeg ? OpenFfmpeg(stream, source) : null;
        return new Mp3Decoder(frames, source, firstHeader, trimmer, ffmpeg);
    }

    public ReadOnlySpan<float> Read()
    {
        while (!trimmer.IsDone)
        {
            ReadOnlySpan<float> untrimmed = ffmpeg is null ? DecodeNextFrame() : ffmpeg.Read();
            if (untrimmed.IsEmpty)
            {
                break;
            }

            ReadOnlySpan<float> block = trimmer.Apply(untrimmed);
            if (!block.IsEmpty)
            {
                return block;
            }
        }

        return [];
    }

    public void Dispose() => ffmpeg?.Dispose();

    // Counts the whole frames that follow one another from the reader's position, and checks that their format is constant.
    private static long CountFrames(Mp3FrameReader frames, Mp3Header firstHeader, string source)
    {
        long count = 0;
        while (frames.MoveNext())
        {
            if (!frames.Header.HasSameFormat(firstHeader))
            {
                string time = FormatFrameTime(count, firstHeader);
                throw AudioProblems.Damaged(source, $"its rate or channel count changes at {time}");
            }

            count++;
        }

        return count;
    }

    private static string FormatFrameTime(long frame, Mp3Header header) =>
        AudioProblems.FormatSeconds(frame * header.SampleCount, header.SampleRate);

    // ffmpeg is started after the info tag, so that it trims nothing and gives the samples that NLayer should.
    private static FfmpegDecoder OpenFfmpeg(Stream stream, string source)
    {
        string[] options = ["-f", "mp3", "-skip_initial_bytes", stream.Position.ToString(CultureInfo.InvariantCulture)];
        return FfmpegDecoder.Open(stream, source, FfmpegDecoder.ProgramPath, "MP3 at 8000 Hz needs ffmpeg", options);
    }

    // Works out which decoded samples are the recording, and refuses a truncated file. Lengths are samples in each channel.
    private static CodecTrimmer CreateTrimmer(Mp3Header header, Mp3InfoTag tag, long frameCount, bool isTruncated, string source)
    {
        int delay = (tag.Delay ?? DefaultEncoderDelay) + DecoderDelay;
        int padding = Math.Max(0, tag.Padding - DecoderDelay);
        long presentLength = Math.Max(0, (frameCount * header.SampleCount) - delay);
        if (frameCount < tag.FrameCount)
        {
            long declaredLength = (tag.FrameCount.Value * header.SampleCount) - delay - padding;
            throw AudioProblems.Truncated(source, presentLength, Math.Max(presentLength, declaredLength), header.SampleRate);
        }

        if (isTruncated && frameCount != tag.FrameCount)
        {
            throw AudioProblems.Truncated(source, presentLength, header.SampleRate, "ends inside an MP3 frame");
        }

        // If there are more frames than the tag declares, as in joined files, the tag's padding is not at the end of the file.
        long length = frameCount > tag.FrameCount ? presentLength : presentLength - padding;
        return new CodecTrimmer(delay, length, header.Channels);
    }

    private ReadOnlySpan<float> DecodeNextFrame()
    {
        if (!frames.MoveNext())
        {
            return [];
        }

        try
        {
            codec ??= NLayerPatch.CreateDecoder(firstHeader);
            int count = codec.DecodeFrame(frames, samples, 0);

            // The first frames of an excerpt cannot be decoded, because their bit reservoir was in frames that were cut off.
            // They become silence, so that later times stay right.
            samples.AsSpan(count).Clear();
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
