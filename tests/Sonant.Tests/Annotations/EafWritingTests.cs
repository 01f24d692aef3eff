using System.Xml.Linq;
using Sonant.Annotations;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Annotations;

public sealed class EafWritingTests : IDisposable
{
    private static readonly Tier Words = new(Tier.Words, [new(0.6, 1.2, "salt"), new(1.2, 2.4, "pepper")]);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ADocumentIsReadBackAndLinksToItsRecording()
    {
        string recording = scratch.Write("in/take #1.wav", "");
        Annotation result = Samples.Of("a", Samples.AwkwardLabels) with { RelativePath = "anna/a", RecordingPath = recording };
        Assert.Empty(Save("out", result));

        XElement root = LoadValid("out/anna/a.eaf");
        XElement media = Assert.Single(root.Descendants("MEDIA_DESCRIPTOR"));
        Assert.Equal(recording, new Uri(Attribute(media, "MEDIA_URL")).LocalPath);
        Assert.Equal("../../in/take %231.wav", Attribute(media, "RELATIVE_MEDIA_URL"));
        Annotation read = Assert.Single(AnnotationFile.Load(scratch.PathOf("out")));
        Assert.Equal(result.Tiers[0].Intervals, read.Tiers[0].Intervals);
    }

    [Fact]
    public void WhatTheFormatForbidsIsMended()
    {
        var tier = new Tier("x", [new(0, 1.0004, "a\u0001"), new(0.9, 2, "b"), new(2, 2.0003, "c")]);
        Save("a.eaf", new Annotation("a", 3, [tier, tier]));

        LoadValid("a.eaf");
        IReadOnlyList<Tier> tiers = AnnotationFile.Load(scratch.PathOf("a.eaf"))[0].Tiers;
        Assert.Equal(["x", "x (sonant)"], tiers.Select(each => each.Name));
        Assert.Equal([new(0, 1, "a\uFFFD"), new(1, 2, "b")], tiers[1].Intervals);
    }

    [Fact]
    public void OnlyAnUneditedResultIsReplaced()
    {
        string path = scratch.PathOf("a.eaf");
        Save("a.eaf", Samples.Greeting);
        Assert.Empty(Save("a.eaf", Samples.Greeting));
        Assert.True(EafFormat.IsUnedited(path));

        string edited = File.ReadAllText(path).Replace(">there<", ">here<");
        File.WriteAllText(path, edited);

        Assert.True(Assert.Single(Save("a.eaf", Samples.Greeting)).IsWarning);
        Assert.True(EafFormat.IsUnedited(scratch.PathOf("a.sonant.eaf")));
        Assert.Equal(edited, File.ReadAllText(path));
    }

    [Fact]
    public void AnAlignedDocumentKeepsEverythingAndGainsTiersOnItsOwnClock()
    {
        string typed = EafSamples.Interview.Replace("pimienta", "pin\u0303a");
        Save("out/talk.eaf", AlignmentOf(scratch.Write("in/talk.eaf", typed)));

        XElement root = LoadValid("out/talk.eaf");
        HashSet<string> written = [.. root.Descendants().Select(element => element.ToString())];
        Assert.All(
            XElement.Parse(typed).Descendants().Where(each => each.Name.LocalName is "TIER" or "TIME_SLOT" or "LINGUISTIC_TYPE"),
            element => Assert.Contains(element.ToString(), written));
        Assert.Equal(
            ["../in/talk.mp4", "../in/talk.wav"],
            root.Descendants("MEDIA_DESCRIPTOR").Select(media => Attribute(media, "RELATIVE_MEDIA_URL")));
        Assert.Contains(root.Descendants("TIME_SLOT"), slot => (int?)slot.Attribute("TIME_VALUE") == 100);
        Annotation read = AnnotationFile.Load(scratch.PathOf("out/talk.eaf"))[0];
        Assert.Equal(Words.Intervals, read.FindTier("words (sonant)")!.Intervals);
    }

