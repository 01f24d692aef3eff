using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class WavTests
{
    private static readonly byte[] Data = Bytes<short>(-32768, 0, 16384);
    private static readonly float[] Samples = [-1, 0, 0.5f];

    [Theory]
    [InlineData(1, 8, "0080C0")]
    [InlineData(1, 16, "0080" + "0000" + "0040")]
    [InlineData(1, 24, "000080" + "000000" + "000040")]
    [InlineData(1, 32, "00000080" + "00000000" + "00000040")]
    [InlineData(3, 32, "000080BF" + "00000000" + "0000003F")]
    [InlineData(3, 64, "000000000000F0BF" + "0000000000000000" + "000000000000E03F")]
    public void FullScaleIsOne(int tag, int bits, string data) => Assert.Equal(
        Samples, Read(Wav(Format(bits: bits, tag: tag), Chunk("data", Convert.FromHexString(data)))).Samples.ToArray());

    [Theory]
    [InlineData("wav", "-b 8")]
    [InlineData("wav", "-b 24")]
    [InlineData("wav", "-b 32")]
    [InlineData("wav", "-e float -b 32")]
    [InlineData("wav", "-e float -b 64")]
    [InlineData("wav", "-e a-law")]
    [InlineData("wav", "-e mu-law")]
    [InlineData("wav", "-B")]
    [InlineData("wavpcm", "-B -b 24")]
    [InlineData("wav", "-B -e float -b 32")]
    [InlineData("wav", "-B -e float -b 64")]
    [InlineData("sph", "-L")]
    [InlineData("sph", "-B")]
    [InlineData("sph", "-e mu-law")]
    public void EveryEncodingIsReadAsSoxReadsIt(string type, string options)
    {
        using var scratch = new Scratch();
        float[] ramp = [.. Enumerable.Range(0, 20_001).Select(i => (i - 10_000) / 10_001f)];
        string source = scratch.Write("source.wav", FloatWav(16000, ramp, Signals.Bursts(ramp.Length, seed: 1)));
        string encoded = scratch.PathOf("encoded"), expected = scratch.PathOf("expected.wav");
        Outcome.OfTool("sox", ["-D", source, .. options.Split(' '), "-t", type, encoded]);
        Outcome.OfTool("sox", "-t", type, encoded, "-e", "float", "-b", "32", "-L", expected);

        Assert.Equal(type == "sph" ? "SPHERE" : "WAV", AudioInfo.Read(encoded).Format);
        AssertSameSound(expected, encoded, tolerance: 1e-7);
    }

    [Fact]
    public void OddSizedAndExtraChunksAreSkipped()
    {
        byte[] file = Wav(Chunk("JUNK", new byte[41]), Format(), Chunk("bext", [7]), Chunk("data", Data), Chunk("id3 ", [1, 2]));
        Assert.Equal(Samples, Read(file).Samples.ToArray());
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("\0", "")]
    [InlineData(" ", "X")]
    public void APadMayBeMissingOrHoldALetter(string first, string second)
    {
        static byte[] Odd(string pad) => [.. Chunk("bext", [7])[..^1], .. pad.Select(letter => (byte)letter)];
        byte[] file = Wav(Odd(first), Format(), Odd(second), Chunk("LIST", new byte[4]), Chunk("data", Data));

        Assert.Equal(Samples, Read(file).Samples.ToArray());
        Assert.Contains("2 of 3 samples", Refusal(file[..(file.AsSpan().IndexOf(Data) + 4)]));
    }

    [Theory]
    [InlineData(0u)]
    [InlineData(0x7FFF_EFFCu)]
    [InlineData(0x7FFF_F000u)]
    [InlineData(0x7FFF_FFFFu)]
    [InlineData(0x8000_0000u)]
    [InlineData(0xFFFF_FFFFu)]
    public void AStreamedHeaderIsReadToTheEndOfTheFile(uint size) => Assert.Equal(
        Samples, Read(Chunk("RIFF", [.. "WAVE"u8, .. Format(), .. Chunk("data", Data, size)], size)).Samples.ToArray());

    [Fact]
    public void Rf64TakesItsSizeFromItsOwnChunk()
    {
        byte[] sizes = Chunk("ds64", [.. Bytes<long>(0, Data.Length, 3), 0, 0, 0, 0]);
        byte[] body = [.. "WAVE"u8, .. sizes, .. Format(), .. Chunk("data", Data, uint.MaxValue), .. Chunk("LIST", new byte[8])];
        Assert.Equal(Samples, Read(Chunk("RF64", body, uint.MaxValue)).Samples.ToArray());
    }

    [Fact]
    public void AHeaderWithoutSamplesIsRefused()
    {
        const string Cause = "the file has a header but no samples";
        Assert.Equal(Cause, Refusal(Wav(Format())));
        Assert.Equal(Cause, Refusal(Wav(Format(), Chunk("data", []))));
        Assert.Equal(Cause, Refusal(Wav(Format(), Chunk("data", []), Chunk("LIST", new byte[30]))));
    }

    [Fact]
    public void ACutFileSaysHowMuchIsThere() => Assert.Equal(
        "the file is cut short: it holds 0.50 s of 2.00 s (8000 of 32000 samples)",
        Refusal(Wav(Format(), Chunk("data", new byte[64_000]))[..^48_000]));

    [Fact]
    public void ACutFileOfACodecForFfmpegIsRefusedToo() => Assert.Equal(
        "the file is cut short: it holds 900 of 1000 bytes",
        Refusal(Wav(Format(bits: 4, tag: 17), Chunk("data", new byte[1000]))[..^100]));

    [Theory]
    [InlineData(0, 1, "the sample rate is 0 Hz")]
    [InlineData(-1, 1, "the sample rate is 4294967295 Hz")]
    [InlineData(16000, 0, "the channel count is 0")]
    [InlineData(16000, 9000, "the channel count is 9000")]
    public void AnAbsurdHeaderIsRefused(int rate, int channels, string cause) =>
        Assert.StartsWith(cause, Refusal(Wav(Format(rate, channels), Chunk("data", Data))));
}
