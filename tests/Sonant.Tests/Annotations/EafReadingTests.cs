using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

public sealed class EafReadingTests
{
    [Fact]
    public void EveryStereotypeGetsTimesOnTheRecordingsClock()
    {
        Annotation read = Read(EafSamples.Interview);

        Assert.Equal(["tx@A", "ref@A", "castellano", "mb@A", "words", "hands", "tx@B"], read.Tiers.Select(tier => tier.Name));
        Assert.Equal([new(0.5, 2.5, "salt & pepper")], read.Tiers[0].Intervals);
        Assert.Equal([new(0.5, 2.5, "sal y pimienta")], read.Tiers[2].Intervals);
        Assert.Equal([new(0.5, 1.5, "salt"), new(1.5, 2.5, "pepper")], read.Tiers[3].Intervals);
        Assert.Equal([new(0.5, 1.5, "salt"), new(1.5, 2.5, "pepper")], read.Tiers[4].Intervals);
        Assert.Equal([new(0.75, 1.25, "points left")], read.Tiers[5].Intervals);
        Assert.Equal([new(3, 4, "here you are")], read.Tiers[6].Intervals);
    }

    [Fact]
    public void EachSpeakersTranscriptionIsTakenAndNamed()
    {
        Annotation read = Read(EafSamples.Interview);
        Tier[] tiers = SpeakerTiers.Select(read, "talk.eaf", []);

        Assert.Equal(["tx@A", "tx@B"], tiers.Select(tier => tier.Name));
        Assert.Equal(["Anna", "B"], tiers.Select(SpeakerTiers.SpeakerNameOf));
        Assert.Equal(
            "Took the tiers 'tx@A', 'tx@B' as speakers, and left out 'ref@A', 'castellano', 'mb@A', 'words', 'hands'; "
            + "choose others with --speaker-tier.",
            SpeakerTiers.DescribeChoice(read, tiers));
    }

    [Theory]
    [InlineData("A_phrase-segnum-en", "A_phrase-txt-xyz")]
    [InlineData("one", "two")]
    [InlineData("one", "segments")]
    public void TheTranscriptionIsFoundUnderANumberingTier(string numbering, string transcription)
    {
        Annotation read = Read(EafSamples.Interview.Replace("ref@A", numbering).Replace("tx@A", transcription));

        Assert.Equal([transcription, "tx@B"], SpeakerTiers.Select(read, "talk.eaf", []).Select(tier => tier.Name));
    }

    [Theory]
    [InlineData("TIME_VALUE=\"750\"", "TIME_VALUE=\"soon\"", 12, "not a time")]
    [InlineData("TIME_VALUE=\"750\"", "TIME_VALUE=\"100\"", 43, "ends before its start")]
    [InlineData("REF2=\"ts4\"", "REF2=\"ts40\"", 43, "refers to nothing")]
    [InlineData("ID=\"a3\"", "ID=\"a2\"", 27, "used twice")]
    [InlineData("PARTICIPANT=\"Anna\"", "PARENT_REF=\"tx@A\"", 18, "circle")]
    [InlineData("\"milliseconds\"", "\"PAL-frames\"", 3, "must be milliseconds")]
    [InlineData("&amp;", "&", 20, "not well-formed")]
    public void AFaultIsNamedWithItsLine(string from, string to, int line, string cause)
    {
        Problem problem = Assert.Throws<InputException>(() => Read(EafSamples.Interview.Replace(from, to))).Problem;

        Assert.Equal(("talk.eaf", line), (problem.Source, problem.Line));
        Assert.Contains(cause, problem.Cause);
    }

    [Fact]
    public void NoEntityIsResolved()
    {
        string text = EafSamples.Interview.Replace("?>", "?><!DOCTYPE a [<!ENTITY and \"and\">]>").Replace("&amp;", "&and;");

        Assert.Contains("undeclared entity", Assert.Throws<InputException>(() => Read(text)).Message);
    }

    [Fact]
    public void DeepNestingIsRefused()
    {
        string text = "<ANNOTATION_DOCUMENT>" + string.Concat(Enumerable.Repeat("<a>", 100));

        Assert.Contains("more than 32 deep", Assert.Throws<InputException>(() => Read(text)).Message);
    }

    private static Annotation Read(string text) => Assert.Single(AnnotationFile.LoadText(new StringReader(text), "talk.eaf"));
}
