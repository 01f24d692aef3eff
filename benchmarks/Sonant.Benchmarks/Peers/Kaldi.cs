using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Benchmarks.Peers;

/// <summary>The Kaldi in <c>KALDI_ROOT</c>, with the same audio, pronunciations and language model as Sonant gets.</summary>
internal sealed class Kaldi(Bench bench)
{
    private readonly string folder = bench.Work("kaldi");

    public static bool IsBuilt => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("KALDI_ROOT"));

    /// <summary>With the model of an earlier run, if there is one.</summary>
    public Kaldi Trained()
    {
        _ = File.Exists(Path.Combine(folder, "sat", "final.alimdl")) ? default : Train();
        return this;
    }

    /// <summary>Preparing the lexicon and the lists is not timed.</summary>
    public Cost Train()
    {
        if (Directory.Exists(folder))
        {
            Directory.Delete(folder, recursive: true);
        }

        Lexicon lexicon = Lexicon.Load(bench.Data("english/cmudict.dict"));
        HashSet<string> words = [.. LanguageModel.Load(bench.Data(WordTables.Trigram)).Vocabulary];
        foreach ((string set, string corpus) in new[] { ("train", "libri/train"), ("dev", "libri/dev"),
            ("timit", "timit/sample") })
        {
            IReadOnlyList<Utterance> utterances = Corpus.Load(bench.Wav(corpus)).Utterances;
            Write($"data/{set}/wav.scp", utterances.Select(each => $"{each.Id} {each.Recording.Name}"));
            Write($"data/{set}/text", utterances.Select(each => $"{each.Id} {each.Text!.ToLowerInvariant()}"));
            Write($"data/{set}/utt2spk", utterances.Select(each => $"{each.Id} {each.Id[..(each.Speaker.Length + 1)]}"));
            words.UnionWith(utterances.SelectMany(each => each.Text!.ToLowerInvariant().Split(' ')));
        }

        IEnumerable<string> entries = words.SelectMany(lexicon.Find, (word, phones) => $"{word} {phones}");
        Write("dict/lexicon.txt", entries.Order(StringComparer.Ordinal).Prepend("<unk> SPN"));
        Write("dict/nonsilence_phones.txt", lexicon.Phones);
        Write("dict/silence_phones.txt", ["SIL", "SPN"]);
        Write("dict/optional_silence.txt", ["SIL"]);
        Run("prepare");
        return Run("train");
    }

    public Cost Run(params string[] job) => Cost.Of(
        ["bash", Path.Combine(AppContext.BaseDirectory, "Peers", "kaldi"), folder, $"{Environment.ProcessorCount}", .. job]);

    public double BoundaryError()
    {
        Run("align", "timit");
        return bench.Boundaries("timit/phones.ctm", Path.Combine(folder, "timit.ctm")).MeanError;
    }

    /// <summary>At the best of several language weights, after "decode".</summary>
    public double WordError() => Enumerable.Range(0, 6).Min(step =>
    {
        Run("words", "dev", $"{11 + (2 * step)}");
        return bench.Errors("libri/dev.words.txt", Path.Combine(folder, "dev.txt")).ErrorRate;
    });

    private void Write(string name, IEnumerable<string> lines)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name))!);
        File.WriteAllLines(Path.Combine(folder, name), lines);
    }
}
