using System.IO.Compression;
using System.Reflection;
using Sonant.Annotations;
using Sonant.IO;
using Sonant.Tests.Annotations;
using Sonant.Tests.Audio;
using Sonant.Tests.Lattices;
using Sonant.Tests.Text;
using Sonant.Text;
using static Sonant.Tests.Audio.Recordings;

namespace Sonant.Tests.Robustness;

/// <summary>A row of <see cref="Readers"/>.</summary>
/// <param name="Seeds">The number of mutations.</param>
/// <param name="Megabytes">The most that one reading and use may allocate.</param>
/// <param name="Prepare">Writes the sound file, and any that go with it.</param>
internal sealed record Reader(int Seeds, int Megabytes, Func<Scratch, Subject> Prepare);

/// <summary>
/// Marks a property of <see cref="Readers"/> that has more rows. It must compute them when it is read (<c>=> new() { ... }</c>),
/// since the parts of a class are initialised in no set order.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ReaderRowsAttribute : Attribute;

/// <summary>Every reader of a file, with a sound file for it. A new reader gets a row here, or in a part of this class.</summary>
internal static partial class Readers
{
    private const string Arpa = "\\data\\\nngram 1=5\nngram 2=3\nngram 3=1\n\n\\1-grams:\n-99 <s> -0.3\n-0.7 </s>\n-0.5 ab -0.2\n"
        + "-0.6 bed -0.1\n-2 <unk>\n\n\\2-grams:\n-0.2 <s> ab -0.1\n-0.3 ab bed\n-0.4 bed </s>\n\n"
        + "\\3-grams:\n-0.1 <s> ab bed\n\\end\\\n";

    private const string Ratings = "utterance\tword_index\tword\tword_accuracy\tphones\tphone_accuracies\n"
        + "u\t0\tab\t10\tA1 B\t2 2\nu\t1\tbed\t3.5\tB E D\t2 0 1.4\nv\t0\tab\t\tA B\t\n";

    public static OrderedDictionary<string, Reader> Audio { get; } = new()
    {
        ["WAV"] = Sound(() => Wav(Format(channels: 2), Chunk("LIST", [1, 2, 3]), Chunk("data", Pcm))),
        ["RF64 of floats"] = Sound(() => Rf64(Pcm.Length)),
        ["SPHERE"] = Sound(() => Sphere(
            Pcm, "sample_rate -i 16000", "sample_count -i 500", "channel_count -i 2", "sample_byte_format -s2 01")),
        ["FLAC"] = Sound(() => Fixture("mono-16000.flac")),
        ["FLAC, stereo"] = Sound(() => Fixture("stereo-44100.flac")),
        ["Opus"] = Sound(() => Fixture("mono-16000.opus"), ByteMutations.Ogg),
        ["Opus, four channels"] = Sound(() => Fixture("four-48000.opus"), ByteMutations.Ogg),
        ["Vorbis"] = Sound(() => Fixture("mono-16000.ogg"), ByteMutations.Ogg),
        ["Vorbis, stereo"] = Sound(() => Fixture("stereo-44100.ogg"), ByteMutations.Ogg),
        ["Ogg pages"] = Sound(() => Fixture("mono-16000.opus")),
        ["MP3"] = Sound(() => Fixture("lavc-16000.mp3")),
        ["MP3, stereo"] = Sound(() => Fixture("stereo-44100.mp3")),
    };

    public static OrderedDictionary<string, Reader> Sealed { get; } = new()
    {
        ["mono model"] = Stored("version-1-mono.sonant", Uses.OfModel),
        ["sat model"] = Stored("version-1-sat.sonant", Uses.OfModel),
        ["speaker model"] = Stored("version-1-speaker.sonant", Uses.OfModel),
        ["network model"] = Stored("version-1-network.sonant", Uses.OfModel),
        ["margin model"] = Stored("version-1-margin.sonant", Uses.OfModel),
        ["semi-Markov model"] = Stored("version-1-semi-markov.sonant", Uses.OfModel),
        ["model with mixture scales"] = Stored("version-1-mixture-scales.sonant", Uses.OfModel, seeds: 400),
        ["SVM model"] = Stored("version-1-svm.sonant", Uses.OfModel),
        ["assessing model"] = Stored("version-1-assess.sonant", Uses.OfModel),
        ["assessing model with segment SVMs"] = Stored("version-1-assess-segments.sonant", Uses.OfModel),
        ["model of units"] = Stored("version-1-units.sonant", Uses.OfUnits),
        ["ellipsoid classifier"] = Stored("version-1-rings.classifier", Uses.OfClassifier, seeds: 400),
        ["SVM classifier"] = Stored("version-1-svm.classifier", Uses.OfClassifier, seeds: 400),
        ["spelling model"] = Stored("version-1.g2p", Uses.OfSpelling, seeds: 400),
        ["index"] = Made(Uses.OfIndex),
        ["cached features"] = new(100, 16, Uses.CachedFeatures),
        ["stored lexicon"] = Section(
            new Lexicon([new("é", new(["a", "b"], 0.5)), new("é", new(["c"])), new("x", new(["b"]))]).Write,
            reader => LexiconTests.AssertWellFormed(Lexicon.Read(reader))),
        ["stored n-gram"] = Section(
            LanguageModel.Estimate([["a", "b", "a"]], 3).Write,
            reader => LanguageModelTests.AssertWellFormed(LanguageModel.Read(reader))),
    };

