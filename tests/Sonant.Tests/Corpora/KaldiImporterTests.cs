using System.Text;
using Sonant.Corpora;
using Sonant.IO;

namespace Sonant.Tests.Corpora;

public sealed class KaldiImporterTests : CorpusFixture
{
    [Theory]
    [InlineData("utt2spk", "u1 anna\nu2\tben\n")]
    [InlineData("spk2utt", "anna u1\nben u2\n")]
    public void ReadsADataFolder(string speakerFile, string speakers)
    {
        Touch("my audio/one.wav", "two.flac", "unlisted.wav", "split2/1/wav.scp");
        Files.Write("wav.scp", "u2 two.flac\r\n\r\nu1\tmy audio/one.wav");
        Files.Write("text", "u1 Hello,  world\nu2 bye\n");
        Files.Write(speakerFile, speakers);

        foreach (Corpus corpus in new[] { Load(), Load("wav.scp") })
        {
            Assert.Equal(
                [("u1", "anna", "Hello,  world"), ("u2", "ben", "bye")],
                corpus.Utterances.Select(u => (u.Id, u.Speaker, u.Text)));
            Assert.Equal("Kaldi", corpus.Layout);
            Assert.Empty(corpus.Problems);
        }
    }

    [Theory]
    [InlineData("recipe/data/train/a b.wav", "a b.wav")]
    [InlineData("recipe/downloads/a.wav", "downloads/a.wav")]
    [InlineData("recipe/data/WAVE/a.wav", @"WAVE\a.wav")]
    [InlineData("recipe/a b.wav", "\"a b.wav\"")]
    [InlineData("recipe/cafe\u0301.wav", "cafe\u0301.wav")]
    [InlineData("recipe/a.flac", "flac -c -d -s a.flac |")]
    [InlineData("recipe/a b.flac", "/usr/bin/flac -cds 'a b.flac'|")]
    [InlineData("recipe/a.sph", "$KALDI_ROOT/tools/sph2pipe_v2.5/sph2pipe -f wav -p -c 2 a.sph |")]
    public void FindsTheAudioWithoutRunningAnything(string file, string entry)
    {
        Files.Write(file, "the right file");
        Files.Write("recipe/data/train/wav.scp", $"u1 {entry}");
        Assert.Equal("the right file", File.ReadAllText(Load("recipe/data/train").Utterances[0].Recording.Name));
    }

    [Fact]
    public void APathMayStartFromTheWorkingDirectory()
    {
        string relative = Path.GetRelativePath(".", WriteWav("a.wav", 0.5));
        Files.Write(string.Concat(Enumerable.Repeat("deep/", 30)) + "wav.scp", $"u1 {relative}");
        Assert.Equal(relative, Load("deep").Utterances[0].Recording.Name);
    }

    [Fact]
    public void TakesTheChannelThatIsNamed()
    {
        string left = WriteWav("left.wav", 0.1);
        Outcome.OfTool("sox", "-D", left, Files.PathOf("two.sph"), "remix", "1", "1v0.5");
        Files.Write("wav.scp", "a sph2pipe -f wav -c 1 two.sph |\nb sph2pipe -f wav -c 2 two.sph |\nc two.sph\n");
        Files.Write("segments", "1 a 0 -1\n2 b 0 -1\n3 c 0 -1\n4 c 0 -1 0\n");
        Assert.Equal(
            [0.25, 0.125, 0.125, 0.25],
            Load(options: new() { Channel = 1 }).Utterances.Select(u => Math.Round(u.Recording.Read().Samples.Span[9], 3)));
    }

    [Theory]
    [InlineData("cat a.wav |")]
    [InlineData("flac -c -d -s a.wav | sox - -t wav - speed 0.9 |")]
    [InlineData("flac -c -d -s $NAME |")]
    [InlineData("flac -c -d -s --skip=100 a.wav |")]
    [InlineData("sph2pipe -f wav -t 0:1 a.wav |")]
    public void CommandsAreRefusedByDefault(string command)
    {
        Touch("a.wav");
        Files.Write("wav.scp", $"u1 {command}\n");
        AssertProblem(Refusal(), "wav.scp", 1, "--allow-commands");

        Files.Write("wav.scp", $"u0 a.wav\nu1 {command}\nu2 {command}\n");
        Files.Write("text", "u0 a\nu1 b\nu2 c\n");
        Corpus corpus = Load();
        Assert.Equal(["u0"], Ids(corpus));
        AssertProblem(Assert.Single(corpus.Problems), "wav.scp", 2, "2 entries are shell commands");
    }

    [Fact]
    public void AnAllowedCommandRunsWhereItsFilesAreAndOnlyWhenRead()
    {
        Needs.Tool("cat");
        WriteWav("a.wav", 0.5);
        string mark = Files.PathOf("ran");
        Files.Write("data/train/wav.scp", $"u1 touch '{mark}' && cat a.wav |\n");

        Refusal("data/train");
        Recording recording = Load("data/train", new() { AllowCommands = true }).Utterances[0].Recording;

        Assert.False(File.Exists(mark));
        Assert.Equal(4000, recording.Read(8000).Samples.Length);
        Assert.True(File.Exists(mark));
        Assert.Equal(0.5, recording.ReadInfo().Duration);
    }

