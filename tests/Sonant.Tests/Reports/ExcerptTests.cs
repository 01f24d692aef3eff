using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Execution;
using Sonant.IO;
using Sonant.Reports;

namespace Sonant.Tests.Reports;

public sealed class ExcerptTests
{
    private static readonly Utterance Talk = new("talk", "ann", Recording.FromFile("talk.wav"));

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.4)]
    public void AnHourIsCutBetweenWordsAndEachIsInOneExcerpt(double pause)
    {
        var random = new Random(1);
        List<Interval> words = [];
        for (double time = 3; time < 3600; time = words[^1].End + (words.Count % 9 == 0 ? pause : 0))
        {
            words.Add(new Interval(time, time + 0.1 + (0.5 * random.NextDouble()), $"w{words.Count}"));
        }

        List<Excerpt> excerpts =
            ExcerptSplitter.Split(Talk, [new("words", words), new("story", [new(3, 3600, "all")])], 4000, []);

        Assert.Equal(words, excerpts.SelectMany(each => each.Tiers[0].Intervals));
        Assert.InRange(excerpts.Average(each => each.Clip.End - each.Clip.Start), 9, 11);
        Assert.All(excerpts[..^1], each =>
        {
            Assert.InRange(each.Clip.End - each.Clip.Start, 4, Excerpt.MaxSeconds);
            Assert.True(each.Clip.End >= each.Tiers[0].Intervals[^1].End + (pause / 2) - 1e-6);
        });
    }

    [Fact]
    public void SilenceIsLeftOutButSpeechThatIsNotInTheTextIsKept()
    {
        Tier words = new("words", [new(1, 2, "one"), new(2, 500, "sil")]), doubts = new("doubts", [new(303, 305, "not in text")]);

        List<Excerpt> excerpts = ExcerptSplitter.Split(Talk, [words, doubts], 500, []);

        Assert.Equal([(0.75, 2.25), (302.75, 305.25)], excerpts.Select(each => (each.Clip.Start, each.Clip.End)));
    }

    [Fact]
    public void ALongDoubtCountsOnce()
    {
        Tier[] tiers = [new("doubts", [new(20, 620, "not in the text"), new(700, 702, "poor fit")])];
        var ranking = new ExcerptRanking([new Annotation("talk", 800, tiers)]);

        IEnumerable<double> doubts = ExcerptSplitter.Split(Talk, tiers, 800, [])
            .Select(excerpt => ranking.SeverityOf(excerpt).DoubtSeconds);

        Assert.Equal([600, 2], doubts.Where(seconds => seconds > 0));
    }

    [Fact]
    public void WithoutConfidencesAnOddDurationRanksFirst()
    {
        // The vowel is always long, so its length is no fault.
        Annotation Said(double consonant) =>
            new("talk", 2, [new("phones", [new(0, 0.8, "a"), new(0.8, 0.8 + consonant, "t")])]);
        Annotation[] all = [Said(0.05), Said(0.06), Said(0.4), Said(0.05), Said(0.01), Said(0.05)];
        var ranking = new ExcerptRanking(all);

        IEnumerable<int> order = all.Index()
            .OrderByDescending(each => ranking.SeverityOf(ExcerptSplitter.Split(Talk, each.Item.Tiers, 2, [])[0]))
            .Select(each => each.Index);

        Assert.Equal([2, 4, 1], order.Take(3));
        Assert.Contains("no confidences", ranking.Explanation);
    }

    [Fact]
    public void SectionsShareABoundedAmountOfSound()
    {
        Utterance audio = Talk with { Recording = Recording.FromWaveform(new Waveform(new float[15 * 16000], 16000), "talk") };
        ExcerptSection Wanting(int excerpts) =>
            new([.. Enumerable.Repeat((new Annotation("talk", 15, [Tones.Tier("words", "a")]), audio), excerpts)], 1000, []);
        ExcerptSection[] sections = [Wanting(100), Wanting(4), Wanting(200)];

        var pageAudio = new PageAudio(sections, new Workers(1), new List<Problem>());

        Assert.Equal([28, 4, 28], sections.Select(section => section.Clips.Count(pageAudio.Contains)));
        Assert.Contains("leaves out 172 of the 200", (string)sections[2].ToJson(pageAudio)!["summary"]!);
    }

    [Theory]
    [InlineData("s1", null, "s1")]
    [InlineData("my_talk", null, "in/my talk.wav")]
    [InlineData("story", "bo/story", "in/bo/story.flac")]
    [InlineData("story", null, null)]
    public void AnIdIsAnUtterancesOrElseARecordings(string id, string? path, string? expected)
    {
        Utterance Segment(string name, string file) => new(name, "ann", Recording.FromFile(file)) { Start = 5, End = 6 };
        var finder = new AudioFinder(
            [Segment("s1", "in/my talk.wav"), Segment("s2", "in/ann/story.wav"), Segment("s3", "in/bo/story.flac")]);

        Utterance? found = finder.Find(id, path);

        Assert.Equal(expected, found?.Start == 0 ? found.Recording.Name : found?.Id);
    }
}
