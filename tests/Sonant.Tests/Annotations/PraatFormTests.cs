using System.Text;
using Sonant.Annotations;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

/// <summary>A TextGrid with an interval and a point tier, in the binary and chronological forms that Praat saves.</summary>
public sealed class PraatFormTests : IDisposable
{
    public const string Chronological = """"
        "Praat chronological TextGrid text file"
        0 2   ! Time domain.
        2   ! Number of tiers.
        "IntervalTier" "José" 0 2
        "TextTier" "bell" 0 2

        ! José:
        1 0 0.5
        ""

        ! José:
        1 0.5 1.25
        "say ""hi"""

        ! bell:
        2 0.75
        "ding"

        ! José:
        1 1.25 2
        "ώ😀"
        """";

    private readonly Scratch scratch = new();

    public static byte[] Binary => Convert.FromBase64String(
        "b29CaW5hcnlGaWxlCFRleHRHcmlkAAAAAAAAAABAAAAAAAAAAAEAAAACDEludGVydmFsVGllcv//AAQASgBvAHMA6QAAAAAAAAAAQAAAAAAAAAAAAAAD"
        + "AAAAAAAAAAA/4AAAAAAAAAAAP+AAAAAAAAA/9AAAAAAAAAAIc2F5ICJoaSI/9AAAAAAAAEAAAAAAAAAA//8AAgPO2D3eAAhUZXh0VGllcgAEYmVsbAAA"
        + "AAAAAAAAQAAAAAAAAAAAAAABP+gAAAAAAAAABGRpbmc=");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheBinaryFormIsRead() => AssertRead(Binary, "ώ😀");

    [Fact]
    public void TheChronologicalFormIsRead() => AssertRead(Encoding.BigEndianUnicode.GetBytes($"\uFEFF{Chronological}"), "ώ😀");

    [Fact]
    public void Latin1IsRead() => AssertRead(Encoding.Latin1.GetBytes(Chronological.Replace("ώ😀", "hääyö")), "hääyö");

    [Fact]
    public void CyrillicIsNotTakenForLatin1()
    {
        string text = Chronological.Replace("ώ😀", "привет").Replace("é", "e");
        string path = scratch.Write("a.TextGrid", TextEncodings.Find("cp1251")!.GetBytes(text));
        Assert.Contains("code page", Assert.Throws<InputException>(() => AnnotationFile.Load(path)).Message);
    }

    [Fact]
    public void ALabelOfNoTierIsRefusedAtItsLine()
    {
        string path = scratch.Write("a.TextGrid", Chronological.Replace("2 0.75", "3 0.75"));
        Assert.Matches(":16: .*no tier 3", Assert.Throws<InputException>(() => AnnotationFile.Load(path)).Message);
    }

    private void AssertRead(byte[] file, string last) => Assert.All([scratch.Write("a.TextGrid", file), scratch.Root], input =>
    {
        Annotation read = Assert.Single(AnnotationFile.Load(input));
        Tier tier = Assert.Single(read.Tiers);
        Assert.Equal(("a", 2, "José"), (read.Id, read.Duration, tier.Name));
        Assert.Equal([new Interval(0.5, 1.25, "say \"hi\""), new Interval(1.25, 2, last)], tier.Intervals);
    });
}
