using Sonant.Corpora;

namespace Sonant.Tests.Corpora;

public sealed class LibriSpeechImporterTests : CorpusFixture
{
    public LibriSpeechImporterTests()
    {
        Touch("SPEAKERS.TXT", "part/19/198/19-198-0000.flac", "part/19/198/19-198-0001.mp3", "part/19/227/19-227-0000.flac");
        Files.Write("part/19/198/19-198.trans.txt", "19-198-0000 ONE TWO\n19-198-0001\tTHREE\n");
        Files.Write("part/19/227/19-227.TRANS.TXT", "19-227-0000 FOUR\n");
    }

    [Theory]
    [InlineData("", 3, "part/19/198/19-198-0000")]
    [InlineData("part/19", 3, "198/19-198-0000")]
    [InlineData("part/19/198", 2, "19-198-0000")]
    [InlineData("part/19/198/19-198-0000.flac", 1, "19-198-0000")]
    public void LoadsFromAnyLevel(string path, int count, string firstPath)
    {
        Corpus corpus = Load(path);
        Assert.Equal(new[] { "ONE TWO", "THREE", "FOUR" }[..count], corpus.Utterances.Select(u => u.Text));
        Assert.Equal(("LibriSpeech", firstPath), (corpus.Layout, Paths(corpus)[0]));
        Assert.Equal(["19"], Speakers(corpus).Distinct());
        Assert.Empty(corpus.Problems);
    }

    [Fact]
    public void NamesWhatTheAudioAndTheTableDoNotShare()
    {
        Files.Write("part/19/198/19-198.trans.txt", "19-198-0000 ONE\n19-198-0007 LOST\n19-198-0008 LOST\n");
        Corpus corpus = Load();
        AssertProblem(Assert.Single(corpus.Problems), "19-198.trans.txt", 2, "0007', nor for 1 later line", warning: true);
        AssertProblem(corpus.Utterances[1].TranscriptProblem, "19-198.trans.txt", null, "19-198-0001");
    }
}