    [Fact]
    public void AligningAResultAgainReplacesItsTiers()
    {
        string first = scratch.PathOf("first/talk.eaf");
        Save("first", AlignmentOf(scratch.Write("in/talk.eaf", EafSamples.Interview)));
        Save("second", AlignmentOf(first));

        Annotation again = AnnotationFile.Load(scratch.PathOf("second/talk.eaf"))[0];
        Assert.False(EafFormat.IsUnedited(first));
        Assert.Equal(AnnotationFile.Load(first)[0].Tiers.Select(tier => tier.Name), again.Tiers.Select(tier => tier.Name));
        Assert.Equal(["tx@A", "tx@B"], SpeakerTiers.Select(again, first, []).Select(tier => tier.Name));
        Assert.Equal(12, LoadValid("second/talk.eaf").Descendants("TIME_SLOT").Count());
    }

    [Fact]
    public void AResultTierThatTheUserBuiltOnStays()
    {
        Save("first", AlignmentOf(scratch.Write("in/talk.eaf", EafSamples.Interview)));
        const string Dependent = "<TIER LINGUISTIC_TYPE_REF=\"inside\" PARENT_REF=\"words (sonant)\" TIER_ID=\"mine\"/>";
        string edited = File.ReadAllText(scratch.PathOf("first/talk.eaf")).Replace("</TIME_ORDER>", "</TIME_ORDER>" + Dependent);
        Save("second", AlignmentOf(scratch.Write("first/talk.eaf", edited)));

        IReadOnlyList<Tier> tiers = AnnotationFile.Load(scratch.PathOf("second/talk.eaf"))[0].Tiers;
        Assert.Equal(["words (sonant)", "words (sonant 2)"], tiers.TakeLast(2).Select(tier => tier.Name));
    }

    [Fact]
    public void ACopyOfTheUsersTiersIsReplacedOnlyByAnotherCopy()
    {
        Annotation alignment = AlignmentOf(scratch.Write("in/talk.eaf", EafSamples.Interview));
        Save("out", alignment);
        byte[] before = File.ReadAllBytes(scratch.PathOf("out/talk.eaf"));

        Assert.Empty(Save("out", alignment));
        Assert.Single(Save("out", alignment with { TranscriptPath = null }));
        Assert.Single(Save("out", AlignmentOf(scratch.PathOf("out/talk.eaf"))));
        Assert.Equal(before, File.ReadAllBytes(scratch.PathOf("out/talk.eaf")));
    }

    private static string Attribute(XElement element, string name) => element.Attribute(name)!.Value;

    private Annotation AlignmentOf(string transcript) =>
        new("talk", 5, [Words]) { TranscriptPath = transcript, RecordingPath = scratch.Write("in/talk.wav", "") };

    private IReadOnlyList<Problem> Save(string path, Annotation annotation) =>
        AnnotationFile.Save(scratch.PathOf(path), [annotation], AnnotationFormat.Eaf);

    // Checks the order of the elements and the time slots, the ids, and the header's count of annotations.
    private XElement LoadValid(string path)
    {
        var root = XElement.Load(scratch.PathOf(path));
        string[] order = ["HEADER", "TIME_ORDER", "TIER", "LINGUISTIC_TYPE", "CONSTRAINT"];
        int[] places = [.. root.Elements().Select(element => Array.IndexOf(order, element.Name.LocalName))];
        Assert.Equal(places.Order(), places);
        uint[] times = [.. root.Descendants("TIME_SLOT").Attributes("TIME_VALUE").Select(time => (uint)time)];
        Assert.Equal(times.Order(), times);
        Assert.Distinct(root.Descendants().Attributes("TIME_SLOT_ID").Select(id => id.Value));
        string[] ids = [.. root.Descendants().Attributes("ANNOTATION_ID").Select(id => id.Value)];
        Assert.Distinct(ids);
        Assert.Equal(ids[^1], "a" + Assert.Single(root.Descendants("PROPERTY")).Value);
        return root;
    }
}
