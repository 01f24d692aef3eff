using System.IO.Compression;
using System.Text.RegularExpressions;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Benchmarks.Peers;

/// <summary>
/// Runs Debian's PocketSphinx with its own English acoustic model and default beams, and with the same pronunciations and
/// language model as Sonant gets. The utterances are divided among one process for each core.
/// </summary>
internal static partial class PocketSphinx
{
    private const string AcousticModelFolder = "/usr/share/pocketsphinx/model/en-us/en-us";
    private const string WavHeaderBytes = "44";

    public static bool IsInstalled => Directory.Exists(AcousticModelFolder);

    /// <summary>Recognises the words of <c>libri/dev</c>. The cost leaves out converting the lexicon and the trigram.</summary>
    public static (JobCost Cost, double WordError) RecognizeDev(Bench bench)
    {
        string dictionary = bench.WorkPath("sphinx.dict");
        WriteDictionary(dictionary, Lexicon.Load(bench.CmuDictPath), LanguageModel.Load(bench.WordTrigramPath).Vocabulary);
        string trigram = bench.WorkPath("sphinx.arpa");
        Decompress(bench.WordTrigramPath, trigram);

        IReadOnlyList<Utterance> utterances = Corpus.Load(bench.WavCorpus("libri/dev")).Utterances;
        string[] jobStems = [.. Enumerable.Range(0, Environment.ProcessorCount).Select(job => bench.WorkPath($"sphinx.{job}"))];
        foreach ((int job, string stem) in jobStems.Index())
        {
            WriteControlFile(stem + ".ctl", utterances.Where((_, index) => index % jobStems.Length == job));
        }

        var cost = JobCost.Measure([.. jobStems.Select(stem => BatchCommand(stem, dictionary, trigram))]);

        string hypothesis = bench.WorkPath("sphinx.txt");
        IEnumerable<string> outputLines = jobStems.SelectMany(stem => File.ReadLines(stem + ".hyp"));
        File.WriteAllLines(hypothesis, outputLines.Select(line => OutputLinePattern().Replace(line, "${id} ${words}")));
        return (cost, bench.ErrorRate("libri/dev.words.txt", hypothesis));
    }

    // Sphinx lists a word's further pronunciations as word(2), word(3) and so on.
    private static void WriteDictionary(string path, Lexicon lexicon, IEnumerable<string> vocabulary)
    {
        IEnumerable<string> lines = vocabulary.SelectMany(word => lexicon.Find(word).Select((pronunciation, index) =>
            index == 0 ? $"{word} {pronunciation}" : $"{word}({index + 1}) {pronunciation}"));
        File.WriteAllLines(path, lines);
    }

    private static void Decompress(string gzipPath, string targetPath)
    {
        using var source = new GZipStream(File.OpenRead(gzipPath), CompressionMode.Decompress);
        using FileStream target = File.Create(targetPath);
        source.CopyTo(target);
    }

    // A line has the audio's path without its extension, the first frame, the last frame (-1 for the end) and the id.
    private static void WriteControlFile(string path, IEnumerable<Utterance> utterances) => File.WriteAllLines(
        path, utterances.Select(utterance => $"{Path.ChangeExtension(utterance.Recording.Name, null)} 0 -1 {utterance.Id}"));

    private static string[] BatchCommand(string jobStem, string dictionary, string trigram) =>
    [
        "pocketsphinx_batch", "-hmm", AcousticModelFolder, "-dict", dictionary, "-lm", trigram, "-ctl", jobStem + ".ctl",
        "-adcin", "yes", "-adchdr", WavHeaderBytes, "-cepdir", "/", "-cepext", ".wav",
        "-hyp", jobStem + ".hyp", "-logfn", jobStem + ".log",
    ];

    // PocketSphinx writes each hypothesis as "words (id score)".
    [GeneratedRegex(@"^(?<words>.*)\((?<id>\S+) \S+\)$")]
    private static partial Regex OutputLinePattern();
}
