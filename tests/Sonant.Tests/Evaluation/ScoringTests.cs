using Sonant.Annotations;
using Sonant.Evaluation;
using Sonant.IO;
using static Sonant.Tests.Annotations.Samples;

namespace Sonant.Tests.Evaluation;

public sealed class ScoringTests
{
    [Fact]
    public void CaseAndSilenceAreIgnoredAndAMissingUtteranceCounts()
    {
        ErrorScore score = Scoring.Errors(
            [Of("a", "h#", "Don’t go", "ΟΔΟΣ"), Of("b", "x", "y", "x"), Of("c", "p", "q")],
            [Of("b", "z", "y", "z", "w", "SIL"), Of("A", "DON'T", "<sil>", "go", "οδος"), Of("d", "r")]);

        Assert.Equal(new ErrorCounts(4, 2, 2, 1), score.Counts);
        Assert.Equal((62.5, 2), (score.ErrorRate, score.SentenceErrors));
        Assert.Equal([new("x", "w", 1), new("x", "z", 1)], score.Confusions);
        Assert.Equal(["c"], score.Coverage.Missing);
        Assert.Equal(["d"], score.Coverage.Extra);
        Assert.Equal([true, true], score.Coverage.Warnings.Select(warning => warning.IsWarning));
    }

    [Fact]
    public void IdsPairAcrossTheSpellingsOfFormats()
    {
        Annotation[] reference = [Of("my story", "a"), Of("fcjf0_sa1", "b"), Of("mdab0_sa1", "c"), Of("X", "d"), Of("x", "e")];
        Annotation[] hypothesis =
        [
            Of("x", "e"), Of("X", "d"), Of("my_story", "a"),
            Of("DR1/MDAB0/SA1", "c") with { RelativePath = "DR1/MDAB0/SA1" },
            Of("SA1", "b") with { RelativePath = "DR2/FCJF0/SA1" },
        ];

        Assert.Equal(new ErrorCounts(5, 0, 0, 0), Scoring.Errors(reference, hypothesis).Counts);
        Assert.Equal(new ErrorCounts(5, 0, 0, 0), Scoring.Errors(hypothesis, reference).Counts);
    }

    [Fact]
    public void WhatCannotBeScoredIsExplained()
    {
        Annotation[] one = [Of("a", "x")];
        static string Refusal(Func<object> score) => Assert.Throws<InputException>(score).Message;

        Assert.Contains("none of its ids ('a.wav') is in the reference ('a')", Refusal(() => Scoring.Errors(one, [Of("a.wav")])));
        Assert.Contains("repeated ('a')", Refusal(() => Scoring.Errors(one, [Of("a"), Of("a")])));
        Assert.Contains("no utterances", Refusal(() => Scoring.Errors(one, [])));
        Assert.Contains("no labels", Refusal(() => Scoring.Errors([Of("a", "sil")], one)));
        Assert.Contains("choose from 'words'", Refusal(() => Scoring.Errors(one, one, new() { Tier = "phones" })));
        Assert.Contains("no times", Refusal(() => Scoring.FrameErrors(one, [Timed("a", 0, (0, 0, "x"))])));
        Assert.Contains("no label matches", Refusal(() => Scoring.Boundaries(one, [Of("a", "y")])));
        Assert.Contains("at most 100000", Refusal(() => Scoring.Errors(one, [Of("a", [.. Enumerable.Repeat("x", 100_001)])])));
    }

    [Fact]
    public void TheTierIsSharedOrFoundByItsLabels()
    {
        Annotation unnamed = Greeting with { Tiers = [Greeting.Tiers[1] with { Name = "" }] };
        Annotation renamed = Greeting with { Tiers = [Greeting.Tiers[0], Greeting.Tiers[1] with { Name = "MAU" }] };
        static (string?, int) Chosen(Annotation hypothesis, ScoringOptions? options = null) =>
            Scoring.Errors([Greeting], [hypothesis], options) is var score ? (score.Coverage.Tier, score.Counts.Errors) : default;

        Assert.Equal(("words", 0), Chosen(Greeting));
        Assert.Equal(("phones", 0), Chosen(unnamed));
        Assert.Equal(("words", 2), Chosen(unnamed, new() { Tier = "Words" }));
        Assert.Equal(("phones", 0), Chosen(Greeting, new() { Map = LabelMap.Timit39 }));
        Assert.Equal(("phones", 0), Chosen(renamed, new() { Tier = "phones", HypothesisTier = "mau" }));
    }

