using Microsoft.Playwright;
using Sonant.Annotations;
using Sonant.Assessment;

namespace Sonant.Tests.Reports;

/// <summary>Each section of the page, in a real browser.</summary>
public sealed class PageTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    // The frequency that the axis gives for the darkest place of the spectrogram, above the middle of each label.
    private const string Peaks = """
        () => {
          const middle = (box) => [box.x + box.width / 2, box.y + box.height / 2];
          const [low, high] = [...document.querySelectorAll(".hertz span")].map(tick => middle(tick.getBoundingClientRect())[1]);
          const canvas = document.querySelector(".spectrogram canvas"), box = canvas.getBoundingClientRect();
          return [...document.querySelectorAll(".mark")].map(mark => {
            const x = (middle(mark.getBoundingClientRect())[0] - box.x) / box.width * canvas.width;
            const ink = canvas.getContext("2d").getImageData(x, 0, 1, canvas.height).data.filter((_, i) => i % 4 === 3);
            const row = (ink.indexOf(Math.max(...ink)) + ink.lastIndexOf(Math.max(...ink)) + 1) / 2;
            return 1000 + 1000 * (box.y + row / canvas.height * box.height - low) / (high - low);
          });
        }
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task ATonesBandIsAtItsFrequencyAboveItsLabel()
    {
        await using ReportPage page = await OpenThreeTones();
        await page.Page.WaitForFunctionAsync("() => document.querySelector('.spectrogram canvas').width > 0");

        double[] peaks = await page.Page.EvaluateAsync<double[]>(Peaks);
        await page["#ceiling"].SelectOptionAsync("5000");
        double[] magnified = await page.Page.EvaluateAsync<double[]>(Peaks);

        Assert.Equal([1000, 4000, 2500], peaks, (right, drawn) => Math.Abs(right - drawn) < 60);
        Assert.Equal([1000, 4000, 2500], magnified, (right, drawn) => Math.Abs(right - drawn) < 60);
    }

    [Fact]
    public async Task AClickAKeyOrADragPlaysItsStretch()
    {
        await using ReportPage page = await OpenThreeTones();

        await page[".mark >> nth=1"].ClickAsync();
        Assert.Equal([(0.5, 4000)], await page.Heard());
        Assert.StartsWith("b · 0.500–1.000 s (500 ms)", (await page.Texts(".readout"))[0]);

        await page.Page.Keyboard.PressAsync("ArrowRight");
        await page.Page.Keyboard.PressAsync("Enter");
        Assert.Equal([(0.5, 2500)], await page.Heard());

        LocatorBoundingBoxResult box = (await page[".signal"].BoundingBoxAsync())!;
        await page.Page.Mouse.MoveAsync(box.X + (0.3f * box.Width), box.Y + 80);
        await page.Page.Mouse.DownAsync();
        await page.Page.Mouse.MoveAsync(box.X + (0.1f * box.Width), box.Y + 80);
        await page.Page.Mouse.UpAsync();
        Assert.Equal([(0.3, 1000)], await page.Heard());

        await page[".play"].ClickAsync();
        Assert.Equal([(1.5, 2500)], await page.Heard());
    }

    [Fact]
    public async Task DoubtsComeFirstThenLowConfidenceAndTheRestAreCounted()
    {
        Annotation Said(string id, double confidence, params Tier[] more)
        {
            scratch.WriteTones(id, 1000, 1000, 3000, 3000, 3000);
            return new(id, 2.5, [new Tier("words", [new Interval(0, 2.5, "word") { Confidence = confidence }]), .. more]);
        }

        string labels = scratch.WriteJson(
            "labels.json", Said("a", 0.99), Said("b", 0.6), Said("c", 0.2),
            Said("d", 0.9, new Tier("doubts", [new Interval(1.8, 1.801, "not said: more")])));
        await using ReportPage page = await Open(scratch.PathOf("corpus"), "--annotations", labels, "--most", "3");

        Assert.Equal(["d", "c", "b"], await page.Texts("h3"));
        Assert.Matches(
            "1 with doubts.* by the time in doubt, then by the lowest confidence.* leaves out 1 of the 4",
            (await page.Texts(".summary"))[0]);
        await page[".finding:has-text('not said: more')"].ClickAsync();
        Assert.Equal([(1, 3000)], await page.Heard());
        await page[".order"].SelectOptionAsync("place");
        Assert.Equal(["b", "c", "d"], await page.Texts("h3"));
    }

    [Fact]
    public async Task TheWorstOfALongRecordingOfTwoSpeakersIsPlayedFromItsPlace()
    {
        scratch.WriteTones("audio/talk", [.. Enumerable.Range(0, 120).Select(i => i == 91 ? 3000 : 500)]);
        scratch.Write("corpus/wav.scp", $"r1 {scratch.PathOf("corpus/audio/talk.wav")}\n");
        scratch.Write("corpus/segments", "s1 r1 1 30\ns2 r1 30 60\n");
        scratch.Write("corpus/utt2spk", "s1 ann\ns2 bo\n");
        Interval[] words = [.. Enumerable.Range(0, 120).Select(i =>
            new Interval(0.5 * i, 0.5 * (i + 1), $"w{i}") { Confidence = i == 91 ? 0.1 : 0.9 })];
        string labels = scratch.WriteJson(
            "labels.json", new Annotation("talk", 60, [new("ann - words", words[..60]), new("bo - words", words[60..])]));
        await using ReportPage page = await Open(scratch.PathOf("corpus"), "--annotations", labels, "--most", "1");

        Assert.Equal(["bo - words"], await page.Texts(".tier-name"));
        await Assertions.Expect(page[".mark:has-text('w91')"]).ToBeInViewportAsync();
        await page[".mark:has-text('w91')"].ClickAsync();
        Assert.Equal([(0.5, 3000)], await page.Heard());
    }

    [Fact]
    public async Task UsersTextStaysText()
    {
        const string Markup = "</script><img src=x onerror=alert(1)><!--\"'&amp;{{script}}${a}\\ʃ𐐷";
        const string Id = "a'&amp; {{data}}";
        string corpus = scratch.WriteTones(Id, 1000);
        string cell = DelimitedTable.EscapeCell(Markup);
        await using ReportPage page = await Open(
            corpus, "--title", Markup,
            "--annotations", scratch.WriteJson("labels.json", new Annotation(Id, 0.5, [Tones.Tier(Markup, Markup)])),
            "--hits", scratch.Write("hits.tsv", $"query\tutterance\tscore\tstart\tend\n{cell}\t{Id}\t0\t0\t0.2\n"),
            "--trace", scratch.Write("trace.tsv", $"pass\tstage\tmeasure\tvalue\n1\t{cell}\tloss\t2\n"));

        Assert.Equal(Markup, await page.Page.TitleAsync());
        Assert.Equal(
            [Markup, Id, Markup, Markup, Markup, $"{Markup}: loss"], await page.Texts("h1, h3, .tier-name, .mark, figcaption"));
        Assert.Equal(0, await page["img"].CountAsync());
    }

    [Fact]
    public async Task SkippedInputsAreListed()
    {
        var report = new HtmlReport(null);
        report.AddTrace(scratch.Write("trace.tsv", "pass\tstage\tmeasure\tvalue\n1\tTraining\tloss\t2\n"));
        report.AddProblems([new("<b>.wav", "it is silent", "record it again"), new("c.wav", "loud", "no") { IsWarning = true }]);
        report.Save(scratch.PathOf("page.html"));
        await using ReportPage page = await chromium.Open(scratch.PathOf("page.html"));

        Assert.Equal(["Training curves", "Skipped"], await page.Texts("nav a"));
        Assert.Equal(["<b>.wav: it is silent; record it again."], await page.Texts("li"));
    }

    [Fact]
    public async Task ThePolicyRefusesRequestsAndOtherScripts()
    {
        // The refusals are logged as errors, so the page is closed without the usual check.
        IPage page = (await OpenThreeTones()).Page;

        bool[] allowed = await page.EvaluateAsync<bool[]>("""
            async () => {
              document.body.append(Object.assign(document.createElement("script"), { text: "window.ran = true" }));
              return [window.ran === true, await fetch("data:,hello").then(() => true, () => false)];
            }
            """);
        await page.CloseAsync();

        Assert.Equal([false, false], allowed);
    }

    [Fact]
    public async Task UnitsComeCommonestFirstWithAnExampleFromEachSpeaker()
    {
        scratch.WriteTones("ann/one", 2000, 1000, 1000, 1000);
        string corpus = scratch.WriteTones("bo/two", 2000, 1200);
        string labels = scratch.WriteJson(
            "labels.json", new("one", 2, [Tones.Tier("phones", "u1", "u2", "u2", "u2")]),
            new Annotation("two", 1, [Tones.Tier("phones", "u1", "u2")]));
        await using ReportPage page = await Open(corpus, "--annotations", labels, "--units", "--examples", "2");

        Assert.Equal(["u2", "u1"], await page.Texts("h3"));
        Assert.Equal(["ann", "bo"], (await page.Texts(".row >> nth=0 >> .caption")).Order());
        await page[".play >> nth=0"].ClickAsync();
        Assert.Equal([(0.5, 1000), (0.5, 1200)], (await page.Heard()).Order());
    }

    [Fact]
    public async Task HitsComeBestFirstAndPlayWithOrWithoutContext()
    {
        string corpus = scratch.WriteTones("one", 1000, 2000, 3000);
        string hits = scratch.PathOf("hits.tsv");
        HitFile.Save(hits, [new("river", "one", -2, 0, 0.5), new("river", "one", -1, 0.6, 0.9), new("river", "one", -3, 1, 1.5)]);
        await using ReportPage page = await Open(corpus, "--hits", hits, "--examples", "2");

        Assert.Equal(["-1.000\none", "-2.000\none"], await page.Texts(".caption"));
        await page[".example >> nth=0"].ClickAsync();
        await page["input"].CheckAsync();
        await page[".example >> nth=0"].ClickAsync();
        Assert.Equal([(0.3, 2000), (0.7, 2000)], await page.Heard());
    }

    [Fact]
    public async Task ConfusionsAreCountedAndCanBeHeard()
    {
        scratch.WriteTones("good", 500);
        string corpus = scratch.WriteTones("poor", 500, 500, 3000, 500);
        string labels = scratch.WriteJson(
            "labels.json", new("good", 0.5, [Tones.Tier("phones", "a")]),
            new Annotation("poor", 2, [Tones.Tier("phones", "sil", "a", "s", "a")]));
        string reference = scratch.Write("right.txt", "good a\npoor z a z a\n");
        await using ReportPage page = await Open(corpus, "--annotations", labels, "--reference", reference);

        Assert.Equal(["a", "s", "z", "∅"], await page.Texts(".matrix thead th"));
        Assert.Equal(["a", "3", "", "", "", "z", "", "1", "", "1"], await page.Texts(".matrix tbody tr > *"));
        Assert.Equal(["z → s", "poor", "good"], await page.Texts("article h3"));
        Assert.Equal(["+z", "z"], await page.Texts(".tier >> nth=1 >> .mark"));
        await page[".example"].ClickAsync();
        Assert.Equal([(0.5, 3000)], await page.Heard());
    }

    [Theory]
    [InlineData(AssessmentFormat.Json)]
    [InlineData(AssessmentFormat.Tsv)]
    public async Task ThePoorestReadingComesFirst(AssessmentFormat format)
    {
        UtteranceAssessment Reading(string id, double score)
        {
            scratch.WriteTones(id, 1000, 3000);
            AssessedWord[] words =
            [
                new("the", 0, 0.5, 10, WordVerdict.Accepted, [new("DH", 0, 0.5, 2, "D")]),
                new("sea", 0.5, 1, score, WordVerdict.Rejected, [new("S", 0.5, 1, score / 5, "TH")]) { Index = 1 },
            ];
            return new(id, 1, ReadingVerdict.Read, words, IsCalibrated: true);
        }

        AssessmentFile.Save(scratch.PathOf("scores"), [Reading("a", 6), Reading("b", 2)], format);
        await using ReportPage page = await Open(scratch.PathOf("corpus"), "--scores", scratch.PathOf("scores"));

        bool hasTimes = format == AssessmentFormat.Json;
        Assert.Equal(["b", "a"], await page.Texts("h3"));
        Assert.Equal(["the 10.0", "sea 2.0", "the 10.0", "sea 6.0"], await page.Texts(".spelling"));
        Assert.Equal(["DH", hasTimes ? "S→TH" : "S"], (await page.Texts(".phone"))[..2]);
        Assert.Equal(["0.80", "2.00"], await page.Texts(".weakest .wrong"));
        await page[hasTimes ? ".word >> nth=1" : ".play >> nth=0"].ClickAsync();
        Assert.Equal([hasTimes ? (0.5, 3000) : (1, 2000)], await page.Heard());
    }

    [Fact]
    public async Task EachStageAndMeasureHasAChartInEitherTheme()
    {
        string training = scratch.Write(
            "train.tsv", "pass\tstage\tmeasure\tvalue\n1\tTraining\tfit\t-9\n2\tTraining\tfit\t-6\n3\tTraining\tfit\t-5\n"
            + "4\tMargin training\tloss\t0.5\n");
        string discovery = scratch.Write("units.tsv", "sweep\tunits\tcomponents\tlog_likelihood\n1\t3\t1\t4.5\n2\t7\t1\t5\n");
        await using ReportPage page = await Open("--trace", training, "--trace", discovery);

        Assert.Equal(
            ["Training: fit", "Margin training: loss", "Discovery: log-likelihood", "Discovery: units", "Discovery: components"],
            await page.Texts("figcaption"));
        double[] heights = await page[".chart polyline >> nth=0"].EvaluateAsync<double[]>("l => [...l.points].map(p => -p.y)");
        Assert.Equal(0.75, (heights[1] - heights[0]) / Math.Abs(heights[2] - heights[0]), 3);
        await page[".chart svg >> nth=0"].PressAsync("ArrowLeft");
        Assert.Equal("pass 2: -6", (await page.Texts(".readout"))[0]);

        Task<int> Brightness() => page["body"].EvaluateAsync<int>("b => +getComputedStyle(b).backgroundColor.match(/\\d+/)");
        Assert.InRange(await Brightness(), 200, 255);
        await page.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Dark });
        Assert.InRange(await Brightness(), 0, 50);
    }

    private Task<ReportPage> OpenThreeTones() => Open(
        scratch.WriteTones("one", 1000, 4000, 2500),
        "--annotations", scratch.WriteJson("labels.json", new Annotation("one", 1.5, [Tones.Tier("phones", "a", "b", "c")])));

    private Task<ReportPage> Open(params string[] arguments)
    {
        Outcome.OfSonant(["report", .. arguments, "-o", scratch.PathOf("page.html")]).Succeeded();
        return chromium.Open(scratch.PathOf("page.html"));
    }
}
