using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class Mp3Tests
{
    private const string Tagged = "mono-16000.mp3", Untagged = "untagged-16000.mp3";
    private const int TaggedFrameSize = 576, UntaggedFrameSize = 216;

    [Theory]
    [InlineData(8000, 1, "-b 32")]
    [InlineData(8000, 2, "-V 4")]
    [InlineData(11025, 1, "-b 32")]
    [InlineData(16000, 1, "-V 2")]
    [InlineData(22050, 2, "-b 64 -m j")]
    [InlineData(32000, 2, "-b 320 -m s")]
    [InlineData(44100, 2, "-V 2 -p")]
    [InlineData(48000, 1, "-V 0 --add-id3v2 --tt Title")]
    public void TheSamplesAreThoseThatFfmpegDecodes(int rate, int channels, string options)
    {
        using var scratch = new Scratch();
        string encoded = scratch.PathOf("a.mp3"), expected = scratch.PathOf("b.wav");
        string kilohertz = FormattableString.Invariant($"{rate / 1000.0}");
        string source = WriteBursts(scratch, rate, channels);
        Outcome.OfTool("lame", ["--quiet", "--resample", kilohertz, .. options.Split(' '), source, encoded]);
        Ffmpeg("-i", encoded, "-codec:a", "pcm_f32le", expected);

        Assert.Equal(new AudioInfo("MP3", rate, channels, 30_000), AudioInfo.Read(encoded));
        AssertSameSound(expected, encoded, tolerance: 1e-4);
    }

    [Fact]
    public void WithoutATagTheUsualDelayIsRemovedAndThePaddingKept()
    {
        Waveform waveform = Read(Fixture(Untagged));
        Assert.Equal(Fixture(Untagged).Length / UntaggedFrameSize * 576 - 1105, waveform.Samples.Length);
        Chirp.AssertIs(new Waveform(waveform.Samples[..4000], 16000));
    }

    [Fact]
    public void TheDelayComesFromTheTag()
    {
        byte[] file = Fixture(Tagged);
        float[] usual = Read(file).Samples.ToArray();
        file[file.AsSpan().IndexOf("LAME"u8) + 21] += 10;
        Assert.Equal(usual[160..], Read(file).Samples.ToArray());
    }

    [Fact]
    public void TagsBeforeAndAfterAreSkipped()
    {
        // The tag holds what looks like frames, as a picture might.
        byte[] version2 = [.. "ID3"u8, 3, 0, 0, 0, 0, 8, 0, .. Fixture(Untagged)[..1024]];
        byte[] ape = [.. "APETAGEX"u8, .. new byte[24]], version1 = [.. "TAG"u8, .. new byte[125]];
        Chirp.AssertIs(Read([.. version2, .. version2, .. new byte[33], .. Fixture(Tagged), .. ape, .. version1]));
    }

    [Fact]
    public void AnExcerptKeepsTheTimeOfFramesThatCannotBeDecoded()
    {
        float[] whole = Read(Fixture(Untagged)).Samples.ToArray();
        float[] excerpt = Read(Fixture(Untagged)[(2 * UntaggedFrameSize)..]).Samples.ToArray();
        Assert.Equal(whole.Length - 2 * 576, excerpt.Length);
        Signals.AssertClose(whole.AsSpan(^1500..), excerpt.AsSpan(^1500..), tolerance: 1e-6);
    }

    [Fact]
    public void JoinedFilesAreReadToTheEnd()
    {
        Waveform joined = Read([.. Fixture(Tagged), .. "TAG"u8, .. new byte[125], .. Fixture("lavc-16000.mp3")]);
        Assert.InRange(joined.Duration, 0.5, 0.7);
        Assert.Contains("rate or channel count changes", Refusal([.. Fixture(Tagged), .. Fixture("stereo-44100.mp3")]));
    }

    [Fact]
    public void ACutFileSaysHowMuchIsThere()
    {
        Assert.Equal(
            "the file is cut short: it holds 0.11 s of 0.25 s (1775 of 4000 samples)",
            Refusal(Fixture(Tagged)[..(6 * TaggedFrameSize)]));
        Assert.EndsWith("ends inside an MP3 frame", Refusal(Fixture(Untagged)[..^1]));
    }

    [Fact]
    public void AGapIsRefusedBecauseLaterTimesWouldShift()
    {
        byte[] file = Fixture(Untagged);
        file.AsSpan(3 * UntaggedFrameSize, 300).Clear();
        Assert.EndsWith("break off at 0.11 s and resume later", Refusal(file));
    }

    [Fact]
    public void ARealRecordingIsReadAsFfmpegReadsIt()
    {
        using var scratch = new Scratch();
        string path = Directory.GetFiles(Needs.Data("libri/dev-mp3"), "*.mp3", SearchOption.AllDirectories)
            .Min(StringComparer.Ordinal)!;
        Ffmpeg("-i", path, "-codec:a", "pcm_f32le", scratch.PathOf("b.wav"));
        AssertSameSound(scratch.PathOf("b.wav"), path, tolerance: 1e-4);
    }
}
