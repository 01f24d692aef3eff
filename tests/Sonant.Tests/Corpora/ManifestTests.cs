using Sonant.Corpora;

namespace Sonant.Tests.Corpora;

public sealed class ManifestTests : CorpusFixture
{
    [Theory]
    [InlineData("")]
    [InlineData("validated.tsv")]
    public void CommonVoiceHasUnquotedCellsAndAClientForEachSpeaker(string input)
    {
        Touch("clips/a.mp3", "clips/b.mp3", "clips/rejected.mp3");
        Files.Write(
            "validated.tsv", "client_id\tpath\tsentence\tage\nc1\ta.mp3\t\"Stop, he said.\t\nc2\tb.mp3\tGo\" on.\tteens\n");
        Files.Write("train.tsv", "client_id\tpath\tsentence\nc1\ta.mp3\tNot this.\n");

        Corpus corpus = Load(input);

        Assert.Equal(["\"Stop, he said.", "Go\" on."], Texts(corpus));
        Assert.Equal(["c1", "c2"], Speakers(corpus));
        Assert.Equal(["clips/a", "clips/b"], Paths(corpus));
        Assert.Equal("Common Voice", corpus.Layout);
        Assert.Empty(corpus.Problems);
        Assert.Equal(input is "", corpus.Notes.Any(note => note.StartsWith("Left out 1 recording", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("a|Dr. No, 1962|Doctor No, nineteen sixty-two\nb|\"Yes\n", "Doctor No, nineteen sixty-two", "lj")]
    [InlineData("a|anna|one two three\nb|ben|\"Yes\n", "one two three", "anna")]
    [InlineData("wavs/a.wav|one two three|7\nwavs/b.wav|\"Yes|7\n", "one two three", "7")]
    [InlineData("audio_file|text|speaker_name\nwavs/a.wav|one|anna\nwavs/b.wav|\"Yes|anna\n", "one", "anna")]
    public void TablesOfPipesGiveTheTextAsSpoken(string table, string text, string speaker)
    {
        Touch("lj/wavs/a.wav", "lj/wavs/b.wav");
        Files.Write("lj/metadata.csv", table);

        Corpus corpus = Load("lj");

        Assert.Equal([text, "\"Yes"], Texts(corpus));
        Assert.Equal(speaker, corpus.Utterances[0].Speaker);
    }

    [Fact]
    public void NemoMarksSegmentsByOffsetAndDuration()
    {
        Touch("audio/long.wav", "audio/short.wav");
        Files.Write("lists/train.json", """
            {"audio_filepath": "../audio/long.wav", "offset": 0, "duration": 1.5, "text": "caf\u00e9", "speaker": 3}
            {"audio_filepath": "../audio/long.wav", "offset": 2.25, "duration": 1, "text": "two"}
            {"audio_filepath": "../audio/short.wav", "duration": 0.9, "text": "three"}
            """);

        Corpus corpus = Load("lists/train.json");

        Assert.Equal(["long-00000000", "long-00002250", "short"], Paths(corpus));
        Assert.Equal(["café", "two", "three"], Texts(corpus));
        Assert.Equal([(0, 1.5), (2.25, 3.25), (0, null)], corpus.Utterances.Select(u => (u.Start, u.End)));
        Assert.Equal("3", corpus.Utterances[0].Speaker);
        Assert.Same(corpus.Utterances[0].Recording, corpus.Utterances[1].Recording);
    }

    [Theory]
    [InlineData("metadata.csv", "File_Name,transcription\nanna/a.wav,\"Yes, \"\"no\"\"\"\nben/a.wav,two\n")]
    [InlineData("metadata.jsonl", """
        {"file_name": "anna/a.wav", "sentence": "Yes, \"no\""}
        {"text": "two", "file_name": "ben\\a.wav"}
        """)]
    public void HuggingFaceTakesItsSpeakersFromTheFolders(string name, string table)
    {
        Touch("train/anna/a.wav", "train/ben/a.wav");
        Files.Write($"train/{name}", table);

        Corpus corpus = Load();

        Assert.Equal(["anna_a", "ben_a"], Ids(corpus));
        Assert.Equal(["Yes, \"no\"", "two"], Texts(corpus));
        Assert.Equal(["anna", "ben"], Speakers(corpus));
    }

    [Fact]
    public void BadRowsAreNamedAndTheOthersLoad()
    {
        Touch("a.wav", "b.wav", "c.wav");
        Files.Write("list.csv", "path,text\na.wav,one\nb.wav,two, three\nc.wav,\nx.wav,four\ny.wav,five\n");

        Corpus corpus = Load("list.csv");

        Assert.Equal(["one", null], Texts(corpus));
        AssertProblem(corpus.Utterances[1].TranscriptProblem, "list.csv", 4, "empty");
        Assert.Collection(
            corpus.Problems,
            problem => AssertProblem(problem, "list.csv", 3, "3 cells"),
            problem => AssertProblem(problem, "list.csv", 5, "no recording for 'x.wav', nor for 1 later row"));
    }

    [Theory]
    [InlineData("list.csv", "clip,said\na.wav,one\n", "a header such as")]
    [InlineData("list.jsonl", "[{\"path\": \"a.wav\"}]", "on each line")]
    public void ATableOfAnotherFormIsRefusedWithTheFormThatIsRead(string name, string table, string phrase)
    {
        Files.Write(name, table);

        AssertProblem(Refusal(name), name, null, phrase);
    }

    [Fact]
    public void TranscriptsBesideTheAudioComeBeforeATable()
    {
        Touch("wavs/a.wav");
        Files.Write("wavs/a.lab", "beside");
        Files.Write("metadata.csv", "a|listed|listed\ngone|x|x\n");

        Corpus corpus = Load();

        Assert.Equal(["beside"], Texts(corpus));
        Assert.Equal("audio files", corpus.Layout);
        Assert.Empty(corpus.Problems);
    }

    [Fact]
    public void VctksMicrophonesShareAText()
    {
        Touch("wav48_silence_trimmed/p1/p1_001_mic1.flac", "wav48_silence_trimmed/p1/p1_001_mic2.flac", "wav48/p2/p2_001.wav");
        Files.Write("txt/p1/p1_001.txt", "one");
        Files.Write("txt/p2/p2_001.txt", "two");

        Corpus corpus = Load();

        Assert.Equal(["one", "one", "two"], Texts(corpus));
        Assert.Equal(["p1", "p1", "p2"], Speakers(corpus));
        Assert.Equal("VCTK", corpus.Layout);
    }

    private static IEnumerable<string?> Texts(Corpus corpus) => corpus.Utterances.Select(utterance => utterance.Text);
}
