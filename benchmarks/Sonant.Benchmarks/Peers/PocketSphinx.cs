using System.IO.Compression;
using System.Text.RegularExpressions;
using Sonant.Corpora;
using Sonant.Text;

namespace Sonant.Benchmarks.Peers;

/// <summary>Debian's PocketSphinx with its own English acoustic model and default beams, as a process for each core.</summary>
internal static partial class PocketSphinx
{
    private const string Model = "/usr/share/pocketsphinx/model/en-us/en-us";

    public static bool IsInstalled => Directory.Exists(Model);

    public static (Cost Cost, double WordError) Decode(Bench bench, Lexicon lexicon, IEnumerable<string> vocabulary)
    {
        (string dictionary, string trigram, int jobs) =
            (bench.Work("sphinx.dict"), bench.Work("sphinx.arpa"), Environment.ProcessorCount);
        File.WriteAllLines(dictionary, vocabulary.SelectMany(word =>
            lexicon.Find(word).Select((phones, i) => $"{word}{(i > 0 ? $"({i + 1})" : "")} {phones}")));
        using (var packed = new GZipStream(File.OpenRead(bench.Data(WordTables.Trigram)), CompressionMode.Decompress))
        using (FileStream plain = File.Create(trigram))
        {
            packed.CopyTo(plain);
        }

        IReadOnlyList<Utterance> utterances = Corpus.Load(bench.Wav("libri/dev")).Utterances;
        string[] Job(int job)
        {
            File.WriteAllLines(
                bench.Work($"sphinx.{job}.ctl"),
                utterances.Where((_, i) => i % jobs == job)
                    .Select(each => $"{Path.ChangeExtension(each.Recording.Name, null)} 0 -1 {each.Id}"));
            return
            [
                "pocketsphinx_batch", "-hmm", Model, "-dict", dictionary, "-lm", trigram, "-ctl", bench.Work($"sphinx.{job}.ctl"),
                "-adcin", "yes", "-adchdr", "44", "-cepdir", "/", "-cepext", ".wav", "-hyp", bench.Work($"sphinx.{job}.hyp"),
                "-logfn", bench.Work($"sphinx.{job}.log"),
            ];
        }

        Cost cost = Cost.Of([.. Enumerable.Range(0, jobs).Select(Job)]);
        File.WriteAllLines(bench.Work("sphinx.txt"), Enumerable.Range(0, jobs)
            .SelectMany(job => File.ReadLines(bench.Work($"sphinx.{job}.hyp")))
            .Select(line => Hypothesis().Replace(line, "$2 $1")));
        return (cost, bench.Errors("libri/dev.words.txt", bench.Work("sphinx.txt")).ErrorRate);
    }

    [GeneratedRegex(@"^(.*)\((\S+) \S+\)$")]
    private static partial Regex Hypothesis();
}