    [Fact]
    public void SegmentsShareTheirRecording()
    {
        Touch("a.wav");
        Files.Write("wav.scp", "r a.wav");
        Files.Write("segments", "u1 r 0.5 1.25e0\nu2 r 2 -1.0\n");

        IReadOnlyList<Utterance> utterances = Load().Utterances;

        Assert.Equal([("u1", 0.5, 1.25), ("u2", 2, null)], utterances.Select(u => (u.Speaker, u.Start, u.End)));
        Assert.Same(utterances[0].Recording, utterances[1].Recording);
    }

    [Theory]
    [InlineData("wav.scp", "r2", "no path")]
    [InlineData("wav.scp", "r2 lost.wav", "no audio file 'lost.wav'")]
    [InlineData("wav.scp", "r2 flac -c -d -s lost.flac |", "no audio file 'lost.flac'")]
    [InlineData("wav.scp", "r2 all.ark:17", "Kaldi archive")]
    [InlineData("wav.scp", "r b.wav", "already on line 1")]
    [InlineData("segments", "u2 r 1", "3 fields")]
    [InlineData("segments", "u2 r 0,5 1,5", "decimal point")]
    [InlineData("segments", "u2 r NaN 1e999", "not a start and an end")]
    [InlineData("segments", "u2 r 2 1", "from 2 to 1")]
    [InlineData("segments", "u2 r -1 1", "from -1 to 1")]
    [InlineData("segments", "u2 r 0 1 A", "not a channel")]
    [InlineData("segments", "u2 other 0 1", "'other' is not in wav.scp")]
    [InlineData("text", "u1 other words", "already on line 1")]
    [InlineData("text", "u1 words", "already on line 1", true)]
    [InlineData("text", "u2 words", "no recording for 'u2'", true)]
    [InlineData("utt2spk", "u2 anna smith", "3 fields", true)]
    public void ABadLineIsNamedAndTheRestLoad(string file, string line, string phrase, bool warning = false)
    {
        Touch("a.wav");
        Files.Write("wav.scp", "r a.wav\n");
        Files.Write("segments", "u1 r 0 1\n");
        Files.Write("text", "u1 words\n");
        Files.Write("utt2spk", "u1 anna\n");
        File.AppendAllText(Files.PathOf(file), line);

        Corpus corpus = Load();

        Assert.Equal([("u1", "anna", "words")], corpus.Utterances.Select(u => (u.Id, u.Speaker, u.Text)));
        AssertProblem(Assert.Single(corpus.Problems), file, 2, phrase, warning);
    }

    [Theory]
    [InlineData(null, null, "create this file")]
    [InlineData("", null, "no transcript for 'u1'")]
    [InlineData("\nu1 \n", 2, "empty")]
    [InlineData("u1 caf\u00e9", 1, "UTF-8")]
    public void ABadTextFileIsKeptForTheTasksThatNeedIt(string? latin1, int? line, string phrase)
    {
        Touch("a.wav");
        Files.Write("wav.scp", "u1 a.wav");
        if (latin1 is not null)
        {
            Files.Write("text", Encoding.Latin1.GetBytes(latin1));
        }

        Corpus corpus = Load();

        Assert.Empty(corpus.Problems);
        AssertProblem(corpus.Utterances[0].TranscriptProblem, "text", line, phrase);
    }

    [Fact]
    public void AnUtteranceWithoutASpeakerIsItsOwn()
    {
        Touch("a.wav");
        Files.Write("wav.scp", "u1 a.wav\nu2 a.wav\n");
        Files.Write("utt2spk", "u1 anna\n");
        Corpus corpus = Load();
        Assert.Equal(["anna", "u2"], Speakers(corpus));
        AssertProblem(Assert.Single(corpus.Problems), "utt2spk", null, "'u2'", warning: true);
    }

    [Theory]
    [InlineData("wav.scp")]
    [InlineData("segments")]
    public void AnEmptyListIsRefused(string file)
    {
        Files.Write("wav.scp", "r a.wav");
        Files.Write("segments", "u1 r 0 1");
        Touch("a.wav", file);
        AssertProblem(Refusal(), file, null, "empty");
    }

    [Fact]
    public void IdsBecomePlainFileNames()
    {
        Touch("a.wav");
        Files.Write("wav.scp", "../up a.wav\nU a.wav\nu a.wav\nx/y a.wav\nx:y a.wav\n");
        Assert.Equal(["_._up", "U", "u_2", "x_y", "x_y_2"], Paths(Load()));
    }

    [Fact]
    public void AudioBesideTheDataFoldersIsNotLoadedTwice()
    {
        Touch("WAVE/1/a.wav", "WAVE/2/b.wav");
        Files.Write("train/wav.scp", "u1 WAVE/1/a.wav");
        Files.Write("test/wav.scp", "u2 WAVE/2/b.wav");
        Assert.Equal(["train/u1", "test/u2"], Paths(Load()));
    }

    [Fact]
    public void LoadsARealDataFolder()
    {
        string folder = Needs.Data("learners/train");
        Corpus corpus = Corpus.Load(folder);
        IEnumerable<string> Lines(string name) => TextFile.ReadLines(Path.Combine(folder, name)).Select(line => line.Text);

        Assert.Equal(Lines("text"), corpus.Utterances.Select(u => $"{u.Id} {u.Text}"));
        Assert.Equal(Lines("utt2spk"), corpus.Utterances.Select(u => $"{u.Id} {u.Speaker}"));
        Assert.Empty(corpus.Problems);
    }
}