    public static OrderedDictionary<string, Reader> All { get; } = new(Audio.Concat(Sealed).Concat(RowsOfOtherParts()))
    {
        ["checkpoint"] = Made(Uses.OfCheckpoint(Recipe.Mono)),
        ["margin checkpoint"] = Made(Uses.OfCheckpoint(Recipe.Margin)) with { Seeds = 40, Megabytes = 128 },
        ["SVM checkpoint"] = Made(Uses.OfCheckpoint(Recipe.Svm)) with { Seeds = 350, Megabytes = 128 },
        ["discovery checkpoint"] = Made(Uses.OfDiscovery) with { Seeds = 40, Megabytes = 128 },
        ["transcript"] = InCorpus("a.lab", "Ab, [noise] 21st\n\"bed\" 1,250.5 ab-bed's.\n"),
        ["wav.scp"] = InKaldi("wav.scp", "r1 a.wav\nr2 flac -c -d -s a.wav |\nr3 sph2pipe -f wav -c 1 'a.wav' |\n"),
        ["segments"] = InKaldi("segments", "u1 r1 0.1 0.95\nu2 r2 0 -1 0\n"),
        ["Kaldi text"] = InKaldi("text", "u1 AB BED\nu2 AB BED\n"),
        ["utt2spk"] = InKaldi("utt2spk", "u1 anna\nu2 ben\n"),
        ["spk2utt"] = InKaldi("spk2utt", "anna u1 u2\n"),
        ["LibriSpeech"] = InCorpus("1-2.trans.txt", "1-2-0 AB BED\n", "1-2-0.wav"),
        ["TIMIT phones"] = InTimit("sa1.phn", "0 800 h#\n800 900 q\n900 1600 iy\n1600 1700 q\n"),
        ["TIMIT words"] = InTimit("sa1.wrd", "800 1600 ab\n1200 1700 bed\n1300 1400 ab\n"),
        ["TIMIT sentence"] = InTimit("sa1.txt", "0 16000 Ab bed.\n"),
        ["lexicon"] = Text("a.dict", ";;; note\nab A1 B\nab(2) A B # rare\nbed [bed] B E D\ncafé C A E\n", Uses.OfLexicon),
        ["weighted lexicon"] = Text("a.dict", "ab\t0.9\t0.1\t1.2\t1.0\tA B\nab\t0.1\tA\nbed\t1\tB E D\n", Uses.OfLexicon),
        ["ARPA"] = Text("a.arpa", Arpa, Uses.OfArpa),
        ["gzip"] = new(150, 16, files => new(files.Write("a.arpa.gz", Gzipped(Arpa)), ByteMutations.Plain, Uses.OfArpa)),
        ["sentences"] = Text("a.txt", "<s> Ab, bed’s 12 </s>\n\n\"café\" [noise] ab-bed\n", Uses.OfSentences),
        ["long TextGrid"] = Annotations(Samples.Written(AnnotationFormat.TextGrid, Samples.Greeting)),
        ["short TextGrid"] = Annotations(TextGridVariantTests.Short),
        ["CTM"] = Annotations(Samples.Written(AnnotationFormat.Ctm, Samples.Greeting, Samples.Of("b", "x", "y"))),
        ["TSV"] = Annotations(Samples.Written(AnnotationFormat.Tsv, Samples.Greeting, Samples.Of("b", "say \"x\"\ny"))),
        ["JSON"] = Annotations(Samples.Written(AnnotationFormat.Json, Samples.Greeting)),
        ["text"] = Annotations(";; note\nu1 hi there\nu2\nu3 1 2 3 4\n"),
        ["trn"] = Annotations("hi there (u1)\n(u2)\nhi (u3 -512)\n"),
        ["hits"] = Text("a.tsv", "query\tutterance\tscore\tstart\tend\nhi\thello\t-0.5\t0.1\t0.3\nbye\tb\t2\t\t\n", Uses.OfHits),
        ["ratings"] = Text("a.tsv", Ratings, Uses.OfRatings),
        ["expected phones"] = Text("a.tsv", Ratings, Uses.OfExpected),
        ["label map"] = Text("a.map", ";; note\nhi there\nthere\nAO1 aa\n", Uses.OfLabelMap),
        ["SLF"] = Text("a.slf", SlfTests.Foreign, Uses.OfLattice),
        ["CSV"] = Text("a.csv", "x,label,\"y\"\n1,a,-2.5\n0.5,b,1e3\n2,\"a\",0\n", Uses.OfVectors),
        ["CSV without a header"] = Text("a.csv", "sep=;\n1;0,5;2\n-1;1,25;3\n1;7;4\n", Uses.OfVectors),
        ["LIBSVM"] = Text("a.svm", "+1 1:0.5 2:-2 # note\n-1 qid:3 2:1e3\n1\n2 2:1 1:7\n", Uses.OfVectors),
    };

