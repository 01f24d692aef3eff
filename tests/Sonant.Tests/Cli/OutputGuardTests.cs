using System.Text;
using Sonant.Cli;
using Sonant.Cli.Output;
using Sonant.IO;

namespace Sonant.Tests.Cli;

/// <summary>What an output may replace, what it must back up first, and what it must leave alone.</summary>
public sealed class OutputGuardTests : IClassFixture<ToyModel>, IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ToyModel toy;
    private readonly string talk;

    public OutputGuardTests(ToyModel toy)
    {
        this.toy = toy;
        talk = scratch.PathOf("s/talk.wav");
        ToySpeech.Save(talk, ToySpeech.Say(["ab", "cad"], new Random(1)).Samples);
        scratch.Write("s/talk.lab", "ab cad");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("RIFF\0\0\0\0WAVE", "other.txt")]
    [InlineData("\0\0\0\u0018ftypmp42", "film")]
    [InlineData("\u001AE\u00DF\u00A3\u0001", "film.json")]
    [InlineData("\u00FF\u00FB\u0090\0", "song.tsv")]
    [InlineData("NIST_1A\n   1024\n", "timit.txt")]
    [InlineData("\u0003\0\u0005\0", "headerless.raw")]
    public void ARecordingIsKeptWhateverItsName(string content, string name)
    {
        string path = scratch.Write(name, Encoding.Latin1.GetBytes(content));
        string[][] commands =
        [
            ["recognize", talk, "-o"],
            ["align", talk, "-o"],
            ["features", talk, "-o"],
            ["lm", toy.Lexicon, "-o"],
            ["g2p", toy.Lexicon, "-o"],
            toy.TrainingArguments(scratch.PathOf("new.sonant"), "--trace"),
        ];

        Assert.All(commands, command => Assert.Contains("is a recording, so it", Outcome.OfSonant([.. command, path]).Error));
        Assert.Equal(content, File.ReadAllText(path, Encoding.Latin1));
    }

    [Fact]
    public void AModelIsReplacedOnlyByItsOwnKind()
    {
        string model = scratch.Write("m.sonant", File.ReadAllBytes(toy.Model));
        string words = scratch.Write("words.arpa.gz", "");
        string spelling = scratch.PathOf("spelling");
        Outcome.OfSonant("lm", toy.Lexicon, "-o", words).Succeeded();
        Outcome.OfSonant("lm", toy.Lexicon, "-o", words, "--order", "1").Succeeded();
        Outcome.OfSonant("g2p", toy.Lexicon, "-o", spelling).Succeeded();
        string copy = scratch.Write("copy", File.ReadAllBytes(spelling));

        Assert.Contains("is a model, so it is kept", Run("align", model).Error);
        Assert.Contains("is a language model, so it is kept", Run("recognize", words).Error);
        Outcome guessing = Outcome.OfSonant("g2p", scratch.Write("list", "bad\n"), "--model", spelling, "-o", copy);
        Assert.Contains("is a spelling model, so it is kept", guessing.Error);
        Assert.Equal(File.ReadAllBytes(toy.Model), File.ReadAllBytes(model));
        Assert.Equal(File.ReadAllBytes(spelling), File.ReadAllBytes(copy));
        Assert.Empty(Backups());
    }

    [Fact]
    public void AnInputIsFoundThroughLinks()
    {
        Outcome.OfTool("ln", scratch.PathOf("s/talk.lab"), scratch.PathOf("hard.txt"));
        Directory.CreateSymbolicLink(scratch.PathOf("deep/link"), "../s");
        File.CreateSymbolicLink(scratch.PathOf("s/up.txt"), "../s/talk.lab");

        Assert.All(
            ["hard.txt", "deep/link/talk.lab", "deep/link/up.txt"],
            name => Assert.Contains("would replace the input", Run("align", scratch.PathOf(name)).Error));
        Assert.Equal("ab cad", File.ReadAllText(scratch.PathOf("s/talk.lab")));
    }

    [Fact]
    public void ACopyWithTheSameTimeIsNotTheInput()
    {
        string copy = scratch.Write("copy.txt", "ab cad");
        File.SetLastWriteTimeUtc(copy, File.GetLastWriteTimeUtc(scratch.PathOf("s/talk.lab")));

        Run("align", copy).Succeeded();
    }

    [Theory]
    [InlineData("other.lab", "some typed words\n")]
    [InlineData("talk.txt", "talk to me\n")]
    [InlineData("talk.txt", "talk\n")]
    [InlineData("all.txt", "talk Ab cad.\n")]
    [InlineData("ref.txt", "talk A B C A D A\n")]
    [InlineData("talk.txt", "ID3 is a tag\n")]
    [InlineData("a.srt", "1\n00:00:00,120 --> 00:00:01,340\nWell, hello.\n\n")]
    [InlineData("a.srt", "1\n00:00:00,120 --> 00:00:01,340\nother words\n\n")]
    [InlineData("a.cha", "@Begin\n*CHI:\tab cad .\n@End\n")]
    [InlineData("a.docx", "PK\u0003\u0004\0\0")]
    [InlineData("a.dict", "talk\tT AO K\nwalk\tW AO K\n")]
    [InlineData("a.json", "{\"segments\": []}\n")]
    public void TypedWorkIsBackedUpAndEarlierBackupsStay(string name, string content)
    {
        string path = scratch.Write(name, content);
        scratch.Write(name + ".bak", "earlier");

        Outcome outcome = Run("recognize", path, "--quiet").Succeeded();
        Run("recognize", path, "--keep-silence").Succeeded();

        Assert.Equal($"{path} may be your own work, so it is backed up as {path}.2.bak.\n", outcome.Error);
        Assert.Equal([content, "earlier"], Backups().Select(File.ReadAllText));
    }

    [Theory]
    [InlineData("text", "text")]
    [InlineData("text", "json")]
    [InlineData("ctm", "ctm")]
    [InlineData("tsv", "text")]
    [InlineData("json", "json")]
    [InlineData("srt", "srt")]
    [InlineData("vtt", "vtt")]
    public void AResultIsReplacedWithoutLitterEvenIfItHasNoStamp(string oldFormat, string newFormat)
    {
        string[] command = ["recognize", toy.Test, "--model", toy.Model];
        string path = scratch.Write("out/result.txt", Outcome.OfSonant([.. command, "--format", oldFormat]).Output);

        Outcome.OfSonant([.. command, "--format", newFormat, "--keep-silence", "-o", path]).Succeeded();
        Outcome.OfSonant([.. command, "--format", newFormat, "-o", path]).Succeeded();

        Assert.Equal([path], Directory.GetFileSystemEntries(scratch.PathOf("out")));
    }

    [Fact]
    public void AStampTellsAnEditedResultFromAnUneditedOne()
    {
        string path = scratch.PathOf("out.txt");
        Outcome.OfSonant("recognize", toy.Test, "--model", toy.Model, "-o", path).Succeeded();
        bool keepsStamps = ResultStamp.IsUnedited(path) is not null;
        Run("recognize", path).Succeeded();
        Assert.Equal(keepsStamps ? 0 : 1, Backups().Length);

        string edited = File.ReadAllText(path).Replace("\n", " A\n", StringComparison.Ordinal);
        File.WriteAllText(path, edited);
        Run("recognize", path).Succeeded();

        Assert.Equal(keepsStamps, File.ReadAllText(Assert.Single(Backups())) == edited);
    }

    [Fact]
    public void ACorrectedLabelIsNoticedWithoutAStamp()
    {
        string result = Outcome.OfSonant("align", talk, "--model", toy.Model).Output;
        string corrected = result.Replace("\tcad\t", "\tcat\t", StringComparison.Ordinal);

        Run("align", scratch.Write("out.tsv", corrected)).Succeeded();

        Assert.Equal(corrected, File.ReadAllText(Assert.Single(Backups())));
    }

    [Fact]
    public void AKaldiFoldersTablesAreKept()
    {
        string recordings = scratch.Write("data/wav.scp", $"u1 {talk}\n");
        string text = scratch.Write("data/text", "u1 ab cad\n");
        string[] command = ["recognize", scratch.PathOf("data"), "--model", toy.Model, "-o"];

        Assert.Contains("would replace the input", Outcome.OfSonant([.. command, recordings]).Error);
        Outcome.OfSonant([.. command, text]);
        Assert.Contains("u1 ab cad\n", Backups().Append(text).Select(File.ReadAllText));
    }

    [Fact]
    public void TheFilesOfALatticeFolderAreGuarded()
    {
        string folder = scratch.PathOf("lattices");
        string lattice = scratch.Write("lattices/talk.slf", File.ReadAllBytes(talk));

        Outcome outcome = Run("recognize", scratch.PathOf("out.txt"), "--lattices", folder);

        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("talk.slf: this file exists and is a recording", outcome.Error);
        Assert.StartsWith("talk ", File.ReadAllText(scratch.PathOf("out.txt")));
        Assert.Equal(File.ReadAllBytes(talk), File.ReadAllBytes(lattice));
        Assert.Contains("would replace the input", Outcome.OfSonant("lattice", folder, "--lattices", folder).Error);
    }

    [Fact]
    public void TheLastLineNamesTheFileThatWasWritten()
    {
        string path = scratch.Write("out/a.TextGrid", "edited");

        Assert.EndsWith($"Wrote 1 utterance to {scratch.PathOf("out/a.sonant.TextGrid")}.\n", Run("align", path).Error);
        Assert.Empty(Backups());
    }

    [Fact]
    public void AnUnwritableFolderIsFoundBeforeTheWork()
    {
        string silent = scratch.PathOf("silent.wav");
        ToySpeech.Save(silent, new float[16000]);

        Outcome outcome = Outcome.OfSonant("recognize", silent, "--model", toy.Model, "-o", Path.Join(talk, "grids"));

        Assert.Matches("^error: .*grids: the folder cannot be written", outcome.Error);
    }

    [Fact]
    public void AFullStandardOutputGetsAMessage()
    {
        using var full = new FileStream(Needs.Installed("/dev/full"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        using var error = new StringWriter();

        Assert.Equal(1, Program.Run(["--help"], new StreamWriter(full), error));
        Assert.StartsWith("error: standard output cannot be written", error.ToString());
    }

    [Fact]
    public void AFullDiskIsToldFromOtherFailures()
    {
        string full = Needs.Installed("/dev/full");

        Assert.True(AtomicFile.IsDiskFull(Assert.Throws<InputException>(() => AtomicFile.WriteText(full, w => w.Write('x')))));
        Assert.False(AtomicFile.IsDiskFull(Assert.Throws<InputException>(() => AtomicFile.EnsureWritable(Path.Join(talk, "x")))));
    }

    [Fact]
    public void HitsAreWrittenThoughTheIndexHasNoRoom()
    {
        string index = File.CreateSymbolicLink(scratch.PathOf("index"), Needs.Installed("/dev/full")).FullName;

        Outcome outcome = Outcome.OfSonant("search", toy.Test, "--query", talk, "--model", toy.Model, "--index", index);

        Assert.Equal(3, outcome.ExitCode);
        Assert.Contains("index: the file cannot be written", outcome.Error);
        Assert.Contains("\ntalk\t", outcome.Output);
    }

    private Outcome Run(string command, string output, params string[] more) =>
        Outcome.OfSonant([command, talk, "--model", toy.Model, "-o", output, .. more]);

    private string[] Backups() =>
        [.. Directory.GetFiles(scratch.Root, "*.bak", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];
}
