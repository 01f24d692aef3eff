using Sonant.Corpora;

namespace Sonant.Tests.Corpora;

public sealed class CorpusNamingTests : CorpusFixture
{
    [Fact]
    public void IdsStayDistinctWhenTheirSpacesBecomeUnderscores()
    {
        Touch("a b.wav", "a_b.wav", "c d.wav");

        Corpus corpus = Load();

        Assert.Equal(["a b_2", "a_b", "c d"], Ids(corpus));
        Assert.Equal(["a b", "a_b", "c d"], Paths(corpus));
    }

    [Fact]
    public void FoldersPastTheDepthLimitAreReportedOnce()
    {
        string deepest = string.Concat(Enumerable.Repeat("d/", FolderWalker.MaxDepth));
        Touch(deepest + "a.wav", deepest + "d/b.wav", deepest + "e/c.wav");

        Corpus corpus = Load();

        Assert.Equal(["a"], Ids(corpus));
        Assert.Contains("more than 100 levels deep", Assert.Single(corpus.Problems).Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void AFlatFolderOfShortFilesGetsANoteUnlessItsSpeakersAreNamed()
    {
        Touch([.. Enumerable.Range(10, 10).SelectMany(i => new[] { $"anna_{i}.wav", $"ben_{i}.wav" })]);

        Assert.StartsWith("Each of 20 recordings counts as a speaker", Assert.Single(Load().Notes), StringComparison.Ordinal);
        AssertSpeakers(new CorpusOptions { Speaker = "all" }, "all");
        AssertSpeakers(new CorpusOptions { SpeakerPrefixLength = 2 }, "an", "be");
        AssertSpeakers(new CorpusOptions { SpeakerSeparator = "_" }, "anna", "ben");
    }

    private void AssertSpeakers(CorpusOptions options, params string[] expected)
    {
        Corpus corpus = Load("", options);
        Assert.Equal(expected, Speakers(corpus).Distinct());
        Assert.Empty(corpus.Notes);
    }
}