    [Fact]
    public void KeptSilenceIncludesGapsButNotDeletedLabels()
    {
        Annotation timit = Timed("u", 1, (0, 0.2, "h#"), (0.2, 0.3, "ix"), (0.3, 0.4, "q"), (0.4, 0.8, "ao"), (0.8, 0.9, "h#"));
        Annotation ours = Timed("u", 1, (0.2, 0.4, "IH0"), (0.405, 0.8, "AA1"));
        var options = new ScoringOptions { Map = LabelMap.Timit39, KeepSilence = true, IgnoreStress = true };

        ErrorScore score = Scoring.Errors([timit], [ours], options);

        Assert.Equal(["sil", "ih", "aa", "sil"], score.Utterances[0].Alignment.Select(token => token.Reference));
        Assert.Equal(0, score.Counts.Errors);
    }

    [Fact]
    public void BoundariesAreMeasuredOnMatchingSegments()
    {
        Annotation timit = Timed(
            "u", 1, (0, 0.1, "h#"), (0.1, 0.15, "tcl"), (0.15, 0.2, "ch"), (0.2, 0.3, "ix"), (0.3, 0.4, "s"), (0.4, 0.5, "kcl"));
        Annotation ours = Timed("u", 1, (0.11, 0.2, "CH"), (0.2, 0.275, "IH0"), (0.275, 0.42, "Z"), (0.42, 0.56, "K"));

        BoundaryScore score = Scoring.Boundaries([timit], [ours], new() { Map = LabelMap.TimitArpabet });

        Assert.Equal([10, 0, 0, -25, 20, 60], score.Offsets.Select(offset => Math.Round(offset, 6)));
        Assert.Equal((4, 3), (score.Segments, score.Matched));
        Assert.Equal(
            [19.17, 15, 10.83, 50, 66.67, 83.33],
            new[] { score.MeanError, score.MedianError, score.SignedMean, score.Within(10), score.Within(20), score.Within(25) }
                .Select(figure => Math.Round(figure, 2)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FramesAgreeWithLookingAtEachCentre(bool keepSilence)
    {
        var random = new Random(7);
        for (int trial = 0; trial < 50; trial++)
        {
            Annotation reference = Draw(), hypothesis = Draw();
            (string Right, string Given)[] frames =
            [
                .. Enumerable.Range(0, 200).Select(frame => ((10 * frame) + 5) / 1000.0)
                    .Select(centre => (Right: LabelAt(reference, centre), Given: LabelAt(hypothesis, centre)))
                    .Where(frame => keepSilence || frame.Right != "sil"),
            ];

            FrameErrorScore score = Scoring.FrameErrors([reference], [hypothesis], new() { KeepSilence = keepSilence });

            int wrongCount = frames.Count(frame => frame.Right != frame.Given);
            Assert.Equal((frames.Length, wrongCount), (score.FrameCount, score.ErrorCount));
        }

        Annotation Draw()
        {
            double[] times = [.. Enumerable.Range(0, 30).Select(_ => random.Next(2000) / 1000.0).Order()];
            var intervals = times.Zip(times[1..], (start, end) => (start, end, random.GetItems(["a", "b", "sil", ""], 1)[0]));
            return Timed("u", 2, [.. intervals]);
        }

        static string LabelAt(Annotation annotation, double time) => annotation.Tiers[0].Intervals
            .Where(interval => interval.Label != "" && interval.Start <= time && time < interval.End)
            .Select(interval => interval.Label).SingleOrDefault("sil");
    }

    [Fact]
    public void FramesOfAMissingUtteranceAreWrongHoweverLongItIs()
    {
        var options = new ScoringOptions { KeepSilence = true };
        FrameErrorScore score = Scoring.FrameErrors([Of("a", "x"), Timed("b", 1e9)], [Of("a", "x")], options);

        Assert.Equal((100_000_000_050, 100_000_000_000), (score.FrameCount, score.ErrorCount));
    }

    [Fact]
    public void AMapFileRenamesOnceAndDeletes()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("map", ";; fold\nA\tb\nb c\num\na B\n");
        var options = new ScoringOptions { Map = LabelMap.Load(path), IgnoreStress = true };

        ErrorScore score = Scoring.Errors([Of("u", "ˈa", "um", "b1", "u12")], [Of("u")], options);

        Assert.Equal(["b", "c", "u12"], score.Utterances[0].Alignment.Select(token => token.Reference));
        Assert.Equal(2, Assert.Throws<InputException>(() => LabelMap.Load(scratch.Write("twice", "a b\na c"))).Problem.Line);
        Assert.Equal(1, Assert.Throws<InputException>(() => LabelMap.Load(scratch.Write("wide", "a b c"))).Problem.Line);
    }
}
