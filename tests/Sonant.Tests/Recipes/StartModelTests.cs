namespace Sonant.Tests.Recipes;

public sealed class StartModelTests : IDisposable
{
    private readonly Scratch scratch = new();

    public StartModelTests() => ToySpeech.WriteCorpus(scratch, "train", 4, seed: 1);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void StressCannotBeKeptFromAModelWithoutIt()
    {
        Outcome outcome = Train("new", "--from", "bundled", "--keep-stress");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("--keep-stress does not go with this --from model", outcome.Error);
    }

    [Fact]
    public void StressIsKeptFromAModelWithItWhichALexiconWithoutStressDoesNotFit()
    {
        string plain = ToySpeech.Lexicon.Replace("A", "AH").Replace("E", "EH").Replace("C", "K");
        string stressed = scratch.Write("stressed.txt", plain.Replace("H", "H1"));
        Train("start", "--lexicon", stressed, "--keep-stress").Succeeded();

        Train("new", "--from", scratch.PathOf("start"), "--lexicon", stressed, "--keep-stress").Succeeded();
        Outcome unfit = Train("unfit", "--from", scratch.PathOf("start"), "--lexicon", scratch.Write("plain.txt", plain));

        Assert.Equal(["AH1", "B", "D", "EH1", "K"], SpeechModel.Load(scratch.PathOf("new")).Phones);
        Assert.Equal(1, unfit.ExitCode);
        Assert.Matches(@"no phone for \d+% of the transcripts' phones \((AH EH|EH AH)\)", unfit.Error);
    }

    [Fact]
    public void LettersAreRefusedFromAModelOfPhonesBeforeAnyAudioIsRead()
    {
        foreach (string path in Directory.GetFiles(scratch.Root, "*.wav", SearchOption.AllDirectories))
        {
            File.WriteAllText(path, "not audio");
        }

        Outcome outcome = Train("new", "--from", "bundled", "--graphemes");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches(
            @"no phone for \d+% of the transcripts' letters \([ace] [ace] [ace]\); train without --from", outcome.Error);
        Assert.False(File.Exists(scratch.PathOf("new")));
    }

    [Fact]
    public void LettersAreAcceptedFromAModelOfLetters()
    {
        Train("start", "--graphemes").Succeeded();
        Train("new", "--from", scratch.PathOf("start"), "--graphemes").Succeeded();

        Assert.Equal(["a", "b", "c", "d", "e"], SpeechModel.Load(scratch.PathOf("new")).Phones);
    }

    private Outcome Train(string model, params string[] options) =>
        Outcome.OfSonant(["train", scratch.PathOf("train"), "--recipe", "mono", "-o", scratch.PathOf(model), .. options]);
}
