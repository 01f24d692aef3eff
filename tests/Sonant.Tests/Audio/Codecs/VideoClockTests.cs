using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class VideoClockTests : IDisposable
{
    private const int Rate = 16000;
    private const string ShiftSecondHalf = "asetpts='if(gte(T,1),PTS+2/TB,PTS)'";

    private static readonly string[] Picture = ["-f", "lavfi", "-i", "color=size=16x16:duration=5:rate=25"];

    private readonly Scratch scratch = new();
    private readonly string sound;

    // Two seconds, with a tone from 1.5 s on.
    public VideoClockTests() => sound = scratch.Write(
        "sound.wav",
        FloatWav(Rate, [.. Enumerable.Range(0, 2 * Rate).Select(i => i < 1.5 * Rate ? 0 : 0.5f * MathF.Sin(i / 3f))]));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.mp4", "aac")]
    [InlineData("a.mkv", "flac")]
    [InlineData("a.mov", "pcm_s16le")]
    [InlineData("a.ts", "aac")]
    public void SoundThatStartsAfterThePictureIsLate(string name, string codec)
    {
        string path = scratch.PathOf(name);
        Ffmpeg([.. Picture, "-itsoffset", "2", "-i", sound, "-codec:v", "mpeg4", "-codec:a", codec, path]);

        Assert.Equal(3.5, ToneStart(Waveform.Read(path)), tolerance: 0.005);
        Assert.Equal(3.5, ToneStart(Read(File.ReadAllBytes(path))), tolerance: 0.005);
        Assert.Equal(4, AudioInfo.Read(path).Duration, tolerance: 0.1);
    }

    [Fact]
    public void AGapInAVideosSoundIsSilence()
    {
        string path = scratch.PathOf("a.mkv");
        Ffmpeg([.. Picture, "-i", sound, "-filter:a", ShiftSecondHalf, "-codec:v", "mpeg4", "-codec:a", "pcm_s16le", path]);
        Assert.Equal(3.5, ToneStart(Waveform.Read(path)), tolerance: 0.005);
    }

    [Fact]
    public void AVideoWithEvenTimeStampsKeepsItsSamples()
    {
        string path = scratch.PathOf("a.mkv");
        Ffmpeg([.. Picture, "-i", sound, "-codec:v", "mpeg4", "-codec:a", "pcm_f32le", path]);
        Assert.Equal(SamplesOf(sound), SamplesOf(path));
    }

    [Fact]
    public void WithoutAMovingPictureTimeStampsAreIgnored()
    {
        string cover = scratch.PathOf("cover.png"), path = scratch.PathOf("a.mka");
        Ffmpeg([.. Picture, "-frames:v", "1", cover]);
        Ffmpeg(
            "-itsoffset", "2", "-i", sound, "-filter:a", "asetpts='if(gte(T,3),PTS+2/TB,PTS)'", "-codec:a", "pcm_f32le",
            "-attach", cover, "-metadata:s:t", "mimetype=image/png", path);
        Assert.Equal(SamplesOf(sound), SamplesOf(path));
    }

    private static double ToneStart(Waveform audio) =>
        (double)Array.FindIndex(audio.Samples.ToArray(), sample => Math.Abs(sample) > 0.25) / audio.SampleRate;
}
