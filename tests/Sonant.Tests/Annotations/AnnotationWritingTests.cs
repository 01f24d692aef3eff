using System.Globalization;
using System.Text.Json;
using Sonant.Annotations;
using static Sonant.Tests.Annotations.Samples;

namespace Sonant.Tests.Annotations;

public sealed class AnnotationWritingTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TextHasALineForEveryUtterance() => Assert.Equal(
        "hello hi there\nquiet\nno_tiers\n_;;x new_york\n",
        Written(AnnotationFormat.Text, Greeting, Of("quiet"), new Annotation("no tiers", 1, []), Of(";;x", "new\n york", " ")));

    [Fact]
    public void CtmTimesAreExactAndFreeOfNoise() => Assert.Equal(
        "hello 1 0.1 0.2 hi 0.875\nhello 1 0.5000625 0.6999375 there\na_b 1 0 0.5 c_d\n",
        Written(AnnotationFormat.Ctm, Greeting, Of("a b", "c\td")));

    [Fact]
    public void TsvQuotesCellsAndKeepsFormulasAsText() => Assert.Equal(
        "utterance\tspeaker\ttier\tstart\tend\tlabel\tconfidence\n"
        + "u\t\twords\t0\t0.5\t\"a\t\"\"b\"\"\"\t\nu\t\twords\t0.5\t1\t'=A1\t\nu\t\twords\t1\t1.5\t@\t\n",
        Written(AnnotationFormat.Tsv, Of("u", "a\t\"b\"", "=A1", "@")));

    [Fact]
    public void JsonHasTheDocumentedShapeAndReadableLetters()
    {
        string json = Written(AnnotationFormat.Json, Greeting, Of("u", AwkwardLabels), Of("quiet"));
        using var document = JsonDocument.Parse(json);
        JsonElement utterances = document.RootElement.GetProperty("utterances");

        Assert.Equal(["id", "speaker", "path", "duration", "tiers"], utterances[0].EnumerateObject().Select(key => key.Name));
        Assert.Contains("""{ "start": 0.1, "end": 0.3, "label": "hi", "confidence": 0.875 }""", json);
        Assert.Contains("\"𞤀𞤣\"", json);
        Assert.Equal(
            AwkwardLabels,
            utterances[1].GetProperty("tiers")[0].GetProperty("intervals").EnumerateArray()
                .Select(interval => interval.GetProperty("label").GetString()));
    }

    [Theory]
    [InlineData(AnnotationFormat.Tsv)]
    [InlineData(AnnotationFormat.Json)]
    [InlineData(AnnotationFormat.TextGrid)]
    public void AnyLabelSurvivesARoundTrip(AnnotationFormat format)
    {
        var random = new Random(1);
        const string Letters = "a\"\t\n '=,;!ʃ\\";
        IEnumerable<string> made = Enumerable.Range(0, 500).Select(_ => random.GetString(Letters, random.Next(1, 6)).Trim());
        Annotation annotation = Of("u", [.. AwkwardLabels, .. made.Where(label => label.Length > 0)]);

        Annotation read = Assert.Single(AnnotationFile.Load(scratch.Write("u", Written(format, annotation))));

        Assert.Equal(annotation.Tiers[0].Intervals, Assert.Single(read.Tiers).Intervals);
    }

    [Theory]
    [InlineData(AnnotationFormat.Ctm, 44_100)]
    [InlineData(AnnotationFormat.Tsv, 48_000)]
    [InlineData(AnnotationFormat.Json, 192_000)]
    [InlineData(AnnotationFormat.TextGrid, 22_050)]
    public void TimesComeBackOnTheirSample(AnnotationFormat format, double rate)
    {
        long[] samples = [.. Enumerable.Range(0, 200).Select(i => 1 + (i * 7_654_321L))];
        Annotation annotation = Timed("u", 0, [.. samples.Zip(samples[1..], (start, end) => (start / rate, end / rate, "a"))]);

        IReadOnlyList<Interval> read = AnnotationFile.Load(scratch.Write("u", Written(format, annotation)))[0].Tiers[0].Intervals;

        Assert.Equal(samples[1..], read.Select(interval => (long)Math.Round(interval.End * rate)));
        Assert.Equal(read.Skip(1).Select(interval => interval.Start), read.SkipLast(1).Select(interval => interval.End));
    }

    [Fact]
    public void TheCultureChangesNothing()
    {
        string[] All() => [.. Enum.GetValues<AnnotationFormat>().Select(format => Written(format, Greeting))];
        string[] expected = All();
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            Assert.Equal(expected, All());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void ANamedTierIsWrittenAloneAndIsEmptyWhereItIsAbsent()
    {
        string text = scratch.PathOf("out.txt"), json = scratch.PathOf("out.json");
        Assert.Empty(AnnotationFile.Save(text, [Greeting, Of("u", "word")], AnnotationFormat.Text, "PHONES"));
        AnnotationFile.Save(json, [Greeting], AnnotationFormat.Json, "phones");

        Assert.Equal("hello h aɪ\nu\n", File.ReadAllText(text));
        Assert.Equal("h aɪ", Assert.Single(AnnotationFile.Load(json)[0].Tiers).Text);
    }

    [Fact]
    public void SubtitlesBreakAtPausesAndLayUtterancesEndToEnd()
    {
        Annotation[] talk =
        [
            Timed("a", 3600, (0.1, 0.4, "one"), (0.5, 0.9, "two"), (1.4, 2, "<unk>")),
            Timed("b --> c", 1, (0, 0.9996, "R&D -->")),
        ];

        Assert.Equal(
            "1\n00:00:00,100 --> 00:00:00,900\none two\n\n2\n00:00:01,400 --> 00:00:02,000\n<\u2060unk>\n\n"
            + "3\n01:00:00,000 --> 01:00:01,000\nR&D →\n\n",
            Written(AnnotationFormat.Srt, talk));
        Assert.Equal(
            "WEBVTT\n\n1/a\n00:00:00.100 --> 00:00:00.900\none two\n\n2/a\n00:00:01.400 --> 00:00:02.000\n&lt;unk&gt;\n\n"
            + "3/b_→_c\n01:00:00.000 --> 01:00:01.000\nR&amp;D --&gt;\n\n",
            Written(AnnotationFormat.Vtt, talk));
    }

    [Fact]
    public void LongSpeechIsCutIntoCuesOfTwoShortLines()
    {
        var random = new Random(2);
        string[] words = [.. Enumerable.Range(0, 300).Select(_ => random.GetString("abc", random.Next(1, 14)))];

        string srt = Written(AnnotationFormat.Srt, Of("u", words));
        string[][] cues = [.. srt.Trim().Split("\n\n").Select(cue => cue.Split('\n')[2..])];

        Assert.All(cues, lines => Assert.InRange(lines.Length, 1, 2));
        Assert.All(cues, lines => Assert.InRange(string.Join(' ', lines).Split(' ').Length, 2, 14));
        Assert.All(cues.SelectMany(lines => lines), line => Assert.InRange(line.Length, 1, 42));
        Assert.Equal(words, cues.SelectMany(lines => lines).SelectMany(line => line.Split(' ')));
    }

    [Fact]
    public void FfmpegReadsOurWebVttAsOurSubRip()
    {
        Annotation[] talk = [Greeting, Of("NOTE", "R&D", "ʃ")];
        string vtt = scratch.Write("talk.vtt", Written(AnnotationFormat.Vtt, talk));

        string converted = Outcome.OfTool("ffmpeg", "-v", "error", "-i", vtt, "-f", "srt", "-").Output;

        Assert.Equal(Written(AnnotationFormat.Srt, talk), converted.ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData("a.TXT", AnnotationFormat.Text)]
    [InlineData("a.b/c.textgrid", AnnotationFormat.TextGrid)]
    [InlineData("a.Vtt", AnnotationFormat.Vtt)]
    [InlineData("a.ctm/out", null)]
    public void TheExtensionNamesTheFormat(string path, AnnotationFormat? format) =>
        Assert.Equal(format, AnnotationFile.FormatOf(path));
}
