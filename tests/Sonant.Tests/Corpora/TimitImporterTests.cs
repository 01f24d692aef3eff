using System.Globalization;
using Sonant.Annotations;
using Sonant.Corpora;

namespace Sonant.Tests.Corpora;

public sealed class TimitImporterTests : CorpusFixture
{
    [Theory]
    [InlineData("TRAIN/DR1/FCJF0/SA1", ".PHN .WRD .TXT .WAV", "fcjf0_sa1")]
    [InlineData("train/dr1/fcjf0/sa1", ".phn .wrd .txt .wav", "fcjf0_sa1")]
    [InlineData("TRAIN/DR1/FCJF0/SA1", ".PHN .WRD .TXT .WAV .WAV.wav", "fcjf0_sa1")]
    [InlineData("TRAIN/DR1/FCJF0/SA1", ".PHN .WRD .TXT .WAV.wav", "fcjf0_sa1")]
    [InlineData("fcjf0_sa1", ".phn .wrd .txt .wav", "fcjf0_sa1")]
    [InlineData("fcjf0/take", ".phn .wrd .txt .flac", "take")]
    public void ReadsEachKindOfCopy(string stem, string extensions, string id)
    {
        string[] files = [.. extensions.Split(' ').Select(extension => stem + extension)];
        Touch(files);
        Files.Write(files[0], "0 1600 h#\n1600 3200 sh\n3200 4800 ix\n");
        Files.Write(files[1], "1600 4800 she\n");
        Files.Write(files[2], "0 4800 She!\n");

        Corpus corpus = Load();

        Utterance only = Assert.Single(corpus.Utterances);
        Assert.Equal((id, "fcjf0", "she", stem), (only.Id, only.Speaker, only.Text, only.RelativePath));
        Assert.Equal(Files.PathOf(files[3]), only.Recording.Name);
        Assert.Equal([Tier.Words, Tier.Phones], only.Tiers.Select(tier => tier.Name));
        Assert.Equal([new(0, 0.1, "sil"), new(0.1, 0.2, "sh"), new Interval(0.2, 0.3, "ix")], only.Tiers[1].Intervals);
        Assert.Equal("TIMIT", corpus.Layout);
        Assert.Empty(corpus.Problems);
        Assert.Equal(id, Ids(Load(files[3]))[0]);
    }

    [Fact]
    public void WithoutWordsTheSentenceIsTheText()
    {
        Touch("TEST/DR1/MDAB0/SX1.WAV");
        Files.Write("TEST/DR1/MDAB0/SX1.TXT", "0 4800 7 dwarfs.\n");
        Assert.Equal("7 dwarfs.", Load().Utterances[0].Text);
    }

    [Theory]
    [InlineData(61, "0-1 h#, 1-2 q, 2-3 ix, 3-4 q, 4-5 tcl, 5-6 q, 6-7 ax-h, 7-8 q")]
    [InlineData(48, "0-1 sil, 1-4 ix, 4-5 cl, 5-8 ax")]
    [InlineData(39, "0-1 sil, 1-4 ih, 4-5 sil, 5-8 ah")]
    public void FoldsPhonesAndKeepsAGlottalStopsTimeInItsWord(int phoneSet, string expected)
    {
        WriteLabels("a.phn", "0-1 H#, 1-2 q, 2-3 ix, 3-4 q, 4-5 tcl, 5-6 q, 6-7 ax-h, 7-8 q");
        WriteLabels("a.wrd", "1-5 it, 5-8 a");
        Assert.Equal(expected, Show(Load(options: new() { TimitPhoneSet = phoneSet }).Utterances[0].Tiers[1]));
    }

    [Theory]
    [InlineData("1-4 had, 3-6 your, 7-8 dark", "1-4 had, 4-6 your, 7-8 dark")]
    [InlineData("1-4 of, 3-4 a", "1-3 of, 3-4 a")]
    [InlineData("2-4 to, 2-4 a", "2-3 to, 3-4 a")]
    [InlineData("1-2 of, 2-2 a, 2-3 kind", "1-2 of, 2-3 kind")]
    public void WordsDoNotOverlap(string written, string expected)
    {
        WriteLabels("a.wrd", written);
        Assert.Equal(expected, Show(Load().Utterances[0].Tiers[0]));
    }

    [Theory]
    [InlineData(16_000, 16_000)]
    [InlineData(8000, 8000)]
    [InlineData(8000, 16_000)]
    [InlineData(22_050, 22_050)]
    [InlineData(44_100, 16_000)]
    public void TimesFitResampledAudioWhetherOrNotTheLabelsWereRescaled(int audioRate, int labelRate)
    {
        WriteWav("a.wav", 1.01, audioRate);
        Files.Write("a.phn", $"0 {labelRate / 2} h#\n{labelRate / 2} {labelRate} aa\n");
        Assert.Equal(new Interval(0.5, 1, "aa"), Load().Utterances[0].Tiers[0].Intervals[1]);
    }