    private static byte[] Pcm => Pcm16(Chirp.Samples(4000));

    public static string StoredPath(string name) => Path.Combine(Needs.Repository, "tests/Sonant.Tests/Models/Fixtures", name);

    public static byte[] Rf64(long size)
    {
        byte[] sizes = Chunk("ds64", [.. Bytes(0, size, size / 4), 0, 0, 0, 0]);
        byte[] data = Chunk("data", Bytes(Chirp.Samples(2000)), uint.MaxValue);
        return Chunk("RF64", [.. "WAVE"u8, .. sizes, .. Format(bits: 32, tag: 3), .. data], uint.MaxValue);
    }

    private static IEnumerable<KeyValuePair<string, Reader>> RowsOfOtherParts() =>
        typeof(Readers).GetProperties(BindingFlags.Static | BindingFlags.Public)
            .Where(property => property.IsDefined(typeof(ReaderRowsAttribute)))
            .OrderBy(property => property.Name, StringComparer.Ordinal)
            .SelectMany(property => (OrderedDictionary<string, Reader>)property.GetValue(null)!);

    private static Reader Sound(Func<byte[]> file, Func<byte[], Random, byte[]>? mutate = null) =>
        new(150, 32, files => new(files.Write("take", file()), mutate ?? ByteMutations.Plain, Uses.OfAudio));

    private static Reader Stored(string name, Func<string, IEnumerable<Problem>> use, int seeds = 150) =>
        new(seeds, 32, files => new(files.Write(name, File.ReadAllBytes(StoredPath(name))), ByteMutations.Sealed, use));

    // A file that its first use writes, beside the recording that it may be made from.
    private static Reader Made(Func<string, IEnumerable<Problem>> use) => new(150, 32, files =>
    {
        ToySpeech.Save(files.PathOf("a.wav"), Uses.Speech.Samples.ToArray());
        Assert.Empty(use(files.PathOf("made")));
        return new(files.PathOf("made"), ByteMutations.Sealed, use);
    });

    // A section so small that its every byte gets hit.
    private static Reader Section(Action<BinaryWriter> write, Action<BinaryReader> use) => new(1000, 1, files =>
    {
        AtomicFile.Write(files.PathOf("a.sonant"), stream => SectionFile.Model.Write(stream, [("only", write)]));
        return new(files.PathOf("a.sonant"), ByteMutations.Sealed, path =>
        {
            using Stream stream = InputFile.Open(path);
            return SectionFile.Model.Read<Problem[]>(stream, path, sections =>
            {
                use(sections.Take("only"));
                return [];
            });
        });
    });

    private static Reader Text(string name, string text, Func<string, IEnumerable<Problem>> use) =>
        new(300, 16, files => new(files.Write(name, text), TextMutations.Plain, use));

    private static Reader Annotations(string text) => Text("a", text, Uses.OfAnnotations);

    // Two folders down, since a path in wav.scp may start from either of those above.
    private static Reader InCorpus(
        string name, string text, string audio = "a.wav", params (string Name, string Text)[] others) =>
        new(150, 16, files =>
        {
            ToySpeech.Save(files.PathOf($"data/corpus/{audio}"), Uses.Speech.Samples.ToArray());
            Array.ForEach(others, other => files.Write($"data/corpus/{other.Name}", other.Text));
            return new(files.Write($"data/corpus/{name}", text), TextMutations.Plain, Uses.OfCorpus);
        });

    private static Reader InKaldi(string name, string text) => InCorpus(
        name, text, "a.wav",
        ("wav.scp", "r1 a.wav\nr2 a.wav\n"), ("segments", "u1 r1 0 1\nu2 r2 0 1\n"), ("text", "u1 ab\nu2 ab\n"));

    private static Reader InTimit(string name, string text) =>
        InCorpus(name, text, "sa1.wav", ("sa1.phn", "0 800 h#\n800 1700 iy\n"), ("sa1.txt", "0 16000 Ab bed.\n"));

    private static byte[] Gzipped(string text)
    {
        using var bytes = new MemoryStream();
        using (var writer = new StreamWriter(new GZipStream(bytes, CompressionLevel.Optimal)))
        {
            writer.Write(text);
        }

        return bytes.ToArray();
    }
}
