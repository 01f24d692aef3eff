using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class OggTests
{
    private const string Opus = "mono-16000.opus", Vorbis = "mono-16000.ogg";

    [Theory]
    [InlineData(1, "--bitrate 12 --speech")]
    [InlineData(2, "--framesize 60")]
    [InlineData(2, "--framesize 2.5")]
    [InlineData(4, "--bitrate 256")]
    public void OpusIsDecodedAsOpusdecDecodesIt(int channels, string options)
    {
        using var scratch = new Scratch();
        string encoded = scratch.PathOf("a.opus"), expected = scratch.PathOf("b.wav");
        Outcome.OfTool("opusenc", ["--quiet", .. options.Split(' '), WriteBursts(scratch, 48000, channels), encoded]);
        Outcome.OfTool("opusdec", "--quiet", "--float", encoded, expected);

        // Concentus works in fixed point, and opusdec in floating point.
        AssertSameSound(expected, encoded, tolerance: 0.005);
    }

    [Theory]
    [InlineData(8000, 1, "0")]
    [InlineData(16000, 2, "3")]
    [InlineData(44100, 2, "-1")]
    [InlineData(44100, 2, "10")]
    [InlineData(48000, 4, "3")]
    public void VorbisIsDecodedAsOggdecDecodesIt(int rate, int channels, string quality)
    {
        using var scratch = new Scratch();
        string encoded = scratch.PathOf("a.ogg"), expected = scratch.PathOf("b.wav");
        Outcome.OfTool("oggenc", "--quiet", $"--quality={quality}", "-o", encoded, WriteBursts(scratch, rate, channels));
        Outcome.OfTool("oggdec", "--quiet", "-o", expected, encoded);
        if (channels > 2)
        {
            Needs.Tool("ffmpeg");
        }

        Assert.Equal(channels > 2 ? "other" : "Vorbis", AudioInfo.Read(encoded).Format);
        AssertSameSound(expected, encoded, tolerance: 1.0 / 32768);
    }

    [Fact]
    public void VorbisMayStartWithAnyKindOfBlock()
    {
        using var scratch = new Scratch();
        string encoded = scratch.PathOf("a.ogg");
        Outcome.OfTool("oggenc", "--quiet", "-o", encoded, WriteBursts(scratch, 44100, 1, length: 15_000));
        List<byte[]> packets = OggPages.Packets(File.ReadAllBytes(encoded));
        Waveform whole = Read(OggPages.FromPackets(packets));

        // The second bit marks a long block, and the fourth a long one after it.
        Assert.Contains(packets[4..^2], packet => (packet[0] & 0b1010) == 0b0010);
        while (packets.Count > 5)
        {
            packets.RemoveAt(3);
            ReadOnlySpan<float> rest = Read(OggPages.FromPackets(packets)).Samples.Span;
            Signals.AssertClose(whole.Samples.Span[^rest.Length..], rest, tolerance: 1e-6);
        }
    }

    [Fact]
    public void AVorbisStreamCopiedFromPartWayThroughStartsWhereItWasCut()
    {
        using var scratch = new Scratch();
        string whole = scratch.PathOf("a.ogg"), part = scratch.PathOf("b.ogg");
        Outcome.OfTool("oggenc", "--quiet", "-o", whole, WriteBursts(scratch, 16000, 1, length: 64_000));
        Ffmpeg("-ss", "1.3", "-i", whole, "-codec", "copy", part);

        Signals.AssertClose(SamplesOf(whole).AsSpan(20_800), SamplesOf(part), tolerance: 1e-6);
    }

    [Fact]
    public void OpusOutputGainIsAppliedWithoutClipping()
    {
        List<byte[]> pages = OggPages.Split(Fixture(Opus));
        Bytes<short>(20 * 256).CopyTo(OggPages.Body(pages[0])[16..]);
        float[] expected = [.. Read(Fixture(Opus)).Samples.ToArray().Select(sample => 10 * sample)];
        Signals.AssertClose(expected, Read(OggPages.Join(pages)).Samples.Span, tolerance: 1e-5);
    }

    [Fact]
    public void AStreamCaughtPartWayThroughIsStillTrimmedAtItsEnd()
    {
        List<byte[]> pages = OggPages.Split(Fixture(Opus));
        pages[2..].ForEach(page => OggPages.ShiftGranule(page, 1L << 40));
        Chirp.AssertIs(Read(OggPages.Join(pages), 16000));
    }

    [Fact]
    public void AStreamWithoutItsLastPageIsRefused() => Assert.Equal(
        "the file is cut short: it holds 0.12 s, and its last Ogg page is missing",
        Refusal(OggPages.Join(OggPages.Split(Fixture(Opus))[..4])));

    [Fact]
    public void AMissingPageIsNoticed() => Assert.EndsWith(
        "page 2 is followed by page 4", Refusal(OggPages.Join(OggPages.Split(Fixture(Opus)).Where((_, i) => i != 3))));

    [Theory]
    [InlineData(Opus)]
    [InlineData(Vorbis)]
    public void AFlippedBitIsNoticed(string name)
    {
        byte[] file = Fixture(name);
        file[^10] ^= 1;
        Assert.EndsWith("fails its checksum", Refusal(file));
    }

    [Theory]
    [InlineData(Opus)]
    [InlineData(Vorbis)]
    public void ATagAfterTheLastPageIsIgnored(string name) =>
        Chirp.AssertIs(Read([.. Fixture(name), .. "TAG"u8, .. new byte[125]]));

    [Fact]
    public void ChainedStreamsAreNotReadAsTheFirstAlone() =>
        Assert.Null(AudioFormats.OpenManaged(new MemoryStream([.. Fixture(Opus), .. Fixture(Opus)]), "take", null));
}
