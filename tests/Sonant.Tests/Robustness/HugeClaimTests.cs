using System.Text;
using Sonant.Tests.Audio;

namespace Sonant.Tests.Robustness;

/// <summary>A small file that claims a huge size is refused, and the size is not allocated.</summary>
public sealed class HugeClaimTests : IDisposable
{
    // Small enough that allocating it would succeed, and so go unnoticed but for the meter.
    private const string Huge = "00E1F505", HugeVarint = "80C2D72F";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("WAV", "fmt ", 4, Huge, "cut short")]
    [InlineData("WAV", "fmt ", 10, "FFFF", "channel count")]
    [InlineData("WAV", "fmt ", 12, Huge, "sample rate")]
    [InlineData("WAV", "LIST", 4, Huge, "cut short")]
    [InlineData("WAV", "data", 4, Huge, "cut short")]
    [InlineData("RF64 of floats", "ds64", 16, "FFFFFFFFFFFFFF7F", "cut short")]
    [InlineData("SPHERE", "   1024", 0, "31303030303030", "cut short")]
    [InlineData("SPHERE", "500", 0, "396538", "cut short")]
    [InlineData("FLAC", "fLaC", 22, "22551000", "it holds 0.25 s of 36000.00 s (4000 of 576000000 samples)")]
    [InlineData("FLAC", "fLaC", 21, "FFFFFFFFFF", "cut short")]
    [InlineData("FLAC", "fLaC", 43, "FFFFFF", "cut short")]
    [InlineData("MP3", "ID3", 6, "7F7F7F7F", "cut short")]
    [InlineData("MP3, stereo", "Info", 8, "00100000", "cut short")]
    [InlineData("mono model", "SONANT", 11, Huge, "cut short")]
    [InlineData("checkpoint", "SONCKP", 11, Huge, "cut short")]
    public void InAHeader(string reader, string landmark, int offset, string claim, string cause) => AssertRefused(
        reader, cause, file => Patched(file, Find(file, landmark) + offset, claim));

    [Fact]
    public void InTheLengthOfASection() => AssertRefused(
        "mono model", "a count is too large", file => Envelope.Resealed(Patched(file, Find(file, "hmms") + 4, Huge)));

    [Theory]
    [InlineData("Opus")]
    [InlineData("Vorbis")]
    public void InTheLastOggPage(string reader) => AssertRefused(reader, "cut short", file =>
    {
        // An earlier position is needed, or the last is taken for that of a stream caught part-way through.
        List<byte[]> pages = OggPages.Split(OggPages.FromPackets(OggPages.Packets(file)));
        OggPages.ShiftGranule(pages[^2], 20_000);
        OggPages.ShiftGranule(pages[^1], 500_000_000);
        return OggPages.Join(pages);
    });

    [Fact]
    public void InAVorbisCodebook() => AssertRefused("Vorbis", "Vorbis header", file =>
    {
        List<byte[]> packets = OggPages.Packets(file);
        packets[2] = Patched(packets[2], 11, "FFFFFFFFFF");
        return OggPages.FromPackets(packets);
    });

    // The offsets are those of docs/reference/model-file.md.
    [Theory]
    [InlineData("mono model", "provenance", HugeVarint, 0)]
    [InlineData("mono model", "front-end", Huge, 0, 4, 8, 52)]
    [InlineData("mono model", "hmms", Huge, 0, 14, 18)]
    [InlineData("mono model", "gaussians", Huge, 0, 4, 12)]
    [InlineData("mono model", "phone-model", Huge, 0)]
    [InlineData("mono model", "lexicon", Huge, 1)]
    [InlineData("sat model", "unadapted-gaussians", Huge, 0)]
    [InlineData("margin model", "ellipsoids", Huge, 0, 4)]
    [InlineData("margin model", "phone-pairs", Huge, 0)]
    [InlineData("semi-Markov model", "semi-markov", Huge, 0, 4, 32)]
    [InlineData("SVM model", "svm", Huge, 0)]
    [InlineData("assessing model", "assessment", Huge, 0)]
    [InlineData("ellipsoid classifier", "classes", Huge, 0)]
    [InlineData("ellipsoid classifier", "features", Huge, 0, 12)]
    [InlineData("ellipsoid classifier", "projection", Huge, 0)]
    [InlineData("SVM classifier", "svm", Huge, 5)]
    [InlineData("spelling model", "graphones", Huge, 0)]
    [InlineData("index", "speakers", Huge, 4, 8, 28, 42)]
    public void InASection(string reader, string section, string claim, params int[] offsets) => Assert.All(
        offsets,
        at => AssertRefused(reader, "malformed", file => Envelope.With(file, section, bytes => Patched(bytes, at, claim))));

    [Theory]
    [InlineData("ARPA", "1=5", "1=99000000", "after 5 of the 99000000")]
    [InlineData("ARPA", "2=3", "2=999999999999", "more than 100 million")]
    [InlineData("long TextGrid", "size = 2", "size = 100000000", "ends where")]
    [InlineData("short TextGrid", "\n3\n", "\n100000000\n", "ends where")]
    [InlineData("SLF", "NODES=5", "NODES=19000000", "cut short")]
    [InlineData("SLF", "LINKS=5", "LINKS=2000000000", "not a whole number below")]
    [InlineData("LIBSVM", "2:-2", "100000000:-2", "the limits are")]
    [InlineData("segments", "0.95", "100000", "the recording lasts")]
    public void InText(string reader, string count, string claim, string cause) => AssertRefused(
        reader,
        cause,
        file => Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(file).Replace(count, claim, StringComparison.Ordinal)));

    private static int Find(byte[] file, string landmark)
    {
        int offset = file.AsSpan().IndexOf(Encoding.ASCII.GetBytes(landmark));
        Assert.NotEqual(-1, offset);
        return offset;
    }

    private static byte[] Patched(byte[] original, int offset, string hex)
    {
        byte[] bytes = [.. original];
        Convert.FromHexString(hex).CopyTo(bytes, offset);
        return bytes;
    }

    private void AssertRefused(string reader, string cause, Func<byte[], byte[]> change)
    {
        Subject subject = Readers.All[reader].Prepare(scratch);
        Assert.Empty(subject.Use(subject.Path));


        // After these three refusals a job goes on, and needs room.
        int megabytes = reader switch { "checkpoint" => 16, "index" or "segments" => 4, _ => 2 };
        Ending ending = Harness.Run(subject.Reading(change(subject.Original)), megabytes);

        Assert.Null(ending.Fault);
        Assert.Contains(cause, Assert.Single(ending.Problems).Cause);
    }
}
