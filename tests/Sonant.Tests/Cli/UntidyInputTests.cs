using Sonant.Annotations;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Cli;

/// <summary>Files as people have them: <c>align</c> gives what it gives for tidy ones, or names the cause.</summary>
public sealed class UntidyInputTests(ToyModel toy) : IClassFixture<ToyModel>
{
    private const string Wave = "corpus/anna/one.wav", Lab = "corpus/anna/one.lab", Dictionary = "lexicon.txt";
    private const string Text = "béd ace\nab cad\n";

    // Seconds, where the audio differs.
    private const double Near = 0.0201;

    private static readonly string Lexicon = "béd B E D\n" + ToySpeech.Lexicon;
    private static readonly (float[] Samples, Interval[] Phones) Speech =
        ToySpeech.Say(["bed", "ace", "ab", "cad"], new Random(4));

    private static readonly byte[] Pcm = Pcm16(Speech.Samples), Data = Chunk("data", Pcm), Odd = Chunk("bext", [1, 2, 3]);

    private static readonly Dictionary<string, Case> Cases = new(
        Saving.Forms.SelectMany(form => new KeyValuePair<string, Case>[]
        {
            new($"transcript, {form.Key}", With(Lab, form.Value(Text))),
            new($"lexicon, {form.Key}", With(Dictionary, form.Value(Lexicon))),
        }))
    {
        ["transcript, Windows-1252"] = With(Lab, Saving.Windows1252(Text)) with { Message = @"one\.lab:1: .*1252.*UTF-8" },
        ["lexicon, Windows-1252"] = With(Dictionary, Saving.Windows1252(Lexicon)) with { Message = @"lexicon\.txt:1: .*1252" },
        ["upper-case extensions"] = new(files =>
        {
            Move(files, Wave, "corpus/anna/one.WAV");
            Move(files, Lab, "corpus/anna/one.LAB");
            Move(files, "corpus/ben/two.lab", "corpus/ben/two.TXT");
            Move(files, Dictionary, "lexicon.DICT");
        })
        { Lexicon = "lexicon.DICT" },
        ["WAV of length 0"] = With(Wave, Claiming(0)),
        ["WAV of length 0xFFFFFFFF"] = With(Wave, Claiming(uint.MaxValue)),
        ["WAV longer than its file"] = With(Wave, Claiming(1_000_000)) with { Message = @"one\.wav: .*cut short.* of 31\.25 s" },
        ["odd chunks, padded"] = With(Wave, Wav(Odd, Format(), Odd, Data, Odd)),
        ["odd chunks, not padded"] = With(Wave, Wav(Odd[..^1], Format(), Odd[..^1], Data, Odd[..^1])),
        ["SPHERE named .wav"] = With(Wave, Sphere(Pcm, "sample_rate -i 16000", "sample_byte_format -s2 01")),
        ["MP3 named .wav"] = Converted((from, to) => Outcome.OfTool("lame", "--quiet", "-b", "64", from, to)),
        ["M4A named .wav"] = Converted((from, to) => Ffmpeg("-i", from, "-c:a", "aac", "-f", "ipod", to)),
        ["44.1 kHz stereo, one channel silent"] = Converted(
            (from, to) => Outcome.OfTool("sox", "-R", from, "-t", "wav", "-r", "44100", to, "remix", "0", "1")),
        ["peaks at -55 dB"] = Heard(Speech.Samples.Select(sample => sample / 100)),
        ["digital silence around"] = Heard([.. new float[32000], .. Speech.Samples, .. new float[48000]]) with { Delay = 2 },
        ["digital silence in every pause"] = Heard(Speech.Samples.Select((sample, i) =>
            Speech.Phones.Any(phone => phone.Start * ToySpeech.Rate <= i && i < phone.End * ToySpeech.Rate) ? sample : 0)),
        ["a corpus of one file"] = new(files => Directory.Delete(files.PathOf("corpus/ben"), recursive: true)) { Count = 1 },
        ["spaces and other scripts in paths"] = new(files =>
        {
            Move(files, Wave, "corpus/Ána Ж/день 1 你好.wav");
            Move(files, Lab, "corpus/Ána Ж/день 1 你好.lab");
            Directory.Move(files.PathOf("corpus"), files.PathOf("мой корпус"));
            Move(files, Dictionary, "我的 词典.txt");
        })
        { Corpus = "мой корпус", Lexicon = "我的 词典.txt", Output = "έξοδος 1" },
        ["macOS litter"] = new(files => Array.ForEach(
            ["anna/._one.wav", "anna/._one.lab", ".DS_Store", "__MACOSX/anna/._one.wav"],
            name => files.Write($"corpus/{name}", [0, 5, 22, 7, 0, 2, 0, 0]))),
        ["one name under two speakers"] = new(files =>
        {
            Move(files, "corpus/ben/two.wav", "corpus/ben/one.wav");
            Move(files, "corpus/ben/two.lab", "corpus/ben/one.lab");
        }),
        ["output among the user's files"] = new(files => Array.ForEach(
            ["out/notes.txt", "out/anna/one.TextGrid", "out/ben/two.wav"], name => files.Write(name, "mine")))
        { RunsTwice = true },
        ["output into the corpus"] = new(_ => { }) { Output = "corpus", RunsTwice = true },
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AlignGivesTheTidyResultOrNamesTheCause(string name)
    {
        Case untidy = Cases[name];

        (Outcome outcome, Annotation[] found) = Align(untidy);

        if (untidy.Message is not null)
        {
            Assert.Matches(untidy.Message, outcome.Error);
            Assert.True(outcome.ExitCode is 1 or 3 && found.Length < untidy.Count);
            return;
        }

        outcome.Succeeded();
        Assert.Equal(untidy.Count, found.Length);
        Annotation[] tidy = Align(new Case(_ => { })).Found;
        Assert.Equal(["béd ace ab cad", "dec ab"], tidy.Select(each => each.FindTier(Tier.Words)!.Text));
        AssertSame(tidy[0], found[0], untidy.Delay, untidy.Tolerance);
        Assert.All(found.Skip(1), other => AssertSame(tidy[1], other, 0, 0));
    }

    private static void AssertSame(Annotation tidy, Annotation found, double delay, double tolerance)
    {
        foreach (string name in new[] { Tier.Words, Tier.Phones })
        {
            (Tier expected, Tier actual) = (tidy.FindTier(name)!, found.FindTier(name)!);
            Assert.Equal(expected.Text, actual.Text);
            Assert.All(expected.Intervals.Zip(actual.Intervals), pair =>
            {
                Assert.Equal(pair.First.Start + delay, pair.Second.Start, tolerance);
                Assert.Equal(pair.First.End + delay, pair.Second.End, tolerance);
            });
        }
    }

    private static Case With(string path, byte[] bytes) => new(files => files.Write(path, bytes));

    private static Case Heard(IEnumerable<float> samples) =>
        With(Wave, Wav(Format(), Chunk("data", Pcm16([.. samples])))) with { Tolerance = Near };

    private static Case Converted(Action<string, string> convert) =>
        new(files => convert(Move(files, Wave, "source.wav"), files.PathOf(Wave))) { Tolerance = Near };

    private static byte[] Claiming(uint size) => Chunk("RIFF", [.. "WAVE"u8, .. Format(), .. Chunk("data", Pcm, size)], size);

    private static string Move(Scratch files, string from, string to)
    {
        File.Move(files.PathOf(from), files.PathOf(to));
        return files.PathOf(to);
    }

    // Every file that was there must stay as it was. The new ones are the result, with the longer recording first.
    private (Outcome Outcome, Annotation[] Found) Align(Case input)
    {
        using var files = new Scratch();
        files.Write(Wave, Wav(Format(), Data));
        files.Write(Lab, Text);
        ToySpeech.Save(files.PathOf("corpus/ben/two.wav"), ToySpeech.Say(["dec", "ab"], new Random(5)).Samples);
        files.Write("corpus/ben/two.lab", "dec ab\n");
        files.Write(Dictionary, Lexicon);
        input.Change(files);
        string[] Listing() => Directory.GetFiles(files.Root, "*", SearchOption.AllDirectories);
        Dictionary<string, byte[]> before = Listing().ToDictionary(path => path, File.ReadAllBytes);

        string[] arguments =
        [
            "align", files.PathOf(input.Corpus), "--model", toy.Model, "--lexicon", files.PathOf(input.Lexicon),
            "-o", files.PathOf(input.Output),
        ];
        if (input.RunsTwice)
        {
            Outcome.OfSonant(arguments).Succeeded();
        }

        Outcome outcome = Outcome.OfSonant(arguments);

        Assert.All(before, file => Assert.Equal(file.Value, File.ReadAllBytes(file.Key)));
        IEnumerable<Annotation> written = Listing().Except(before.Keys).SelectMany(AnnotationFile.Load);
        return (outcome, [.. written.OrderByDescending(each => each.Duration)]);
    }

    /// <summary>A change to a tidy corpus of two recordings.</summary>
    private sealed record Case(Action<Scratch> Change)
    {
        /// <summary>A pattern for the refusal; null where the result must be the same.</summary>
        public string? Message { get; init; }

        public double Tolerance { get; init; }

        /// <summary>Seconds that were put before the first recording.</summary>
        public double Delay { get; init; }

        public int Count { get; init; } = 2;

        public bool RunsTwice { get; init; }

        public string Corpus { get; init; } = "corpus";

        public string Lexicon { get; init; } = Dictionary;

        public string Output { get; init; } = "out";
    }
}
