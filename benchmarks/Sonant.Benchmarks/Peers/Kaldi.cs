using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Benchmarks.Peers;

/// <summary>
/// Runs the Kaldi in <c>KALDI_ROOT</c> on the same audio, pronunciations and language model as Sonant gets. This class writes
/// Kaldi's data and dictionary folders, and the script <c>Peers/kaldi</c> runs its standard steps.
/// </summary>
internal sealed class Kaldi(Bench bench)
{
    private static readonly (string Name, string Corpus)[] DataSets =
        [("train", "libri/train"), ("dev", "libri/dev"), ("timit", "timit/sample")];

    private static readonly int[] LanguageModelWeights = [11, 13, 15, 17, 19, 21];

    private readonly string folder = bench.WorkPath("kaldi");

    public static bool IsInstalled => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("KALDI_ROOT"));

    /// <summary>Trains a model, unless an earlier run has left one in the work folder.</summary>
    public void EnsureTrained()
    {
        if (!File.Exists(Path.Combine(folder, "sat", "final.alimdl")))
        {
            Train();
        }
    }

    /// <summary>Trains a speaker-adapted model from scratch. The cost leaves out preparing the data and the lexicon.</summary>
    public JobCost Train()
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        HashSet<string> words = [.. LanguageModel.Load(bench.WordTrigramPath).Vocabulary];
        foreach ((string name, string corpus) in DataSets)
        {
            IReadOnlyList<Utterance> utterances = Corpus.Load(bench.WavCorpus(corpus)).Utterances;
            WriteDataFolder(name, utterances);
            words.UnionWith(utterances.SelectMany(utterance => TranscriptOf(utterance).Split(' ')));
        }

        WriteDictionaryFolder(words);
        Run("prepare");
        return Run("train");
    }

    /// <summary>Runs one job of the script <c>Peers/kaldi</c>, with a parallel Kaldi job for each core.</summary>
    public JobCost Run(params string[] jobArguments)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "Peers", "kaldi");
        return JobCost.Measure(["bash", script, folder, $"{Environment.ProcessorCount}", .. jobArguments]);
    }

    /// <summary>Aligns <c>timit/sample</c>, and returns the mean error of the phone boundaries in milliseconds.</summary>
    public double MeasureBoundaryError()
    {
        Run("align", "timit");
        return TimitSample.Score(bench, Path.Combine(folder, "timit.ctm")).MeanError;
    }

    /// <summary>
    /// Returns the word error on <c>libri/dev</c> at the best of several language model weights. It rescores the lattices of the
    /// job "decode", which must have been run.
    /// </summary>
    public double MeasureWordError() => LanguageModelWeights.Min(weight =>
    {
        Run("words", "dev", $"{weight}");
        return bench.ErrorRate("libri/dev.words.txt", Path.Combine(folder, "dev.txt"));
    });

    private static string TranscriptOf(Utterance utterance) => utterance.Text!.ToLowerInvariant();

    // Kaldi needs speakers and utterances to sort in the same order, so the speaker's id keeps the separator that follows it.
    private static string SpeakerPrefixOf(Utterance utterance) => utterance.Id[..(utterance.Speaker.Length + 1)];

    private void WriteDataFolder(string name, IReadOnlyList<Utterance> utterances)
    {
        WriteFile($"data/{name}/wav.scp", utterances.Select(utterance => $"{utterance.Id} {utterance.Recording.Name}"));
        WriteFile($"data/{name}/text", utterances.Select(utterance => $"{utterance.Id} {TranscriptOf(utterance)}"));
        WriteFile($"data/{name}/utt2spk", utterances.Select(utterance => $"{utterance.Id} {SpeakerPrefixOf(utterance)}"));
    }

    private void WriteDictionaryFolder(IEnumerable<string> words)
    {
        Lexicon lexicon = Lexicon.Load(bench.CmuDictPath);
        IEnumerable<string> entries = words.SelectMany(lexicon.Find, (word, pronunciation) => $"{word} {pronunciation}");
        WriteFile("dict/lexicon.txt", entries.Order(StringComparer.Ordinal).Prepend("<unk> SPN"));
        WriteFile("dict/nonsilence_phones.txt", lexicon.Phones);
        WriteFile("dict/silence_phones.txt", ["SIL", "SPN"]);
        WriteFile("dict/optional_silence.txt", ["SIL"]);
    }

    private void WriteFile(string relativePath, IEnumerable<string> lines)
    {
        string path = Path.Combine(folder, relativePath);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllLines(path, lines);
    }
}
