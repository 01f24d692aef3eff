using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class FlacTests
{
    // The low four bytes of the count of samples.
    private static readonly Range Total = 22..26;

    [Theory]
    [InlineData(16000, 1, 16, 1.0, "-0")]
    [InlineData(44100, 2, 16, 1.0, "-8 -b 576")]
    [InlineData(44100, 2, 16, 1.0, "-l 0 -m -b 192")]
    [InlineData(11025, 2, 8, 1.0, "-b 100")]
    [InlineData(37800, 2, 24, 1.0, "-5")]
    [InlineData(12000, 2, 24, 0.9, "--lax -l 32 -b 30000")]
    [InlineData(96000, 2, 32, 0.9, "-8 -b 1024")]
    [InlineData(48000, 6, 16, 1.0, "--channel-map=none")]
    [InlineData(8000, 2, 24, 0.9, "-l 0 -b 20000 --lax --disable-fixed-subframes --disable-constant-subframes")]
    public void TheSamplesAreThoseThatFlacDecodes(int rate, int channels, int bits, double volume, string options)
    {
        using var scratch = new Scratch();
        string source = scratch.PathOf("source.wav"), encoded = scratch.PathOf("a.flac"), expected = scratch.PathOf("b.wav");

        // At a volume of 1 the added bits stay zero, and FLAC leaves them out.
        string gain = FormattableString.Invariant($"{volume}");
        Outcome.OfTool("sox", "-D", "-v", gain, WriteBursts(scratch, rate, channels), "-b", $"{bits}", source);
        Outcome.OfTool("flac", ["-s", .. options.Split(' '), "-o", encoded, source]);
        Outcome.OfTool("flac", "-s", "-d", "-o", expected, encoded);

        AssertSameSound(expected, encoded, tolerance: 0);
    }

    [Fact]
    public void AStreamWithoutACountIsCountedByDecoding()
    {
        using var scratch = new Scratch();
        byte[] file = Fixture("mono-16000.flac");
        file.AsSpan(Total).Clear();

        Assert.Equal(4000, AudioInfo.Read(scratch.Write("a.flac", file)).Samples);
        Chirp.AssertIs(Read([.. file, .. "TAG"u8, .. new byte[125]]), decibels: 70);
        Assert.Equal("the file is cut short: it holds 0.22 s, and ends inside a FLAC frame", Refusal(file[..^5]));
    }

    [Fact]
    public void TagsAroundTheStreamAreSkipped() => Chirp.AssertIs(
        Read([.. "ID3"u8, 4, 0, 0, 0, 0, 1, 0, .. new byte[128], .. Fixture("mono-16000.flac"), .. "anything"u8]), decibels: 70);

    [Fact]
    public void EveryFlippedBitOfAFrameIsNoticed()
    {
        byte[] file = Fixture("mono-16000.flac");
        for (int at = FrameStart(file, 0); at < file.Length; at += 13)
        {
            file[at] ^= (byte)(1 << (at % 8));
            Assert.Matches("damaged: the FLAC frame|cut short", Refusal(file));
            file[at] ^= (byte)(1 << (at % 8));
        }
    }

    [Fact]
    public void AMissingFrameIsNoticed()
    {
        byte[] file = Fixture("mono-16000.flac");
        Assert.EndsWith("frame at 0.07 s is missing", Refusal([.. file[..FrameStart(file, 1)], .. file[FrameStart(file, 2)..]]));
    }

    [Fact]
    public void JoinedFilesAreNotReadAsTheFirstAlone() =>
        Assert.Contains("several recordings", Refusal([.. Fixture("mono-16000.flac"), .. Fixture("mono-16000.flac")]));

    // The header of a frame of 1,152 mono 16-bit samples at 16 kHz.
    private static int FrameStart(byte[] file, byte number) => file.AsSpan().IndexOf<byte>([0xFF, 0xF8, 0x35, 0x08, number]);
}