    [Theory]
    [InlineData("0 10 h#\n10 aa\n", 2, "not two sample numbers")]
    [InlineData("0.0 0.1 h#\n", 1, "not two sample numbers")]
    [InlineData("0 99999999999 h#\n", 1, "not two sample numbers")]
    [InlineData("0 10 h#\n\n20 15 aa\n", 3, "ends before it starts")]
    [InlineData("0 10 h#\n5 15 aa\n", 2, "before the one above")]
    [InlineData("", null, "no labels")]
    public void ABadLabelFileSkipsOnlyItsUtterance(string text, int? line, string phrase)
    {
        WriteLabels("good.phn", "0-1 aa");
        Touch("bad.wav");
        Files.Write("bad.phn", text);
        Corpus corpus = Load();
        Assert.Equal(["good"], Ids(corpus));
        AssertProblem(Assert.Single(corpus.Problems), "bad.phn", line, phrase);
    }

    [Theory]
    [InlineData("", TimitSplit.Train, "fcjf0_si1")]
    [InlineData("", TimitSplit.Dev, "faks0_si1")]
    [InlineData("", TimitSplit.CoreTest, "mdab0_si1")]
    [InlineData("", TimitSplit.FullTest, "faks0_si1 mdab0_si1 mstk0_si1")]
    [InlineData("TIMIT/TEST/DR1", TimitSplit.CoreTest, "mdab0_si1")]
    [InlineData("TIMIT/TRAIN", null, "fcjf0_sa1 fcjf0_si1")]
    public void SelectsTheStandardSplits(string path, TimitSplit? split, string ids)
    {
        WriteTree();
        Corpus corpus = Load(path, new() { TimitSplit = split });
        Assert.Equal(ids.Split(' '), Ids(corpus));
        Assert.Empty(corpus.Problems);
    }

    [Fact]
    public void ASplitMustBeNamedWhereItIsNeededAndOnlyThere()
    {
        WriteTree();
        WriteLabels("flat/fcjf0_si1.phn", "0-1 aa");
        AssertProblem(Refusal("TIMIT"), "TIMIT", null, "choose with --timit-split");
        AssertProblem(Refusal("flat", new() { TimitSplit = TimitSplit.Train }), "flat", null, "omit --timit-split");
        AssertProblem(Refusal("TIMIT/TRAIN", new() { TimitSplit = TimitSplit.Dev }), "TRAIN", null, "none of the TIMIT split");
    }

    [Fact]
    public void TheSpeakerListsHaveTheirPublishedSizes()
    {
        Assert.Equal((50, 24), (TimitSplits.DevSpeakers.Count, TimitSplits.CoreTestSpeakers.Count));
        Assert.Equal(8, TimitSplits.CoreTestSpeakers.Count(speaker => speaker[0] == 'f'));
        Assert.Empty(TimitSplits.DevSpeakers.Intersect(TimitSplits.CoreTestSpeakers));
    }

    [Fact]
    public void TheRealSampleMatchesItsReferenceTimes()
    {
        Corpus corpus = Corpus.Load(Needs.Data("timit/sample"), new() { TimitPhoneSet = 61 });
        var reference = File.ReadLines(Needs.Data("timit/phones.ctm")).Select(line => line.Split(' ')).ToLookup(row => row[0]);

        Assert.Equal((reference.Count, 8), (corpus.Utterances.Count, Speakers(corpus).Distinct().Count()));
        Assert.Empty(corpus.Problems);
        foreach (Utterance utterance in corpus.Utterances)
        {
            Assert.Equal(utterance.Text, utterance.Tiers[0].Text);
            Assert.Equal(string.Join(' ', reference[utterance.Id].Select(row => row[4])), utterance.Tiers[1].Text);
            Assert.All(
                reference[utterance.Id].Zip(utterance.Tiers[1].Intervals),
                pair => Assert.Equal(double.Parse(pair.First[2], CultureInfo.InvariantCulture), pair.Second.Start, 1e-4));
        }
    }

    private static string Show(Tier tier) =>
        string.Join(", ", tier.Intervals.Select(i => FormattableString.Invariant($"{i.Start}-{i.End} {i.Label}")));

    // Writes labels that are given in whole seconds, and an audio file for them.
    private void WriteLabels(string file, string labels)
    {
        static int Samples(string seconds) => 16_000 * int.Parse(seconds, CultureInfo.InvariantCulture);

        Touch(Path.ChangeExtension(file, ".wav"));
        Files.Write(file, string.Concat(labels.Split(", ")
            .Select(label => label.Split(['-', ' '], 3))
            .Select(fields => $"{Samples(fields[0])} {Samples(fields[1])} {fields[2]}\n")));
    }

    private void WriteTree()
    {
        foreach (string speaker in new[] { "TRAIN/DR1/FCJF0", "TEST/DR1/FAKS0", "TEST/DR1/MDAB0", "TEST/DR1/MSTK0" })
        {
            WriteLabels($"TIMIT/{speaker}/SA1.PHN", "0-1 aa");
            WriteLabels($"TIMIT/{speaker}/SI1.PHN", "0-1 aa");
        }
    }
}
