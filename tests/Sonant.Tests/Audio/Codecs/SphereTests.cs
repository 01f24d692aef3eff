using Sonant.Audio;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Audio.Codecs;

public sealed class SphereTests
{
    private const string Rate = "sample_rate -i 8000", LittleEndian = "sample_byte_format -s2 01";

    // The companded values are the largest and the smallest of G.711.
    [Theory]
    [InlineData("sample_byte_format -s2 01", "0080FF00", -32768, 255)]
    [InlineData("sample_byte_format -s2 10", "0080FF00", 128, -256)]
    [InlineData("sample_coding -s4 ulaw", "00FF", -32124, 0)]
    [InlineData("sample_coding -s4 alaw", "2AD5", -32256, 8)]
    public void TheHeaderGivesTheEncoding(string field, string data, int first, int second) => Assert.Equal(
        [first / 32768f, second / 32768f],
        Read(Sphere(Convert.FromHexString(data), "database_id -s9 TWO WORDS", "sample_rate -r 8000.0", field)).Samples.ToArray());

    [Fact]
    public void TheCountIsOfSamplesInEachChannel()
    {
        string[] fields = [Rate, LittleEndian, "channel_count -i 2", "sample_count -i 8000"];
        Assert.Equal(1, Read(Sphere(new byte[32_100], fields)).Duration);
        Assert.Contains("holds 0.50 s of 1.00 s", Refusal(Sphere(new byte[16_000], fields)));
    }

    [Theory]
    [InlineData(Rate, "no sample_byte_format")]
    [InlineData(LittleEndian, "no sample_rate")]
    [InlineData("sample_rate -i fast", "sample_rate in its SPHERE header is not a count")]
    public void AMissingOrMalformedFieldIsNamed(string field, string cause) =>
        Assert.Contains(cause, Refusal(Sphere([1, 2], field)));

    [Fact]
    public void ShortenIsLeftToFfmpeg()
    {
        byte[] file = Sphere([1, 2], Rate, LittleEndian, "sample_count -i 900", "sample_coding -s26 pcm,embedded-shorten-v2.00");
        Assert.Null(AudioFormats.OpenManaged(new MemoryStream(file), "take", null));
    }
}
