using System.Text;
using Sonant.Corpora;

namespace Sonant.Tests.Corpora;

public sealed class AudioFilesImporterTests : CorpusFixture
{
    [Fact]
    public void PairsRecordingsWithTranscripts()
    {
        Touch("Ана М/story 1.WAV", "ben/a.b.flac", "ben/both.mp3", "ben/cafe\u0301.wav");
        Files.Write("Ана М/story 1.LAB", [.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes("Да, так.\r\n")]);
        Files.Write("ben/a.b.Txt", " One line.\r\rAnother ");
        Files.Write("ben/both.lab", "lab");
        Files.Write("ben/both.txt", "txt");
        Files.Write("ben/caf\u00e9.lab", "1 2 3\n4 5 6\n");

        Corpus corpus = Load();

        Assert.Equal(["a.b", "both", "caf\u00e9", "story 1"], Ids(corpus));
        Assert.Equal(["ben", "ben", "ben", "Ана М"], Speakers(corpus));
        Assert.Equal(["ben/a.b", "ben/both", "ben/caf\u00e9", "Ана М/story 1"], Paths(corpus));
        Assert.Equal(["One line.\nAnother", "lab", "1 2 3\n4 5 6", "Да, так."], corpus.Utterances.Select(u => u.Text));
        Assert.Equal("audio files", corpus.Layout);
        Assert.Empty(corpus.Problems);
    }

    [Theory]
    [InlineData("a b", "a b")]
    [InlineData("anna/a anna/b", "anna anna")]
    [InlineData("anna/day1/a anna/day2/b ben/day1/c d", "anna anna ben d")]
    [InlineData("study/2024/anna/a study/2024/anna/b study/2024/ben/c", "anna anna ben")]
    [InlineData("study/a study/anna/b study/ben/c", "a anna ben")]
    [InlineData("train/anna/a train/ben/b TEST/cleo/c dev-clean/dan/d", "anna ben cleo dan")]
    [InlineData("train/01/a test/01/b", "train_01 test_01")]
    [InlineData("train/a train/b wavs/c", "a b c")]
    [InlineData("anna/wav/a anna/wav/b ben/wav/c", "anna anna ben")]
    [InlineData("Dev/a Dev/b Val/c Val/d", "Dev Dev Val Val")]
    [InlineData("1 1/a 1/b", "1 1_2 1_2")]
    public void FindsTheSpeakersFolder(string files, string speakers)
    {
        Touch([.. files.Split(' ').Select(file => file + ".wav")]);
        Assert.Equal(speakers.Split(' '), Speakers(Load()));
    }

    [Theory]
    [InlineData(null, "a.wav", null, "a.lab")]
    [InlineData(" \n\n", "a.lab", null, "empty")]
    [InlineData("fine\ncaf\u00e9", "a.lab", 2, "UTF-8")]
    [InlineData("0 1200000 sil\n1200000 1900000 ah\n", "a.lab", null, "timed labels")]
    [InlineData("#\n0.22 125 pau\n", "a.lab", null, "timed labels")]
    public void ABadTranscriptIsKeptForTheTasksThatNeedOne(string? latin1, string source, int? line, string phrase)
    {
        Touch("a.wav");
        if (latin1 is not null)
        {
            Files.Write("a.lab", Encoding.Latin1.GetBytes(latin1));
        }

        Corpus corpus = Load();

        Assert.Empty(corpus.Problems);
        Assert.Null(corpus.Utterances[0].Text);
        AssertProblem(corpus.Utterances[0].TranscriptProblem, source, line, phrase);
    }

    [Fact]
    public void ASingleFileTakesItsTranscriptAndNothingElse()
    {
        Touch("anna/a.recording", "anna/b.wav", "anna/stray.lab");
        Files.Write("anna/a.txt", "hello");

        Corpus corpus = Load("anna/a.recording");

        Utterance only = Assert.Single(corpus.Utterances);
        Assert.Equal(("a", "a", "hello", "a"), (only.Id, only.Speaker, only.Text, only.RelativePath));
        Assert.Empty(corpus.Problems);
    }

    [Fact]
    public void OneStemInTwoFormatsIsOneUtterance()
    {
        Touch("a.mp3", "a.wav");
        Corpus corpus = Load();
        Assert.Equal(Files.PathOf("a.wav"), Assert.Single(corpus.Utterances).Recording.Name);
        AssertProblem(Assert.Single(corpus.Problems), "a.mp3", null, "a.wav", warning: true);
    }

    [Fact]
    public void WarnsOfTranscriptsWithoutAudioButNotOfDocuments()
    {
        Touch("plan.txt", "anna/a.wav", "anna/a.txt", "anna/lost.txt", "anna/README.txt", "anna/LICENSE-data.TXT");
        Touch("ben/b.wav", "ben/b.lab", "ben/gone.lab", "ben/anything.txt");
        Assert.Collection(
            Load().Problems,
            problem => AssertProblem(problem, "lost.txt", null, "no recording", warning: true),
            problem => AssertProblem(problem, "gone.lab", null, "no recording", warning: true));
    }

    [Fact]
    public void IgnoresLitter()
    {
        Touch(".corpus/anna/a.wav", ".corpus/anna/._a.wav", ".corpus/anna/._a.lab");
        Touch(".corpus/.git/b.wav", ".corpus/__MACOSX/c.wav");
        Corpus corpus = Load(".corpus");
        Assert.Equal(["a"], Ids(corpus));
        Assert.Empty(corpus.Problems);
    }

    [Fact]
    public void FollowsLinksOnceAndNeverUpwards()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Creating links needs a privilege on Windows.");
        Touch("corpus/zoe/a.wav", "elsewhere/b.wav", "neighbour/c.wav");
        (string Link, string Target)[] links =
        [
            ("alias", "zoe"), ("ben", "../elsewhere"), ("ben/back", "../corpus"), ("zoe/loop", ".."), ("up", ".."),
            ("self", "self"),
        ];
        foreach ((string link, string target) in links)
        {
            Directory.CreateSymbolicLink(Path.Combine(Files.Root, "corpus", link), target);
        }

        Assert.Equal(["zoe/a", "ben/b"], Paths(Load("corpus")));
    }

    [Fact]
    public void NamesAnUnreadableFolderAndGoesOn()
    {
        if (OperatingSystem.IsWindows() || Environment.IsPrivilegedProcess)
        {
            Assert.Skip("This user can read every folder.");
            return;
        }

        Touch("anna/a.wav", "ben/b.wav");
        File.SetUnixFileMode(Files.PathOf("ben"), UnixFileMode.None);
        try
        {
            Corpus corpus = Load();
            Assert.Equal(["a"], Ids(corpus));
            AssertProblem(Assert.Single(corpus.Problems), "ben", null, "cannot be read");
        }
        finally
        {
            File.SetUnixFileMode(Files.PathOf("ben"), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }
}
